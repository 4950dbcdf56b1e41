//! Textbook examples.

use crate::support::Sandbox;

#[test]
fn locate_and_count() {
    let hits = Sandbox::with_texts(&["awyawxawxz"]).rows("locate x.stx aw");
    assert_eq!(hits, ["t1 0 2 aw 0 +", "t1 3 5 aw 0 +", "t1 6 8 aw 0 +"]);
    let abaaba = Sandbox::with_texts(&["abaaba"]);
    assert_eq!(abaaba.rows("count x.stx aba"), ["aba 2"]);
    assert_eq!(abaaba.rows("count x.stx aba --suffix"), ["aba 1"]);
}

#[test]
fn distinct_substrings() {
    let info = Sandbox::with_texts(&["abab"]).ok("info x.stx --json");
    let info: serde_json::Value = serde_json::from_str(&info).unwrap();
    assert_eq!(info["distinct_substrings"], 7);
}

#[test]
fn suffix_and_lcp_arrays() {
    for (text, starts, lcps) in [
        ("banana", "5 3 1 0 4 2", "0 1 3 0 0 2"),
        ("mississippi", "10 7 4 1 0 9 8 6 3 5 2", "0 1 1 4 0 0 1 0 2 1 3"),
    ] {
        let rows = starts.split(' ').zip(lcps.split(' '));
        let rows: Vec<_> = rows.map(|(start, lcp)| format!("t1 {start} {lcp}")).collect();
        assert_eq!(Sandbox::with_texts(&[text]).rows("suffixes x.stx"), rows);
    }
}

#[test]
fn longest_common_substrings() {
    assert_eq!(Sandbox::with_texts(&["boog", "ogre"]).rows("lcs x.stx"), ["t1 2 4 2", "t2 0 2 2"]);
    let abx = Sandbox::with_texts(&["xabxa", "babxba"]).rows("lcs x.stx");
    assert_eq!(abx, ["t1 1 4 3", "t2 1 4 3"]);
    let baa = Sandbox::with_texts(&["abaaba"]).write("q", "bbaa").rows("lcs x.stx q");
    assert_eq!(baa, ["t1 1 4 q 1 4 + 3"]);
}
