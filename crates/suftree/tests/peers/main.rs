//! Agreement with MUMmer, Vmatch, bowtie, seqkit, samtools and bedtools on real sequences.
//!
//! The peers must be on `PATH`, and `cargo xtask data` must have fetched the sequences (to
//! `SUFTREE_DATA`, if that is set). Then run
//! `cargo test -p suftree --features peer-tests --test peers`.

mod builders;
mod mummer;
mod peer;
mod search;
mod structure;
#[allow(dead_code, reason = "the tests of the command line use the rest")]
#[path = "../cli/support.rs"]
mod support;
