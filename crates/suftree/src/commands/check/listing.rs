//! An answer of many rows. A short one is recorded whole and a long one as its hash. The rows
//! stream by, so memory follows the file and not the answer.

use std::collections::HashSet;

use sha2::{Digest, Sha256};
use toml_edit::{Item, Value};

use super::file;

/// The most differences that are spelt out for one answer.
const SHOWN: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    /// `NAME LENGTH MD5`
    Records,
    /// `RECORD START END MISMATCHES STRAND`
    Hits,
}

pub struct Listing {
    rows: Rows,
    /// The recorded rows, unless only their hash was recorded.
    expected: Option<Vec<String>>,
    expected_hash: String,
    unseen: HashSet<String>,
    /// The first rows that were not expected, and the number of all.
    unexpected: (Vec<String>, usize),
    first: Vec<String>,
    len: u64,
    hash: Sha256,
}

impl Listing {
    pub fn new(rows: Rows, recorded: Option<&Item>) -> Self {
        let expected: Option<Vec<String>> = (recorded.and_then(Item::as_array))
            .map(|rows| rows.iter().filter_map(Value::as_str).map(Into::into).collect());
        let expected_hash = match &expected {
            Some(rows) => hex(rows
                .iter()
                .fold(Sha256::new(), |hash, row| hash.chain_update(row).chain_update("\n"))),
            None => recorded.and_then(Item::as_str).unwrap_or_default().into(),
        };
        let unseen = expected.iter().flatten().cloned().collect();
        let (unexpected, first) = Default::default();
        Self {
            rows,
            expected,
            expected_hash,
            unseen,
            unexpected,
            first,
            len: 0,
            hash: Sha256::new(),
        }
    }

    /// The most rows that are recorded whole.
    fn limit(&self) -> usize {
        if self.rows == Rows::Records { 1000 } else { 20 }
    }

    pub fn push(&mut self, row: String) {
        self.hash.update(&row);
        self.hash.update("\n");
        self.len += 1;
        if self.expected.is_some() && !self.unseen.remove(&row) {
            self.unexpected.1 += 1;
            if self.unexpected.0.len() < self.limit().max(SHOWN) {
                self.unexpected.0.push(row.clone());
            }
        }
        if self.first.len() < self.limit() {
            self.first.push(row);
        }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// What to record.
    pub fn value(&self) -> Value {
        if self.len == self.first.len() as u64 {
            file::list(&self.first)
        } else {
            hex(self.hash.clone()).into()
        }
    }

    /// A summary and then each difference from what was recorded; nothing if there is none.
    pub fn differences(&self) -> Vec<String> {
        let found = hex(self.hash.clone());
        if found == self.expected_hash {
            return Vec::new();
        }
        let Some(expected) = &self.expected else {
            return vec![format!("expected {}, found {found}", self.expected_hash.escape_debug())];
        };
        let missing: Vec<&str> =
            expected.iter().filter(|&row| self.unseen.contains(row)).map(String::as_str).collect();
        let (mut new, new_count): (Vec<&str>, _) =
            (self.unexpected.0.iter().map(String::as_str).collect(), self.unexpected.1);
        let (recorded, len) = (expected.len(), self.len);
        if missing.is_empty() && new_count == 0 {
            return vec![format!("expected {recorded}, found {len}: the same ones, reordered")];
        }
        let mut lines = vec![format!(
            "expected {recorded}, found {len}: {} missing and {new_count} new",
            missing.len()
        )];
        for &old in missing.iter().take(SHOWN) {
            let successor = (new.iter().enumerate().filter(|_| self.rows == Rows::Records))
                .find_map(|(place, row)| Some((place, succession(old, row)?)));
            lines.push(match successor {
                Some((place, line)) => {
                    new.remove(place);
                    line
                }
                None => format!("missing: {old}"),
            });
        }
        lines.extend(new.iter().take(SHOWN).map(|row| format!("new: {row}")));
        if missing.len().max(new_count) > SHOWN {
            lines.push("and more".into());
        }
        // The recorded rows are the user's text, and may hold what would drive a terminal.
        lines.iter().map(|line| line.replace(char::is_control, "\u{fffd}")).collect()
    }
}

/// Says so if the record `new` has the name or the content of `old`.
fn succession(old: &str, new: &str) -> Option<String> {
    let split = |row| <[&str; 3]>::try_from(str::rsplitn(row, 3, ' ').collect::<Vec<_>>()).ok();
    let ([old_md5, old_len, old_name], [md5, len, name]) = (split(old)?, split(new)?);
    if old_name == name {
        return Some(format!(
            "changed: {name}: expected length {old_len} and MD5 {old_md5}, found {len} and {md5}"
        ));
    }
    ((old_md5, old_len) == (md5, len)).then(|| format!("renamed: {old_name} -> {name}"))
}

fn hex(hash: Sha256) -> String {
    format!("sha256:{:x}", hash.finalize())
}
