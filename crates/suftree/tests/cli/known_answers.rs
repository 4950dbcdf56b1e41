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
