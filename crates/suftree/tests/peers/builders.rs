//! The three algorithms agree on a real genome, and the proof accepts it.

use crate::peer::data;
use crate::support::Sandbox;

#[test]
fn every_algorithm_writes_the_same_index_of_e_coli() {
    let sandbox = Sandbox::with_dna(data("ecoli-k12.fa"));
    sandbox.ok("verify x.stx --deep --source in.fa");
    for algorithm in ["dc3", "ukkonen"] {
        sandbox.ok(&format!("build in.fa --algorithm {algorithm} -o other.stx"));
        assert!(sandbox.read("other.stx") == sandbox.read("x.stx"), "{algorithm} differs");
    }
}
