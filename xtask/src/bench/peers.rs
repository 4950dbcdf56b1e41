//! Finding the peers, and the indexes of chrX that are kept for them beside the data.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::timing;
use crate::data;
use crate::project::{self, command};

/// A peer that is timed only if it is on `PATH`.
pub fn optional(name: &str) -> Option<PathBuf> {
    project::on_path(name).into_iter().next()
}

/// MUMmer 3 and 4 have one name, but only the later one has threads.
fn mummer(threaded: bool) -> Option<PathBuf> {
    project::on_path("mummer").into_iter().find(|program| {
        command!(program, "-h").output().is_ok_and(|help| {
            let help = [help.stdout, help.stderr].concat();
            String::from_utf8_lossy(&help).contains("-threads") == threaded
        })
    })
}

pub fn mummer3() -> Result<PathBuf> {
    mummer(false).context("MUMmer 3 is not on PATH; install Debian's `mummer`")
}

/// MUMmer 4 on two threads, if it is on `PATH`.
pub fn mummer4(flags: &str) -> Option<Command> {
    let mut mummer = command!(mummer(true)?, "-threads", "2", "-qthreads", "2");
    mummer.args(flags.split(' '));
    Some(mummer)
}

/// Builds the command that wraps libsais and genedex, for this very processor.
pub fn libraries() -> Result<PathBuf> {
    let target = project::target().join("peers");
    let mut cargo = project::cargo(&["build", "--quiet", "--release", "--locked"]);
    cargo.args(["--manifest-path", "xtask/peers/Cargo.toml"]).env("CARGO_TARGET_DIR", &target);
    project::run(cargo.env("RUSTFLAGS", "-C target-cpu=native"))?;
    Ok(target.join("release/library-peers"))
}

pub fn mkvtree(genome: &Path, prefix: &Path) -> Command {
    let mut mkvtree = command!("mkvtree", "-db", genome, "-indexname", prefix);
    mkvtree.args("-dna -pl -suf -lcp -tis -ois -bck -bwt -sti1".split(' '));
    mkvtree
}

pub fn sufr(program: &Path, genome: &Path, prefix: &Path) -> Command {
    command!(
        program,
        "--threads",
        "2",
        "create",
        "--dna",
        "-o",
        prefix.with_extension("sufr"),
        genome
    )
}

/// Makes MUMmer 4 save its index, which it does only on the way to answering a query.
pub fn mummer4_save(genome: &Path, prefix: &Path) -> Result<Option<Command>> {
    let Some(mut mummer) = mummer4("-mumreference -n -save") else { return Ok(None) };
    mummer.arg(prefix).arg(genome).arg(data::lay_out(&["lambda.fa"])?.join("lambda.fa"));
    Ok(Some(mummer))
}

/// A peer's index of chrX.
pub struct PeerIndex {
    pub prefix: PathBuf,
    pub bytes: u64,
}

pub fn vmatch_index() -> Result<PeerIndex> {
    cached("vm", |genome, prefix| Ok(mkvtree(genome, prefix)))
}

pub fn bowtie_index() -> Result<PeerIndex> {
    cached("bt", |genome, prefix| Ok(command!("bowtie-build", "--threads", "2", genome, prefix)))
}

pub fn mummer4_index() -> Result<PeerIndex> {
    cached("mummer4", |genome, prefix| mummer4_save(genome, prefix)?.context("no MUMmer 4"))
}

pub fn sufr_index(program: &Path) -> Result<PeerIndex> {
    cached("sufr", |genome, prefix| Ok(sufr(program, genome, prefix)))
}

pub fn genometools_index(program: &Path) -> Result<PeerIndex> {
    cached("gt", |genome, prefix| {
        let mut gt = command!(program, "suffixerator", "-db", genome, "-indexname", prefix);
        gt.args("-dna -suf -lcp -tis -suftabuint".split(' '));
        Ok(gt)
    })
}

/// The files `name.*` in a folder of their own, which appears only when they are whole.
fn cached(name: &str, build: impl Fn(&Path, &Path) -> Result<Command>) -> Result<PeerIndex> {
    let data = data::lay_out(&["chrX.fa"])?;
    let folder = data.join("peer-indexes").join(name);
    if !folder.exists() {
        eprintln!("building {}, once", folder.display());
        let partial = folder.with_extension("partial");
        fs::create_dir_all(&partial)?;
        project::output(&mut build(&data.join("chrX.fa"), &partial.join(name))?)?;
        fs::rename(partial, &folder)?;
    }
    let mut bytes = 0;
    for entry in fs::read_dir(&folder)? {
        let path = entry?.path();
        timing::warm(&path)?;
        bytes += fs::metadata(path)?.len();
    }
    Ok(PeerIndex { prefix: folder.join(name), bytes })
}
