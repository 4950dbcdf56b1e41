//! Calls into the libraries, on one thread.

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use index_reader::{Index, Leaf, Strands};

use super::CHRX;
use crate::bench::results::Target::{AtLeast, AtMost};
use crate::bench::results::{Row, SECONDS, counted};
use crate::bench::session::Session;
use crate::bench::synthetic::Random;
use crate::bench::{peers, timing};
use crate::fasta::{self, Record};
use crate::project::{self, command};

/// Random places for each operation on the tree.
const PLACES: usize = 200_000;

/// The seconds a pattern of a batch count on the forward strand, and the counts.
pub fn batch_count(index: &Path, patterns: &[Record]) -> Result<(f64, Vec<u64>)> {
    let index = Index::open(index)?;
    let joined: Vec<u8> = patterns.iter().flat_map(|pattern| &pattern.letters).copied().collect();
    // Side by side in memory, as the peer has them.
    let mut rest = &joined[..];
    let patterns: Vec<&[u8]> =
        patterns.iter().filter_map(|pattern| rest.split_off(..pattern.letters.len())).collect();
    let search = index.search().strands(Strands::Forward);
    let (seconds, counts) = timing::call(|| Ok(search.count_batch(&patterns)?))?;
    Ok((seconds / patterns.len() as f64, counts))
}

/// The seconds a pattern of a program that prints its seconds and then its counts.
fn other_count(program: &mut Command, name: &str, expected: &[u64]) -> Result<f64> {
    let output = project::output(program)?;
    let mut lines = output.lines();
    let seconds: f64 = lines.next().with_context(|| format!("{name} printed nothing"))?.parse()?;
    let counts = lines.map(str::parse).collect::<Result<Vec<u64>, _>>()?;
    ensure!(counts == expected, "the counts of {name} differ from the library's");
    Ok(seconds / counts.len() as f64)
}

pub fn count(session: &mut Session) -> Result<()> {
    let (index, patterns) = (session.index(CHRX)?.path, session.data("exact32.fa")?);
    let (seconds, counts) = batch_count(&index, &fasta::read(&patterns)?)?;
    let ours =
        Row::new(format!("count each of {} 32-mers", counted(counts.len())), seconds, SECONDS);
    if session.goes_on_to_peers(&ours)? {
        let mut genedex = command!(peers::libraries()?, "genedex", session.data(CHRX)?, patterns);
        let peer = other_count(&mut genedex, "genedex", &counts)?;
        session.record(ours.versus("genedex", peer).bar(AtLeast(5.0)).goal(AtLeast(15.0)))?;
    }
    Ok(())
}

pub fn python(session: &mut Session) -> Result<()> {
    let python =
        std::env::var_os("SUFTREE_PYTHON").map_or_else(install_module, |path| Ok(path.into()))?;
    let (index, patterns) = (session.index(CHRX)?.path, session.data("exact32.fa")?);
    let (library, counts) = batch_count(&index, &fasta::read(&patterns)?)?;
    let script = project::root().join("xtask/python_count.py");
    let seconds = other_count(&mut command!(python, script, index, patterns), "Python", &counts)?;
    let what = format!("count each of {} 32-mers from Python", counted(counts.len()));
    session.record(
        Row::new(what, seconds, SECONDS).relative_to("the library", library).bar(AtMost(1.5)),
    )
}

fn install_module() -> Result<PathBuf> {
    let python = project::python_environment(&project::target().join("bench/python"))?;
    let module = project::root().join("crates/suftree-python");
    let mut install = command!(python, "-m", "pip", "install", "--quiet", module);
    project::run(install.env("CARGO_TARGET_DIR", project::target()))?;
    Ok(python)
}

pub fn tree(session: &mut Session) -> Result<()> {
    let index = Index::open(session.index(CHRX)?.path)?;
    let mut random = Random(1);
    let mut leaf_pairs = |neighbours: bool| -> Result<Vec<[Leaf<'_>; 2]>> {
        let mut rank = || random.within(1..index.leaf_count() as usize) as u64;
        let pair = |_| {
            let first = rank();
            Some([index.leaf(first)?, index.leaf(if neighbours { first - 1 } else { rank() })?])
        };
        (0..PLACES).map(pair).collect::<Option<_>>().context("a leaf is missing")
    };
    let (far, near) = (leaf_pairs(false)?, leaf_pairs(true)?);
    for (pairs, kind) in [(&far, "two random leaves"), (&near, "two neighbouring leaves")] {
        let places: Vec<_> = pairs.iter().map(|pair| pair.map(|leaf| leaf.place())).collect();
        let nodes: Vec<_> = pairs.iter().map(|pair| pair.map(|leaf| leaf.node())).collect();
        let (lce, lengths) = each(&places, |&[first, second]| Ok(index.lce(first, second)?))?;
        let (lca, depths) = each(&nodes, |[first, second]| Ok(first.lca(second).string_depth()))?;
        ensure!(lengths == depths, "lce and the depth of the lowest common ancestor differ");
        session.record(Row::new(format!("lce of {kind}"), lce, SECONDS))?;
        session.record(Row::new(format!("LCA of {kind}"), lca, SECONDS))?;
    }
    let parents = far.iter().filter_map(|[leaf, _]| leaf.node().parent());
    let parents: Vec<_> = parents.filter(|node| !node.is_root()).collect();
    let (link, depths) =
        each(&parents, |node| Ok(node.suffix_link().map(|link| link.string_depth())))?;
    let one_less = parents.iter().map(|node| Some(node.string_depth() - 1));
    ensure!(one_less.eq(depths), "a suffix link has the wrong depth");
    session.record(Row::new("suffix link of a random leaf's parent", link, SECONDS))
}

/// The seconds an input of `operation`, and its answers.
fn each<I, T>(inputs: &[I], operation: impl Fn(&I) -> Result<T>) -> Result<(f64, Vec<T>)> {
    let (seconds, answers) = timing::call(|| black_box(inputs).iter().map(&operation).collect())?;
    Ok((seconds / inputs.len() as f64, answers))
}

pub fn records(session: &mut Session) -> Result<()> {
    const RECORDS: usize = 20;
    const PATTERN: &[u8] = b"GATTACAGCCTA";
    let (mut random, copies) = (Random(1), session.scaled(1_000_000) / RECORDS);
    let mut record = |number| {
        let pieces = (0..copies).flat_map(|_| [PATTERN, &random.bases(8)].concat());
        Record::new(format!("r{number}"), pieces.collect::<Vec<_>>())
    };
    let input = session.file("text.fa");
    fasta::write(&input, &(0..RECORDS).map(&mut record).collect::<Vec<_>>())?;
    let index = Index::open(session.build(&input, "", session.file("text.stx"))?.path)?;
    let (seconds, found) =
        each(&[PATTERN; 1000], |pattern| Ok(index.search().records(pattern)?))?;
    ensure!(found[0].iter().copied().eq(0..RECORDS), "`records` gives {:?}", found[0]);
    let hits = counted(index.count(PATTERN)? as usize);
    session.record(Row::new(
        format!("the {RECORDS} records of a pattern with {hits} hits"),
        seconds,
        SECONDS,
    ))
}
