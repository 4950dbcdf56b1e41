//! The list of workloads.

mod building;
mod comparing;
mod degenerate;
mod large;
mod library;
mod searching;
mod wide;

use anyhow::Result;

use super::session::Session;

const CHRX: &str = "chrX.fa";

pub struct Workload {
    pub name: &'static str,
    pub about: &'static str,
    pub run: fn(&mut Session) -> Result<()>,
}

const fn workload(
    name: &'static str,
    about: &'static str,
    run: fn(&mut Session) -> Result<()>,
) -> Workload {
    Workload { name, about, run }
}

pub const STANDARD: &[Workload] = &[
    workload("B1", "build chrX", building::chromosome),
    workload("B2", "build strains, proteins and English", building::other_texts),
    workload("B3", "file sizes", building::sizes),
    workload("B4", "start, one search, exit", searching::one_search),
    workload("B5", "count 32-mers in the library", library::count),
    workload("B6", "locate 32-mers", searching::exact),
    workload("B7", "locate reads with 3 mismatches", searching::reads),
    workload("B8", "locate guides with 3 mismatches", searching::guides),
    workload("B9", "maximal matches with a relative of chrX", comparing::maximal_matches),
    workload("B10", "unique matches with a relative of chrX", comparing::unique_matches),
    workload("B11", "`mummer` on two E. coli, from FASTA", comparing::mummer),
    workload("B12", "repeats in chrX", comparing::repeats),
    workload("guides", "locate guides with 4 and 5 mismatches", searching::distant_guides),
    workload("tree", "lce, suffix link and LCA on chrX", library::tree),
    workload("records", "records of a pattern with a million hits", library::records),
    workload("scaling", "ten times the degenerate text", degenerate::scaling),
    workload("unique", "unique matches between satellites", degenerate::unique_matches),
    workload("verify", "checksums and the deep check", building::verify),
    workload("memory", "builds under --memory 200M", building::capped),
    workload("parts", "the shares of prepare, parts and merge", building::parts),
    workload("python", "batch count from Python", library::python),
];

pub const LARGE: &[Workload] = &[
    workload("700M", "a synthetic genome of 700 Mb", large::medium_genome),
    workload("B13", "a synthetic genome of 3.1 Gb", large::human_sized_genome),
    workload("wide", "a record past 2^32 symbols, most of them N", wide::sparse),
    workload("wide-dense", "a record past 2^32 symbols with as many leaves", wide::dense),
];

pub fn all() -> impl Iterator<Item = &'static Workload> {
    STANDARD.iter().chain(LARGE)
}
