//! Index files that are not what they should be.

use std::fs;

use suftree_cli::{CommandLine, Status};

use crate::support::Sandbox;

const QUERIES: [&str; 17] = [
    "info x.stx --records",
    "extract x.stx",
    "extract x.stx b:2-5",
    "suffixes x.stx",
    "tree x.stx --links --format dot",
    "count x.stx GATT",
    "locate x.stx GATT TRC",
    "locate x.stx GATTACA -k 2 --format sam",
    "records x.stx TT",
    "match x.stx in.fa -l 3",
    "matstats x.stx in.fa",
    "lcs x.stx",
    "lcs x.stx in.fa",
    "repeats x.stx -l 2",
    "tandems x.stx -l 2",
    "palindromes x.stx -l 2",
    "lce x.stx a 0 b 2",
];

fn sample() -> Sandbox {
    Sandbox::with_dna(">a one\nGATTACAnnGAUUACA\n>b\nTTGATTACACAC\n")
}

#[test]
fn each_kind_of_wrong_file_has_its_own_error() {
    let dir = sample();
    let mut bytes = dir.read("x.stx");
    dir.write("cut.stx", &bytes[..bytes.len() / 2]);
    bytes[8] = 9;
    dir.write("newer.stx", bytes);
    dir.refuses("count absent.stx A", &["cannot read the index absent.stx", "suftree build"]);
    dir.refuses("count in.fa A", &["in.fa", "not a suftree index"]);
    dir.refuses("count cut.stx A", &["cut.stx", "cut short"]);
    dir.refuses("count newer.stx A", &["newer.stx", "version 9", "upgrade"]);
}

/// Runs every query on each of the files that `spoil` makes, in this process for speed. A panic
/// fails the test, and any error is status 2.
fn survive(spoil: impl Fn(&[u8], usize) -> Vec<u8>) {
    let dir = sample();
    let parse = |line: &str| {
        let line = format!("suftree {line} --quiet --threads 1");
        let in_folder = |word: &str| match word {
            "x.stx" | "in.fa" => dir.path(word),
            _ => word.into(),
        };
        CommandLine::parse(line.split(' ').map(in_folder)).unwrap()
    };
    let nowhere = if cfg!(windows) { "NUL" } else { "/dev/null" };
    let queries = QUERIES.map(|line| (line, parse(&format!("{line} -o {nowhere}"))));
    let checked = parse(&format!("count x.stx A --verify -o {nowhere}"));
    for (line, query) in &queries {
        assert_eq!(query.run().unwrap(), Status::Success, "{line}");
    }
    checked.run().unwrap();
    dir.ok("verify x.stx");
    let sound = dir.read("x.stx");
    for at in 0..sound.len() {
        fs::remove_file(dir.path("x.stx")).unwrap();
        dir.write("x.stx", spoil(&sound, at));
        let verdict = dir.command("verify x.stx --threads 1").output().unwrap().status.code();
        assert!(matches!(verdict, Some(1 | 2)), "verify missed byte {at}");
        assert!(checked.run().is_err(), "--verify missed byte {at}");
        for (line, query) in &queries {
            assert!(!matches!(query.run(), Ok(Status::Fault)), "{line}, byte {at}");
        }
    }
}

#[test]
fn a_cut_at_every_length() {
    survive(|sound, at| sound[..at].to_vec());
}

#[test]
fn a_flipped_bit_in_every_byte() {
    survive(|sound, at| {
        let mut bytes = sound.to_vec();
        bytes[at] ^= 1 << (at % 7);
        bytes
    });
}
