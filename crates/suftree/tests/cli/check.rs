//! `check` records answers, holds an index to them, and reads its file strictly.

use crate::support::Sandbox;

const FASTA: &str = ">a\nGATTACATTGAATTC\n>b\nCCTGTAATCGG\n>c\nAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAC\n";
const PATTERNS: &str = r#"# Primers.
[[pattern]]
name = "<probe> & co" # from the kit
sequence = "GATTACA"

# Too many hits to list.
[[pattern]]
name = "run"
sequence = "AAAC"
mismatches = 1
strand = "forward"
# The end.
"#;

fn recorded() -> Sandbox {
    let sandbox = Sandbox::with_dna(FASTA);
    sandbox.write("x.toml", PATTERNS).ok("check x.stx x.toml --update");
    sandbox
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

fn rebuild(sandbox: &Sandbox, fasta: &str) {
    sandbox.write("in.fa", fasta).ok("build in.fa --alphabet dna -o x.stx");
}

#[test]
fn an_update_fills_in_the_answers_and_keeps_every_line() {
    let sandbox = recorded();
    let file = text(&sandbox, "x.toml");
    let mut lines = file.lines();
    assert!(PATTERNS.lines().all(|line| lines.any(|kept| kept == line)), "{file}");
    let hits = "count = 2\nhits = [\n    \"a 0 7 0 +\",\n    \"b 2 9 0 -\",\n]\n";
    for part in
        [hits, "count = 30\nhits = \"sha256:", "record_count = 3", "\"b 11 ", "max_file_bytes"]
    {
        assert!(file.contains(part), "no {part} in {file}");
    }
    assert_eq!(sandbox.ok("check x.stx x.toml"), "all 16 checks passed\n");
    assert_eq!(sandbox.ok("check x.stx x.toml --update"), "x.toml is up to date\n");
    assert_eq!(text(&sandbox, "x.toml"), file);
}

#[test]
fn a_changed_base_a_renamed_record_and_a_dropped_record_each_fail() {
    let cases: [(String, &[&str]); 5] = [
        (
            FASTA.replace("GATTACA", "GATTCCA"),
            &["changed: a:", "count: expected 2, found 1", "missing: a 0 7 0 +"],
        ),
        (FASTA.replace(">b", ">chrB"), &["renamed: b -> chrB", "new: chrB 2 9 0 -"]),
        (
            FASTA.replace(">b\nCCTGTAATCGG\n", ""),
            &["record_count: expected 3, found 2", "missing: b 11 "],
        ),
        (
            FASTA.replace(">b\nCCTGTAATCGG\n", "") + ">b\nCCTGTAATCGG\n",
            &["the same ones, reordered"],
        ),
        (FASTA.replace("AAC\n", "AAG\n"), &["'run', hits: expected sha256:"]),
    ];
    for (fasta, parts) in cases {
        let sandbox = recorded();
        rebuild(&sandbox, &fasta);
        let report = sandbox.run("check x.stx x.toml").exits(1).text();
        for part in parts.iter().chain(&["FAILED index, digest: expected"]) {
            assert!(report.contains(part), "no {part} in {report}");
        }
        sandbox.ok("check x.stx x.toml --update");
        sandbox.ok("check x.stx x.toml");
    }
}

#[test]
fn comments_on_answers_outlive_the_answers() {
    let sandbox = recorded();
    let commented = text(&sandbox, "x.toml")
        .replace("count = 2\n", "# above\ncount = 2 # beside\n")
        .replace("\"a 0 7 0 +\",\n", "\"a 0 7 0 +\", # within\n");
    rebuild(sandbox.write("x.toml", commented), &FASTA.replace("GATTACA", "GATTCCA"));
    assert!(sandbox.ok("check x.stx x.toml --update").contains("count: expected 2, found 1"));
    assert!(text(&sandbox, "x.toml").contains("# above\ncount = 1 # beside\n# within\nhits = [\n"));
}

#[test]
fn only_what_is_recorded_is_checked_and_a_budget_that_holds_is_kept() {
    let sandbox = Sandbox::with_dna(FASTA);
    sandbox.write("x.toml", "[index]\nmax_file_bytes = 100\n");
    assert!(
        sandbox.run("check x.stx x.toml").exits(1).text().contains("expected at most 100, found")
    );
    sandbox.write("x.toml", "[index]\nmax_file_bytes = 1_000_000\n");
    assert_eq!(sandbox.ok("check x.stx x.toml"), "all 2 checks passed\n");
    sandbox.ok("check x.stx x.toml --update");
    assert!(text(&sandbox, "x.toml").contains("max_file_bytes = 1_000_000\n"));
}

#[test]
fn a_file_that_could_pass_by_mistake_is_an_error() {
    let sandbox = Sandbox::with_dna(FASTA);
    let pattern = "[[pattern]]\nname = 'p'\nsequence = 'ACGT'\n";
    let files: [(String, &[&str]); 11] = [
        ("# nothing\n[index]\n".into(), &["nothing to check"]),
        (pattern.into(), &["line 1", "'p' has nothing to check", "--update"]),
        (format!("{pattern}cuont = 1\n"), &["line 4", "unknown key `cuont`"]),
        ("[index]\nsymbol = 3\n".into(), &["line 2", "unknown key `symbol`"]),
        ("[[patterns]]\n".into(), &["`patterns`"]),
        (format!("{pattern}count = -1\n"), &["line 4", "whole number"]),
        (format!("{pattern}count = 0\nstrand = '+'\n"), &["line 5", "\"forward\""]),
        (format!("{pattern}count = 0\n").repeat(2), &["line 5", "two patterns"]),
        (format!("{pattern}count = 0\nmismatches = 4\n"), &["pattern 'p'", "fewer mismatches"]),
        (pattern.replace("ACGT", "PEPTIDE") + "count = 0\n", &["pattern 'p'", "DNA"]),
        ("\n>a\nACGT\n".into(), &["line 2", "not TOML"]),
    ];
    for (file, words) in files {
        sandbox
            .write("x.toml", file)
            .run("check x.stx x.toml")
            .exits(2)
            .says(&["x.toml"])
            .says(words);
    }
    sandbox.refuses("check x.stx missing.toml", &["missing.toml", "--update"]);
    sandbox.refuses("check x.stx in.fa --update", &["not TOML"]);
    assert_eq!(text(&sandbox, "in.fa"), FASTA);
}

#[test]
fn the_junit_report_has_a_case_for_each_check() {
    let sandbox = recorded();
    sandbox.ok("check x.stx x.toml --junit report.xml");
    assert!(text(&sandbox, "report.xml").contains(r#"tests="16" failures="0""#));
    rebuild(&sandbox, &FASTA.replace("GATTACA", "GATTCCA"));
    let printed = sandbox.run("check x.stx x.toml --junit report.xml").exits(1).text();
    let report = text(&sandbox, "report.xml");
    assert_eq!(report.matches("<testcase ").count(), 16);
    assert_eq!(report.matches("<failure ").count(), printed.matches("FAILED").count());
    let case =
        "'&lt;probe&gt; &amp; co', count\">\n      <failure message=\"expected 2, found 1\">";
    assert!(report.contains(case), "{report}");
    sandbox.refuses("check x.stx x.toml --junit x.toml", &["x.toml"]);
}

#[test]
fn a_damaged_index_fails_and_is_never_recorded() {
    let sandbox = recorded();
    let (file, answers) = (sandbox.read("x.stx"), sandbox.read("x.toml"));
    sandbox.write("x.stx", &file[..file.len() - 1]);
    assert!(sandbox.run("check x.stx x.toml --junit r.xml").exits(1).text().contains("cut short"));
    assert!(text(&sandbox, "r.xml").contains(r#"tests="1" failures="1""#));
    sandbox.refuses("check x.stx x.toml --update", &["cut short"]);
    assert_eq!(sandbox.read("x.toml"), answers);
}
