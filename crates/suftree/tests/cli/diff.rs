//! `diff` names each kind of change.

use serde_json::{Value, json};

use crate::support::{Sandbox, random_dna};

const OLD: &str = ">a first\nGATTACA\n>b\nCCGGTTAA\n>c\nACACACGT\n";

/// The sandbox also gets `new.stx`, built from `fasta`.
fn differences(sandbox: &Sandbox, fasta: &str, options: &str) -> String {
    sandbox.write("new.fa", fasta).ok(&format!("build new.fa -o new.stx {options}"));
    sandbox.run("diff x.stx new.stx").exits(1).text()
}

#[test]
fn each_change_to_a_record_is_named() {
    let sandbox = Sandbox::with_dna(OLD);
    let cases = [
        (OLD.replace("CCGG", "CCAG"), "changed    b: first at position 2, 'G' -> 'A'\n"),
        (
            OLD.replace("CCGG", "CcGG"),
            "changed    b: first at position 1, 'C' -> 'c'; the MD5 is the same\n",
        ),
        (
            OLD.replace("TTAA", "TT"),
            "changed    b: first at position 6, 'A' -> the end; length 8 -> 6\n",
        ),
        (OLD.replace(">b", ">chrB"), "renamed    b -> chrB\n"),
        (OLD.replace(">b\nCCGGTTAA\n", ""), "removed    b: length 8\n"),
        (format!(">z\nTTT\n{OLD}"), "added      z: length 3\n"),
        (">b\nCCGGTTAA\n>c\nACACACGT\n>a first\nGATTACA\n".into(), "reordered  a: record 1 -> 3\n"),
        (OLD.replace("first", "1st"), "described  a: 'first' -> '1st'\n"),
        (OLD.replace(">b\nC", ">d\nA"), "removed    b: length 8\nadded      d: length 8\n"),
    ];
    for (fasta, expected) in cases {
        assert_eq!(differences(&sandbox, &fasta, "--alphabet dna"), expected);
    }
}

#[test]
fn a_change_far_into_a_record_has_its_position() {
    let start = random_dna(1, 150_000);
    let sandbox = Sandbox::with_dna(format!(">r\n{start}ACGT\n"));
    assert!(differences(&sandbox, &format!(">r\n{start}ACNT\n"), "").contains("position 150002"));
}

#[test]
fn options_and_notes_are_named() {
    assert_eq!(
        differences(&Sandbox::with_dna(OLD), OLD, "--alphabet protein --meta assembly=v2"),
        "option     alphabet: 'dna' -> 'protein'\noption     meta.assembly: not set -> 'v2'\n"
    );
}

#[test]
fn json_holds_the_same_changes() {
    let sandbox = Sandbox::with_dna(OLD);
    differences(&sandbox, ">a first\nGATTACC\n>\"b\"\nCCGGTTAA\n", "--alphabet dna --meta k=v");
    let report: Value =
        serde_json::from_slice(&sandbox.run("diff x.stx new.stx --json").exits(1).stdout).unwrap();
    let brief = |c: &Value| json!([c["change"], c["old"]["name"], c["new"]["name"], c["position"]]);
    let records: Value = report["records"].as_array().unwrap().iter().map(brief).collect();
    let expected = json!([
        ["removed", "c", null, null],
        ["changed", "a", "a", 6],
        ["renamed", "b", "\"b\"", null]
    ]);
    assert_eq!(records, expected);
    assert_eq!(report["options"], json!([{"name": "meta.k", "old": null, "new": "v"}]));
    assert!(report["same"] == false && report["old_digest"] != report["new_digest"]);
}

#[test]
fn equal_indexes_pass_and_a_damaged_one_is_an_error() {
    let sandbox = Sandbox::with_dna(OLD);
    assert_eq!(sandbox.ok("diff x.stx x.stx"), "no differences\n");
    assert!(sandbox.ok("diff x.stx x.stx --json").starts_with("{\"same\":true,"));
    let mut file = sandbox.read("x.stx");
    let middle = file.len() / 2;
    file[middle] ^= 1;
    sandbox.write("bad.stx", file).refuses("diff x.stx bad.stx", &["bad.stx", "damaged"]);
    sandbox.refuses("diff x.stx in.fa", &["in.fa", "FASTA"]);
}
