//! Today's answers, held against the recorded ones.

use anyhow::{Context, Result};
use index_reader::{Index, Strand, Strands};
use sequence_input::clean_pattern;
use toml_edit::{Item, Table, Value};

use super::Outcome;
use super::file::{self, CheckFile};
use super::listing::{Listing, Rows};
use crate::options::input_alphabet;
use crate::table::{printable, record_name};

/// Compares every recorded answer. For an `update`, also puts in those that are missing or wrong.
pub fn hold(index: &Index, file: &mut CheckFile, update: bool) -> Result<Vec<Outcome>> {
    let mut outcomes = Vec::new();
    if let Some(table) = file.document.get_mut("index").and_then(Item::as_table_mut) {
        Judge { subject: "index".into(), table, update, outcomes: &mut outcomes }.index(index);
    }
    let patterns = file.document.get_mut("pattern").and_then(Item::as_array_of_tables_mut);
    for table in patterns.into_iter().flat_map(|tables| tables.iter_mut()) {
        let subject = format!("pattern '{}'", printable(text(table, "name").unwrap_or_default()));
        let mut judge = Judge { subject, table, update, outcomes: &mut outcomes };
        judge.pattern(index).with_context(|| format!("{}, {}", file.name, judge.subject))?;
    }
    index.check_damage()?;
    Ok(outcomes)
}

fn text<'a>(table: &'a Table, key: &str) -> Option<&'a str> {
    table.get(key)?.as_str()
}

fn integer(number: u128) -> Value {
    i64::try_from(number).map_or_else(|_| number.to_string().into(), Value::from)
}

/// Works through one table.
struct Judge<'a> {
    subject: String,
    table: &'a mut Table,
    update: bool,
    outcomes: &'a mut Vec<Outcome>,
}

impl Judge<'_> {
    fn index(&mut self, index: &Index) {
        self.word("digest", &index.digest());
        self.word("alphabet", index.alphabet().name());
        let folds = index.ignores_case();
        self.equal("ignore_case", folds, folds.into(), Item::as_bool);
        self.number("symbols", index.symbols().into());
        self.number("leaves", index.leaf_count().into());
        self.number("inner_nodes", index.inner_node_count().into());
        self.number("distinct_substrings", index.distinct_substrings());
        self.number("longest_repeat", index.longest_repeat().into());
        // A new budget leaves a twentieth to spare. One that holds is the user's to keep.
        let bytes = u128::from(index.file_bytes());
        self.settle("max_file_bytes", integer(bytes + bytes / 20), |recorded| {
            let broken = file::number(recorded).filter(|&budget| budget < bytes);
            broken
                .map(|budget| format!("expected at most {budget}, found {bytes}"))
                .into_iter()
                .collect()
        });
        self.number("record_count", index.record_count() as u128);
        if self.wants("records") {
            let mut listing = Listing::new(Rows::Records, self.table.get("records"));
            for record in index.records() {
                listing.push(format!(
                    "{} {} {}",
                    printable(record.name()),
                    record.len(),
                    record.md5()
                ));
            }
            self.settle("records", listing.value(), |_| listing.differences());
        }
    }

    fn pattern(&mut self, index: &Index) -> Result<()> {
        let sequence = text(self.table, "sequence").unwrap_or_default();
        let letters = clean_pattern(sequence.as_bytes(), input_alphabet(index))?;
        let mismatches = self.table.get("mismatches").and_then(file::number).unwrap_or(0);
        let mut search = index.search().mismatches(mismatches as u32);
        match text(self.table, "strand") {
            Some("both") => search = search.strands(Strands::Both),
            Some("forward") => search = search.strands(Strands::Forward),
            Some(_) => search = search.strands(Strands::Reverse),
            None => {}
        }
        if !self.wants("hits") {
            self.number("count", search.count(&letters)?.into());
            return Ok(());
        }
        let mut listing = Listing::new(Rows::Hits, self.table.get("hits"));
        search.locate_batch(&[letters], |_, hit| {
            let name = printable(record_name(index, hit.record));
            let strand = if hit.strand == Strand::Forward { '+' } else { '-' };
            listing.push(format!("{name} {} {} {} {strand}", hit.start, hit.end, hit.mismatches));
            anyhow::Ok(())
        })?;
        self.number("count", listing.len().into());
        self.settle("hits", listing.value(), |_| listing.differences());
        Ok(())
    }

    fn wants(&self, key: &str) -> bool {
        self.update || self.table.contains_key(key)
    }

    fn number(&mut self, key: &'static str, found: u128) {
        self.equal(key, found, integer(found), file::number);
    }

    fn word(&mut self, key: &'static str, found: &str) {
        let recorded = |item: &Item| item.as_str().map(|word| printable(word.to_ascii_lowercase()));
        self.equal(key, found.to_owned(), found.into(), recorded);
    }

    fn equal<T: PartialEq + std::fmt::Display>(
        &mut self,
        key: &'static str,
        found: T,
        value: Value,
        read: impl FnOnce(&Item) -> Option<T>,
    ) {
        self.settle(key, value, |recorded| {
            let other = read(recorded).filter(|expected| *expected != found);
            other
                .map(|expected| format!("expected {expected}, found {found}"))
                .into_iter()
                .collect()
        });
    }

    /// `failure` says how a recorded value falls short. One that holds is left as it was written.
    fn settle(
        &mut self,
        key: &'static str,
        today: Value,
        failure: impl FnOnce(&Item) -> Vec<String>,
    ) {
        let failure = self.table.get(key).map(failure);
        if self.update && failure.as_ref().is_none_or(|lines| !lines.is_empty()) {
            file::set(self.table, key, today);
        }
        let subject = self.subject.clone();
        self.outcomes.extend(failure.map(|failure| Outcome { subject, key, failure }));
    }
}
