//! The benchmark data: real sequences from Debian's example packages, and seeded query sets.

mod packages;
mod queries;
mod twister;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::project;

/// Lays out the named files, or all, and prints their folder.
pub fn run(names: &[String]) -> Result<()> {
    let names: Vec<&str> =
        if names.is_empty() { all().collect() } else { names.iter().map(String::as_str).collect() };
    println!("{}", lay_out(&names)?.display());
    Ok(())
}

pub fn folder() -> PathBuf {
    project::folder_from_env("SUFTREE_DATA").unwrap_or_else(|| project::target().join("bench-data"))
}

/// Makes those of `names` that the data folder lacks, and returns the folder.
pub fn lay_out(names: &[&str]) -> Result<PathBuf> {
    for name in names {
        let known = all().collect::<Vec<_>>();
        ensure!(known.contains(name), "no data is called `{name}`; there are {}", known.join(", "));
    }
    let folder = folder();
    let is_missing = |name: &&str| !folder.join(name).exists();
    let (drawn, mut fetched): (Vec<&str>, Vec<&str>) =
        names.iter().copied().filter(is_missing).partition(|name| queries::NAMES.contains(name));
    if !drawn.is_empty() && is_missing(&queries::GENOME) {
        fetched.push(queries::GENOME);
    }
    packages::fetch(&fetched, &folder)?;
    queries::draw(&drawn, &folder)?;
    Ok(folder)
}

fn all() -> impl Iterator<Item = &'static str> {
    packages::names().chain(queries::NAMES)
}
