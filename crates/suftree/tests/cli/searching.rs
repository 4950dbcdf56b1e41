//! `count`, `locate` and `records`.

use crate::support::{Sandbox, random_dna};

fn sample() -> Sandbox {
    Sandbox::with_dna(">a first\nGATTACAnnTGTAATC\n>empty\n>b\nGAATTCGATTGCA\n")
}

#[test]
fn strands_and_anchors() {
    let dir = sample();
    let (plus, minus) = ("a 0 7 GATTACA 0 +", "a 9 16 GATTACA 0 -");
    assert_eq!(dir.rows("locate x.stx GATTACA"), [plus, minus]);
    for (flag, only) in [
        ("--strand forward", plus),
        ("--strand reverse", minus),
        ("--prefix", plus),
        ("--suffix", minus),
    ] {
        assert_eq!(dir.rows(&format!("locate x.stx GATTACA {flag}")), [only]);
    }
    assert_eq!(dir.rows("count x.stx GAATTC CCC gatt"), ["GAATTC 1", "CCC 0", "gatt 3"]);
    assert_eq!(dir.rows("records x.stx GATT CCC TTGC"), ["GATT a", "GATT b", "TTGC b"]);
    Sandbox::with_texts(&["abc"]).refuses("count x.stx a --strand both", &["no reverse strand"]);
}

#[test]
fn mismatches_codes_and_limits() {
    let dir = sample();
    assert_eq!(dir.rows("locate x.stx GATTACA -k 1")[2], "b 6 13 GATTACA 1 +");
    assert_eq!(dir.rows("count x.stx GATTRCA"), ["GATTRCA 3"]);
    assert_eq!(dir.rows("count x.stx GATTRCA --ambiguous mismatch"), ["GATTRCA 0"]);
    assert_eq!(dir.rows("locate x.stx A --first 3"), dir.rows("locate x.stx A")[..3]);
    assert_eq!(dir.rows("locate x.stx A C --max-hits 2").len(), 4);
    dir.refuses("count x.stx GATTACA ACG -k 3", &["pattern 'ACG'", "fewer mismatches"]);
    dir.refuses("count x.stx PEPTIDE", &["PEPTIDE", "DNA"]);
    crate::support::Run::of(dir.command("count x.stx").arg(""), b"").exits(2).says(&["empty"]);
}

#[test]
fn arguments_come_before_lists_of_any_format() {
    let dir = sample();
    dir.write("p.fa", ">one\nGATT\n>none\n")
        .write("p.csv", "Name;Oligo\r\nEco RI;5'-GAA TTC-3'\r\n");
    assert_eq!(
        dir.rows("count x.stx -f p.fa -f p.csv CCC"),
        ["CCC 0", "one 3", "none 0", "Eco RI 1"]
    );
    dir.write("two.csv", "id,left,right\nx,GATTACA,GAATTC\n");
    dir.refuses("count x.stx -f two.csv", &["--column"]);
    assert_eq!(dir.rows("count x.stx -f two.csv --column right"), ["x 1"]);
    dir.write("twice.fa", ">p\nGATT\n>p\nCCC\n");
    assert_eq!(dir.rows("count x.stx -f twice.fa"), ["p 3", "p~2 0"]);
    assert_eq!(dir.rows("count x.stx -f twice.fa --keep-names"), ["p 3", "p 0"]);
    let text = Sandbox::with_texts(&[">a"]);
    assert_eq!(text.write("p", ">a\n").rows("count x.stx -f p --list-format lines"), [">a 1"]);
}

#[test]
fn counts_equal_the_rows_of_locate_across_many_batches_and_chunks() {
    let genome = random_dna(1, 100_000);
    let dir = Sandbox::with_dna(format!(">g\n{genome}\n"));
    let pattern = |n: usize| if n == 700 { "A" } else { &genome[n * 7..][..9] };
    dir.write("p.fa", (0..1500).map(|n| format!(">{n}\n{}\n", pattern(n))).collect::<String>());
    let hits = dir.rows("locate x.stx -f p.fa --threads 3");
    let names: Vec<_> = hits.iter().map(|row| row.split(' ').nth(3).unwrap()).collect();
    let runs = names.chunk_by(|a, b| a == b).map(|run| format!("{} {}", run[0], run.len()));
    assert_eq!(dir.rows("count x.stx -f p.fa"), runs.collect::<Vec<_>>());
}

#[test]
fn sam_has_flags_differences_and_qualities() {
    let dir = Sandbox::with_dna(">a\nCCGATtgCACC\n>none\n>b,c\nTGUAAUC\n");
    dir.write("r.fq", "@r@1\ngattaca\n+\nABCDEFG\n@miss\nGGGGGGG\n+\nIIIIIII\n@void\n\n+\n\n");
    let run = dir.run("locate x.stx GATTRCA -f r.fq -k 1 --format sam");
    let sam = run.exits(0).says(&["b%2Cc"]).text().replace('\t', " ");
    let lines: Vec<_> = sam.lines().collect();
    let md5 = dir.rows("info x.stx --records")[0].split(' ').nth(2).unwrap().to_owned();
    assert_eq!(lines[1], format!("@SQ SN:a LN:11 M5:{md5}"));
    assert!(lines[2].starts_with("@SQ SN:b%2Cc LN:7 M5:") && lines[3].starts_with("@PG"));
    let expected = [
        "GATTRCA 0 a 3 255 7M * 0 0 GATTRCA * NM:i:1 MD:Z:4G2",
        "GATTRCA 272 b%2Cc 1 255 7M * 0 0 TGYAATC * NM:i:1 MD:Z:2U4",
        "r_1 256 a 3 255 7M * 0 0 GATTACA ABCDEFG NM:i:1 MD:Z:4G2",
        "r_1 16 b%2Cc 1 255 7M * 0 0 TGTAATC GFEDCBA NM:i:0 MD:Z:7",
        "miss 4 * 0 0 * * 0 0 GGGGGGG IIIIIII",
        "void 4 * 0 0 * * 0 0 * *",
    ];
    assert_eq!(lines[4..], expected);
    Sandbox::with_texts(&["abc"]).refuses("locate x.stx a --format sam", &["only DNA"]);
}

#[test]
fn sam_has_one_primary_line_however_many_hits() {
    let dir = Sandbox::with_dna(format!(">a\n{}\n", "A".repeat(70_000)));
    let sam = dir.ok("locate x.stx A C --format sam");
    let flagged = |flag| sam.lines().filter(|line| line.split('\t').nth(1) == Some(flag)).count();
    assert_eq!([flagged("0"), flagged("256"), flagged("4")], [1, 69_999, 1]);
}
