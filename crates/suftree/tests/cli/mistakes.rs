//! A newcomer's mistakes do no harm, and get a remedy that works.

use crate::support::{Run, Sandbox};

fn sample() -> Sandbox {
    let dir = Sandbox::with_dna(">a\nGAATTCGGATCC\n");
    dir.write("protein.fa", ">p\nMKVLEEFIQPL\n");
    dir
}

fn piped(dir: &Sandbox, line: &str, stdin: &str) -> Run {
    Run::of(&mut dir.command(line), stdin.as_bytes())
}

#[test]
fn mummer_verifies_an_index_on_request() {
    let dir = sample();
    assert_eq!(dir.ok("mummer -l 5 x.stx --verify in.fa"), dir.ok("mummer -l 5 x.stx in.fa"));
    let mut index = dir.read("x.stx");
    let middle = index.len() / 2;
    index[middle..].iter_mut().take(64).for_each(|byte| *byte ^= 1);
    dir.write("x.stx", index).refuses("mummer x.stx --verify in.fa", &["x.stx", "damaged"]);
}

#[test]
fn mummer_refuses_protein_against_a_dna_index_only() {
    let dir = sample();
    dir.refuses("mummer x.stx protein.fa", &["protein.fa, line 2", "only DNA queries"]);
    assert_eq!(dir.ok("mummer in.fa protein.fa"), "> p\n");
}

#[test]
fn a_dash_is_a_pattern_only_in_text() {
    sample().refuses("count x.stx -", &["-f -"]);
    assert_eq!(Sandbox::with_texts(&["a-b"]).rows("count x.stx -"), ["- 1"]);
}

#[test]
fn a_refused_query_leaves_the_output_alone() {
    let dir = sample();
    let old = "an earlier result\n".repeat(100);
    let files = dir.write("keep.tsv", &old).files();
    for query in ["match x.stx", "matstats x.stx", "count x.stx -f", "locate x.stx -f"] {
        for output in ["keep.tsv", "new.tsv"] {
            dir.refuses(&format!("{query} protein.fa -o {output}"), &["protein.fa"]);
        }
        assert!(dir.read("keep.tsv") == old.as_bytes() && dir.files() == files, "{query}");
    }
    dir.refuses("match x.stx protein.fa -o absent/new.tsv", &["cannot create absent/new.tsv"]);
    dir.ok("count x.stx GAATTC -o keep.tsv");
    assert_eq!(dir.read("keep.tsv"), dir.ok("count x.stx GAATTC").as_bytes());
    dir.ok("match x.stx in.fa --format paf -o keep.tsv");
    assert_eq!(dir.read("keep.tsv"), b"");
}

#[test]
fn protein_past_the_part_that_decides_the_alphabet() {
    let dir = Sandbox::new();
    dir.write("x.fa", format!(">p\n{}MKVLEEFIQPL\n", "X".repeat(300_000)));
    dir.refuses("build x.fa -o x.stx", &["--alphabet protein"]);
    dir.ok("build x.fa -o x.stx --alphabet protein");
}

#[test]
fn remedies_fit_the_command() {
    let dir = sample();
    dir.refuses("match x.stx in.fa --lines", &["drop --lines, which is for a text index"]);
    dir.write("c.toml", "[[pattern]]\nname = 'a'\nsequence = 'GAATTC'\n");
    dir.ok("check x.stx c.toml --update");
    dir.refuses("check x.stx c.toml --junit c.toml", &["give the output another path"]);
    dir.refuses("build in.fa -o .", &["give the path of an ordinary file"]);
    dir.ok("prepare in.fa -o in.prepared");
    dir.refuses("build in.prepared -o y.stx", &["a prepared file", "--prepared"]);
    dir.ok("build in.fa --part 1/2 -o 1.part");
    dir.refuses("build 1.part -o y.stx", &["a part", "suftree merge"]);
    piped(&dir, "lce x.stx -f -", "a 0 a 1\na 0\n").exits(2).says(&["standard input, line 2: "]);
    let peptide = piped(&dir, "count x.stx -f -", "SIINFEKL\nGGATCC\n");
    assert!(!peptide.exits(2).stderr.contains("searched for"), "{}", peptide.stderr);
}

#[test]
fn the_index_may_follow_its_source() {
    let dir = sample();
    assert_eq!(dir.ok("verify --source in.fa x.stx"), dir.ok("verify x.stx --source in.fa"));
    dir.refuses("verify --source in.fa", &["the index is missing"]);
}
