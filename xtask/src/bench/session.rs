//! What the workloads of one run share: options, folders, indexes and the rows so far.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use index_reader::Index;
use tempfile::TempDir;

use super::results::{Results, Row};
use super::timing::{self, Timing};
use super::workloads::Workload;
use crate::project::{self, command};
use crate::{data, fasta};

pub struct Options {
    pub ours_only: bool,
    pub binary: Option<PathBuf>,
    /// The memory cap of the synthetic genomes.
    pub gibibytes: f64,
    pub scale: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self { ours_only: false, binary: None, gibibytes: 8.0, scale: 1.0 }
    }
}

/// An index that this run built.
#[derive(Clone)]
pub struct Built {
    pub path: PathBuf,
    pub timing: Timing,
    pub symbols: f64,
    pub bytes: f64,
}

pub struct Session {
    pub options: Options,
    binary: PathBuf,
    /// Holds the indexes of the data for the whole run, and a folder for the current workload.
    scratch: TempDir,
    indexes: HashMap<&'static str, Built>,
    workload: &'static str,
    rows: Vec<Row>,
}

impl Session {
    pub fn new(options: Options) -> Result<Self> {
        let binary = options.binary.clone().map_or_else(project::release_binary, Ok)?;
        let folder = project::target().join("bench");
        fs::create_dir_all(&folder)?;
        let scratch = TempDir::with_prefix_in("scratch-", folder)?;
        Ok(Self {
            options,
            binary,
            scratch,
            indexes: HashMap::new(),
            workload: "",
            rows: Vec::new(),
        })
    }

    /// Runs a workload and deletes its files, whatever its outcome.
    pub fn run(&mut self, workload: &Workload) -> Result<()> {
        (self.workload, self.rows) = (workload.name, Vec::new());
        self.save()?;
        fs::create_dir(self.file(""))?;
        let outcome = (workload.run)(self);
        fs::remove_dir_all(self.file(""))?;
        outcome
    }

    /// Prints a row and saves it at once, so that an interrupted run keeps what it measured.
    pub fn record(&mut self, row: Row) -> Result<()> {
        println!("  {}", row.line());
        self.rows.push(row);
        self.save()
    }

    fn save(&self) -> Result<()> {
        if self.options.ours_only { Ok(()) } else { Results::replace(self.workload, &self.rows) }
    }

    /// Whether the peers are to run. If not, `ours` is recorded alone.
    pub fn goes_on_to_peers(&mut self, ours: &Row) -> Result<bool> {
        if self.options.ours_only {
            self.record(ours.clone())?;
        }
        Ok(!self.options.ours_only)
    }

    /// A path that lasts as long as the current workload.
    pub fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join("workload").join(name)
    }

    /// A file of the benchmark data, in the page cache.
    pub fn data(&self, name: &str) -> Result<PathBuf> {
        let path = data::lay_out(&[name])?.join(name);
        timing::warm(&path)?;
        Ok(path)
    }

    /// A file with the first `count` patterns of a set, and those patterns.
    pub fn patterns(&self, name: &str, count: usize) -> Result<(PathBuf, Vec<fasta::Record>)> {
        let mut patterns = fasta::read(&self.data(name)?)?;
        patterns.truncate(count);
        ensure!(!patterns.is_empty(), "{name} is empty; delete it and run again");
        fasta::write(&self.file(name), &patterns)?;
        Ok((self.file(name), patterns))
    }

    /// The length that `--scale` makes of `length`.
    pub fn scaled(&self, length: usize) -> usize {
        ((length as f64 * self.options.scale) as usize).max(10_000)
    }

    /// `suftree` on two threads: the subcommand and options in `words`, then `operands`.
    pub fn suftree(&self, words: &str, operands: &[&dyn AsRef<OsStr>]) -> Command {
        let mut suftree = command!(self.binary);
        suftree.args(words.split(' ')).args(["--threads", "2"]).args(operands);
        suftree
    }

    /// Times a command, and returns the file `output` with what it printed.
    pub fn time(&self, command: &Command, output: &str) -> Result<(Timing, PathBuf)> {
        let output = self.file(output);
        Ok((timing::process(command, &output)?, output))
    }

    /// Times `build` with `options`, which are empty or start with a space.
    pub fn build(&self, input: &Path, options: &str, path: PathBuf) -> Result<Built> {
        let build = self.suftree(&format!("build{options}"), &[&input, &"-o", &path]);
        // A build syncs its file, and would otherwise wait for what earlier runs left unwritten.
        project::run(&mut command!("sync"))?;
        let timing = timing::repeated(|| {
            // Each run starts with nothing to replace, and with the memory of the last one free.
            let _ = fs::remove_file(&path);
            timing::once(&build, &self.file("build.out"))
        })?;
        let index = Index::open(&path)?;
        let (symbols, bytes) = (index.symbols() as f64, fs::metadata(&path)?.len() as f64);
        Ok(Built { path, timing, symbols, bytes })
    }

    /// The index of a data file, in the page cache. It is built and timed once in a run.
    pub fn index(&mut self, name: &'static str) -> Result<Built> {
        if !self.indexes.contains_key(name) {
            let path = self.scratch.path().join(name).with_extension("stx");
            let built = self.build(&self.data(name)?, "", path)?;
            self.indexes.insert(name, built);
        }
        timing::warm(&self.indexes[name].path)?;
        Ok(self.indexes[name].clone())
    }

    /// Refuses to go on unless the scratch folder has room for `bytes`.
    pub fn need_disk(&self, bytes: usize) -> Result<()> {
        let table = project::output(&mut command!("df", "-Pk", self.scratch.path()))?;
        let free = table.lines().nth(1).and_then(|line| line.split_whitespace().nth(3));
        let free = free.context("cannot read the output of df")?.parse::<usize>()? << 10;
        ensure!(
            free >= bytes,
            "this needs {} MB in {} and {} MB are free; set CARGO_TARGET_DIR to a larger disk",
            bytes / 1_000_000,
            self.scratch.path().display(),
            free / 1_000_000
        );
        Ok(())
    }
}
