//! Each tool's output in one form, so that whole answers can be compared.
//!
//! An answer is a sorted list of lines, with suftree's coordinates:
//!
//! | kind | line |
//! | --- | --- |
//! | hit | pattern, record, start, strand, mismatches |
//! | match | record, start, query, query start, strand, length |
//! | repeat | record, start, record, start, strand, length |

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::fasta::{self, Record};
use crate::project::{self, command};

#[derive(Debug, PartialEq)]
pub struct Answer(Vec<String>);

impl FromIterator<String> for Answer {
    fn from_iter<I: IntoIterator<Item = String>>(lines: I) -> Self {
        let mut lines = Vec::from_iter(lines);
        lines.sort_unstable();
        Self(lines)
    }
}

impl Answer {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// Fails unless both have the same lines, equally often, and there are some.
    pub fn must_equal(&self, other: &Self, name: &str) -> Result<()> {
        if self != other {
            let same =
                self.lines().zip(other.lines()).take_while(|(ours, its)| ours == its).count();
            let [ours, its] =
                [self, other].map(|answer| answer.lines().nth(same).unwrap_or("no more"));
            let (len, other_len) = (self.len(), other.len());
            bail!(
                "suftree gives {len} rows and {name} {other_len}; in sorted order, they first \
                 differ where suftree has `{ours}` and {name} `{its}`"
            );
        }
        ensure!(self.len() > 0, "suftree and {name} both find nothing, which proves nothing");
        Ok(())
    }
}

/// The lines that `convert` makes of each row's fields. It gives `None` for a row it cannot read.
fn parse(
    path: &Path,
    mut convert: impl FnMut(&[&str]) -> Option<Option<String>>,
) -> Result<Answer> {
    let text = project::read_text(path)?;
    let rows = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.filter_map(|line| {
        convert(&line.split_whitespace().collect::<Vec<_>>())
            .with_context(|| format!("{}: cannot read the row `{line}`", path.display()))
            .transpose()
    })
    .collect()
}

/// Some columns of one of suftree's tables.
pub fn columns(path: &Path, columns: &[usize]) -> Result<Answer> {
    parse(path, |fields| {
        let chosen: Option<Vec<&str>> = columns.iter().map(|&at| fields.get(at).copied()).collect();
        Some(Some(chosen?.join(" ")))
    })
}

/// The output of `locate`.
pub fn hits(path: &Path) -> Result<Answer> {
    columns(path, &[3, 0, 1, 5, 4])
}

/// The output of `match` or `repeats`.
pub fn pairs(path: &Path) -> Result<Answer> {
    columns(path, &[0, 1, 3, 4, 6, 7])
}

/// The output of `palindromes`, as inverted repeats of themselves.
pub fn palindromes(path: &Path) -> Result<Answer> {
    parse(path, |fields| {
        let [record, start, _, length] = fields else { return None };
        Some(Some(format!("{record} {start} {record} {start} - {length}")))
    })
}

/// Peers list these patterns on both strands, and suftree once.
fn self_complementary(patterns: &[Record]) -> HashSet<&str> {
    let same = patterns.iter().filter(|one| one.letters == fasta::reverse_complement(&one.letters));
    same.map(|pattern| pattern.name.as_str()).collect()
}

pub fn bowtie_hits(path: &Path, patterns: &[Record]) -> Result<Answer> {
    let twice = self_complementary(patterns);
    parse(path, |fields| {
        let [pattern, strand, record, start, changes @ ..] = fields else { return None };
        let mismatches = changes.first().map_or(0, |list| list.split(',').count());
        let is_new = *strand == "+" || !twice.contains(pattern);
        Some(is_new.then(|| format!("{pattern} {record} {start} {strand} {mismatches}")))
    })
}

/// Vmatch numbers the records and the patterns.
fn name_of<'a>(records: &'a [Record], number: &str) -> Option<&'a str> {
    Some(&records.get(number.parse::<usize>().ok()?)?.name)
}

fn vmatch_strand(kind: &str) -> &'static str {
    if kind == "D" { "+" } else { "-" }
}

pub fn vmatch_hits(path: &Path, records: &[Record], patterns: &[Record]) -> Result<Answer> {
    let twice = self_complementary(patterns);
    parse(path, |fields| {
        let [_, record, start, kind, _, pattern, ..] = fields else { return None };
        let (record, pattern) = (name_of(records, record)?, name_of(patterns, pattern)?);
        let strand = vmatch_strand(kind);
        let is_new = strand == "+" || !twice.contains(pattern);
        Some(is_new.then(|| format!("{pattern} {record} {start} {strand} 0")))
    })
}

pub fn vmatch_repeats(path: &Path, records: &[Record]) -> Result<Answer> {
    parse(path, |fields| {
        let [length, record, start, kind, _, record2, start2, ..] = fields else { return None };
        let (record, record2) = (name_of(records, record)?, name_of(records, record2)?);
        Some(Some(format!("{record} {start} {record2} {start2} {} {length}", vmatch_strand(kind))))
    })
}

/// Matches in MUMmer's layout, where a reverse match is placed in the query's reverse complement.
pub fn mummer_matches(path: &Path, records: &[Record], queries: &[Record]) -> Result<Answer> {
    let lengths: HashMap<&str, i64> =
        queries.iter().map(|query| (query.name.as_str(), query.letters.len() as i64)).collect();
    let (mut query, mut reverse) = (String::new(), false);
    parse(path, |fields| {
        if let [">", name, rest @ ..] = fields {
            (query, reverse) = (name.to_string(), rest.last() == Some(&"Reverse"));
            return Some(None);
        }
        let [named @ .., start, at, length] = fields else { return None };
        let record = named.first().copied().or(name_of(records, "0"))?;
        let [start, at, length] = [start, at, length].map(|number| number.parse::<i64>().ok());
        let (start, at, length) = (start? - 1, at? - 1, length?);
        let (at, strand) =
            if reverse { (lengths.get(query.as_str())? - at - length, "-") } else { (at, "+") };
        Some(Some(format!("{record} {start} {query} {at} {strand} {length}")))
    })
}

pub fn same_bytes(first: &Path, second: &Path) -> Result<()> {
    project::run(&mut command!("cmp", first, second)).context("the two indexes differ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mummer_and_suftree_meet_in_one_form_and_a_moved_match_is_noticed() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let file = |text: &str| {
            let path = folder.path().join("output");
            project::write(&path, text).map(|()| path)
        };
        let (records, queries) = ([Record::new("r", [])], [Record::new("q", [b'A'; 100])]);
        let peer =
            mummer_matches(&file("> q\n 5 1 20\n> q Reverse\n 8 11 30\n")?, &records, &queries)?;
        let table = "#header\nr\t7\t37\tq\t60\t90\t-\t30\nr\t4\t24\tq\t0\t20\t+\t20\n";
        pairs(&file(table)?)?.must_equal(&peer, "MUMmer")?;
        assert!(pairs(&file(&table.replace("60", "61"))?)?.must_equal(&peer, "MUMmer").is_err());
        Ok(())
    }
}
