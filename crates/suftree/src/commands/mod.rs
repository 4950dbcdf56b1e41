//! One module for each command, with its `Args` and its `run`.

pub mod build;
pub mod check;
pub mod completions;
pub mod count;
pub mod diff;
pub mod dotplot;
pub mod extract;
pub mod info;
pub mod lce;
pub mod lcs;
pub mod locate;
pub mod manpages;
pub mod matches;
pub mod matstats;
pub mod merge;
pub mod mummer;
pub mod palindromes;
pub mod prepare;
pub mod records;
pub mod repeats;
pub mod suffixes;
pub mod tandems;
pub mod tree;
pub mod verify;
