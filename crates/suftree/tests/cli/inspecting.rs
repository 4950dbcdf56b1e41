//! `info`, `extract` and `tree`.

use crate::support::{Sandbox, random_dna};

#[test]
fn info_gives_figures_notes_and_records() {
    let dir = Sandbox::new();
    dir.write("in.fa", ">a one\ttwo\nacgt\n>b\nNN\n")
        .ok("build in.fa -o x.stx --meta from=a=\"b\"");
    let info: serde_json::Value = serde_json::from_str(&dir.ok("info x.stx --json")).unwrap();
    let size = dir.read("x.stx").len();
    for (key, value) in [
        ("format_version", 1),
        ("records", 2),
        ("symbols", 6),
        ("leaves", 4),
        ("inner_nodes", 1),
        ("longest_repeat", 0),
        ("file_bytes", size),
    ] {
        assert_eq!(info[key], value, "{key}");
    }
    assert_eq!([&info["alphabet"], &info["meta"]["from"]], ["dna", "a=\"b\""]);
    assert!(info["sections"]["leaves"].is_u64());
    let summary = dir.ok("info x.stx");
    assert!(summary.contains(info["digest"].as_str().unwrap()) && summary.contains("a=\"b\""));
    assert_eq!(
        dir.rows("info x.stx --records")[0],
        "a 4 f1f8f4bf413b16ad135722aa4591043e one\\ttwo"
    );
}

#[test]
fn extract_gives_the_source_back() {
    let fasta = ">a about a\nACguRYn-N\n>empty\n>b\nTT\n";
    assert_eq!(Sandbox::with_dna(fasta).ok("extract x.stx"), fasta);
    let long = random_dna(2, 300_000);
    let dir = Sandbox::with_dna(format!(">l\n{long}\n"));
    let lines: Vec<_> = (0..5000).map(|line| &long[60 * line..][..60]).collect();
    assert!(dir.ok("extract x.stx") == format!(">l\n{}\n", lines.join("\n")));
    assert!(dir.run("extract x.stx --width 0").stdout == dir.read("in.fa"));
    let text = Sandbox::with_texts(&["a\0$\r\n", "Bc"]);
    assert_eq!(text.ok("extract x.stx"), "a\0$\r\nBc");
    assert_eq!(text.ok("extract x.stx t2:2 t1:1-1 --newline"), "c\na\n");
}

#[test]
fn extract_reads_regions_and_bed() {
    let dir = Sandbox::with_dna(">a\nACGTAC\n>HLA:01\nGGCC\n>a:1-2\nTTT\n");
    for (region, letters) in [
        ("a", "ACGTAC"),
        ("a:2-4", "CGT"),
        ("a:5", "AC"),
        ("a:5-", "AC"),
        ("a:-2", "AC"),
        ("a:4-1,000", "TAC"),
        ("HLA:01", "GGCC"),
        ("HLA:01:2-3", "GC"),
        ("{a:1-2}", "TTT"),
        ("{a}:1-2", "AC"),
    ] {
        assert_eq!(dir.ok(&format!("extract x.stx {region}")), format!(">{region}\n{letters}\n"));
    }
    dir.run("extract x.stx a:9-12").exits(0).says(&["cut at"]);
    for (region, cause) in [
        ("a:1-2", "{a}"),
        ("z:1-2", "'z'"),
        ("a:0-2", "from 1"),
        ("a:3-2", "before"),
        ("a:x", "FROM-TO"),
    ] {
        dir.refuses(&format!("extract x.stx {region}"), &[cause]);
    }
    dir.write("r.bed", "track name=x\n#c\na\t1\t4\tname\t0\t+\n");
    assert_eq!(dir.ok("extract x.stx --bed r.bed"), ">a:2-4\nCGT\n");
    assert_eq!(dir.write("r.bed", "").ok("extract x.stx --bed r.bed"), "");
    dir.write("r.bed", "a\t1\t7\n")
        .refuses("extract x.stx --bed r.bed", &["r.bed, line 1", "0 to 6"]);
}

#[test]
fn tree_as_text() {
    let dir = Sandbox::with_texts(&["banana"]);
    let whole = r#"root
├─ "a"  -> root
│  ├─ ""  t1:5
│  └─ "na"  -> "na"
│     ├─ ""  t1:3
│     └─ "na"  t1:1
├─ "banana"  t1:0
└─ "na"  -> "a"
   ├─ ""  t1:4
   └─ "na"  t1:2
"#;
    assert_eq!(dir.ok("tree x.stx --links"), whole);
    let part = "\"a\"\n├─ \"\"  t1:5\n└─ \"na\"  (2 leaves)\n";
    assert_eq!(dir.ok("tree x.stx --prefix a --depth 1"), part);
    assert_eq!(dir.run("tree x.stx --prefix x").exits(0).says(&["no suffix"]).text(), "");
    Sandbox::with_texts(&[&"a".repeat(5000)]).refuses("tree x.stx", &["--prefix", "--depth"]);
}

#[test]
fn tree_as_dot_keeps_labels_as_text() {
    let dot = Sandbox::with_texts(&["banana"]).ok("tree x.stx --format dot --links");
    assert_eq!((dot.matches(" -> ").count(), dot.matches("dashed").count()), (12, 3));
    let dot = Sandbox::with_texts(&["\"\\&\n"]).ok("tree x.stx --format dot");
    assert!(dot.contains(r#"[label="\"\\\\&amp;\\n"]"#), "{dot}");
}
