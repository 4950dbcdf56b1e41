//! The data, the other tools, and comparing long answers.

use std::fmt::Debug;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::Sandbox;

/// A file that `cargo xtask data` fetched.
pub fn data(name: &str) -> String {
    let folder = std::env::var_os("SUFTREE_DATA").unwrap_or("target/bench-data".into());
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder).join(name);
    fs::read_to_string(&path)
        .unwrap_or_else(|cause| panic!("{}: {cause}; run `cargo xtask data`", path.display()))
}

/// The letters of a data file's first record.
pub fn letters(name: &str) -> String {
    data(name).lines().skip(1).take_while(|line| !line.starts_with('>')).collect()
}

/// The standard output of a shell command, which must succeed.
#[track_caller]
pub fn peer(sandbox: &Sandbox, line: &str) -> String {
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", line]).current_dir(sandbox.path("")).output().unwrap();
    assert!(output.status.success(), "`{line}`: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The fields of each line that is not a comment or a SAM header.
pub fn fields(table: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = table.lines().filter(|line| !line.starts_with(['#', '@']));
    rows.map(|line| line.split_whitespace().collect())
}

pub fn number(field: &str) -> usize {
    field.parse().unwrap()
}

pub fn sorted<T: Ord>(rows: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut rows: Vec<T> = rows.into_iter().collect();
    rows.sort();
    rows
}

/// Shows the first difference only. An answer of fewer than `least` rows proves too little.
#[track_caller]
pub fn agree<T: PartialEq + Debug>(what: &str, ours: &[T], theirs: &[T], least: usize) {
    for row in 0..ours.len().max(theirs.len()) {
        assert_eq!(ours.get(row), theirs.get(row), "{what}: row {row}, ours on the left");
    }
    assert!(ours.len() >= least, "{what}: only {} rows", ours.len());
}

pub fn reverse_complement(letters: &str) -> String {
    let complement = |letter| "ACGT".find(letter).map_or(letter, |at| b"TGCA"[at].into());
    letters.chars().rev().map(complement).collect()
}
