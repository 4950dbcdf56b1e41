//! The commands that compare, and those that find structure.

use crate::support::{Run, Sandbox};

#[test]
fn match_modes_and_paf() {
    let dir = Sandbox::with_dna(">r\nAGATTACANGATTNCCGGCTG\n");
    dir.write("q.fa", ">q\nGATTACANCAGCCGG\n>twice\nTTACANTTACA\n");
    let rows = |flags: &str| dir.rows(&format!("match x.stx q.fa -l 5 {flags}"));
    let unique = ["r 1 8 q 0 7 + 7", "r 14 21 q 8 15 - 7"];
    let all = [unique[0], unique[1], "r 3 8 twice 0 5 + 5", "r 3 8 twice 6 11 + 5"];
    assert_eq!(rows(""), all);
    assert_eq!(rows("--mode mum-ref"), all);
    assert_eq!(rows("--mode mum"), unique);
    assert_eq!(rows("--strand reverse"), unique[1..]);
    let inside = "r 9 13 q 0 4 + 4".to_owned();
    assert!(dir.rows("match x.stx q.fa -l 4").contains(&inside));
    assert_eq!(dir.rows("match x.stx q.fa -l 4 --mode smem"), all);
    let paf = dir.ok("match x.stx q.fa -l 7 --format paf").replace('\t', " ");
    assert_eq!(paf, "q 15 0 7 + r 21 1 8 7 7 255\nq 15 8 15 - r 21 14 21 7 7 255\n");
    dir.write("p.fa", ">p\nMKLLPEFFIQW\n").refuses("match x.stx p.fa", &["p.fa", "DNA"]);
}

#[test]
fn matstats_marks_positions_without_a_match() {
    let dir = Sandbox::with_texts(&["abc"]);
    assert_eq!(
        dir.write("q", "bcx").rows("matstats x.stx q"),
        ["q 0 2 t1 1", "q 1 1 t1 2", "q 2 0 . ."]
    );
    let json = dir.ok("matstats x.stx q --format jsonl");
    assert!(json.ends_with("\"length\":0,\"record\":null,\"start\":null}\n"), "{json}");
}

#[test]
fn lcs_of_some_records() {
    let dir = Sandbox::with_texts(&["xabcd", "abcdy", "zbcz"]);
    assert_eq!(dir.rows("lcs x.stx"), ["t1 2 4 2", "t2 1 3 2", "t3 1 3 2"]);
    assert_eq!(dir.rows("lcs x.stx --min-records 2"), ["t1 1 5 4", "t2 0 4 4"]);
    assert_eq!(dir.rows("lcs x.stx --record t2 --record t1"), ["t1 1 5 4", "t2 0 4 4"]);
    dir.refuses("lcs x.stx --record t9", &["no record named 't9'"]);
    dir.refuses("lcs x.stx --min-records 4", &["1 to 3"]);
}

#[test]
fn lcs_keeps_the_longest_of_all_batches() {
    let dir = Sandbox::with_texts(&["abcde"]);
    let filler = "a\n".repeat(33_000);
    dir.write("q", format!("ab\n{filler}bcd\n{filler}cde\n{filler}"));
    assert_eq!(
        dir.rows("lcs x.stx q --lines"),
        ["t1 1 4 q:33002 0 3 + 3", "t1 2 5 q:66003 0 3 + 3"]
    );
    assert!(dir.write("q", "xyz").rows("lcs x.stx q").is_empty());
}

#[test]
fn repeats_tandems_and_palindromes() {
    let dna = Sandbox::with_dna(">a\nGATTACANGATTACANTGTAA\n>b\nGAATTCNACGCA\n");
    let direct = "a 0 7 a 8 15 + 7";
    assert_eq!(dna.rows("repeats x.stx -l 5 --strand forward"), [direct]);
    let mut inverted = dna.rows("repeats x.stx -l 5 --strand reverse");
    inverted.sort();
    assert_eq!(inverted, ["a 10 15 a 16 21 - 5", "a 2 7 a 16 21 - 5"]);
    assert_eq!(dna.rows("repeats x.stx --longest"), [direct]);
    assert_eq!(dna.rows("repeats x.stx -l 5 --supermaximal"), [direct]);
    assert!(dna.rows("repeats x.stx").is_empty());
    assert_eq!(dna.rows("palindromes x.stx -l 5"), ["b 0 6 6"]);
    assert_eq!(dna.rows("palindromes x.stx --mirror --longest"), ["b 7 12 5"]);
    let text = Sandbox::with_texts(&["xabcabcabcaby"]);
    assert_eq!(text.rows("tandems x.stx -l 6"), ["t1 1 12 3 3"]);
    assert!(text.rows("tandems x.stx").is_empty());
}

#[test]
fn lce_from_arguments_and_rows() {
    let dir = Sandbox::with_texts(&["banana", "nab"]);
    let answers = ["t1 1 t1 3 3", "t1 2 t2 0 2"];
    assert_eq!(dir.rows("lce x.stx t1 1 t1 3"), answers[..1]);
    dir.write("rows", "\u{feff}#comment\r\nt1\t1\tt1\t3\textra\r\n\r\nt1  2 \"t2\" \"0\"");
    assert_eq!(dir.rows("lce x.stx -f rows"), answers);
    let table = dir.ok("lce x.stx -f rows");
    assert_eq!(Run::of(&mut dir.command("lce x.stx -f -"), table.as_bytes()).text(), table);
    assert!(dir.write("rows", "").rows("lce x.stx -f rows").is_empty());
    dir.write("rows", "t1 0 t1 0\nt1 0 t1\n")
        .refuses("lce x.stx -f rows", &["rows, line 2", "too few"]);
    dir.refuses("lce x.stx t1 x t1 0", &["'x' is not a position"]);
    dir.refuses("lce x.stx t1 7 t1 0", &["t1", "7"]);
}
