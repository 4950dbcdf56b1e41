//! Installs suftree in each supported way, in an empty folder outside the checkout, and uses it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::project::{self, command};
use crate::{dist, fasta};

/// Installs into a folder, indexes `lambda.fa` there, and returns the hits of a pattern as rows
/// that begin with the record and the start.
type Way = fn(&Path, &str) -> Result<String>;

const WAYS: [(&str, Way); 4] = [
    ("archive", from_archive),
    ("git", from_git),
    ("package", from_packages),
    ("wheel", from_wheel),
];
/// Where in phage lambda the pattern is taken from. It occurs nowhere else.
const START: usize = 20_000;
const VERSION: &str = env!("CARGO_PKG_VERSION");

const PYTHON_JOB: &str = "
import sys, suftree
suftree.build(['lambda.fa'], 'lambda.stx')
for hit in suftree.Index('lambda.stx').locate(sys.argv[1]):
    print(hit.record, hit.start, sep='\\t')
";

/// Tries the named ways, or all. One that fails does not stop the others.
pub fn run(names: &[String]) -> Result<()> {
    let known = WAYS.map(|(name, _)| name);
    for name in names {
        ensure!(known.contains(&name.as_str()), "`{name}` is none of {}", known.join(", "));
    }
    let mut failed = Vec::new();
    for (name, way) in WAYS {
        if names.is_empty() || names.iter().any(|chosen| chosen == name) {
            match check(way) {
                Ok(()) => println!("{name}: installed, built an index and found the pattern"),
                Err(error) => {
                    eprintln!("{name} FAILED: {error:#}");
                    failed.push(name);
                }
            }
        }
    }
    ensure!(failed.is_empty(), "these ways failed: {}", failed.join(", "));
    Ok(())
}

fn check(way: Way) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let genome = folder.path().join("lambda.fa");
    fs::copy(project::root().join("fixtures/lambda.fa"), &genome)?;
    let lambda = fasta::read(&genome)?.pop().context("lambda.fa is empty")?;
    let output = way(folder.path(), std::str::from_utf8(&lambda.letters[START..][..32])?)?;
    let rows = output.lines().filter(|line| !line.starts_with('#'));
    let hits: Vec<Vec<&str>> = rows.map(|row| row.split('\t').take(2).collect()).collect();
    let expected = [[lambda.name, START.to_string()]];
    ensure!(hits == expected, "expected {expected:?}, but the search printed:\n{output}");
    Ok(())
}

/// The job of a [`Way`], for a command in the folder's `bin`.
fn build_and_locate(folder: &Path, pattern: &str) -> Result<String> {
    let suftree = folder.join("bin").join(project::binary_name());
    project::run(command!(suftree, "build", "lambda.fa", "-o", "lambda.stx").current_dir(folder))?;
    project::output(command!(suftree, "locate", "lambda.stx", pattern).current_dir(folder))
}

/// `cargo install` into `folder`. It compiles in the project's target folder, to reuse dependencies.
fn cargo_install(folder: &Path) -> Command {
    let mut cargo = project::cargo(&["install", "--root"]);
    cargo.arg(folder).current_dir(folder);
    cargo
}

fn files_ending(folder: &Path, ending: &str) -> Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    Ok(paths.into_iter().filter(|path| path.to_string_lossy().ends_with(ending)).collect())
}

fn from_archive(folder: &Path, pattern: &str) -> Result<String> {
    project::run(&mut command!(
        "tar",
        "-xzf",
        dist::archive()?,
        "--strip-components=1",
        "-C",
        folder
    ))?;
    ensure!(folder.join("share/man/man1/suftree.1").exists(), "the archive has no man page");
    build_and_locate(folder, pattern)
}

/// This installs the last commit, without any changes since.
fn from_git(folder: &Path, pattern: &str) -> Result<String> {
    let url = format!("file://{}", project::root().display());
    project::run(cargo_install(folder).args(["--locked", "--git", &url, "suftree"]))?;
    build_and_locate(folder, pattern)
}

/// Builds from the `.crate` files alone, each standing in for its entry in a registry.
fn from_packages(folder: &Path, pattern: &str) -> Result<String> {
    let packed = folder.join("packed");
    let mut package = project::cargo(&["package", "--workspace", "--exclude", "xtask", "--locked"]);
    project::run(package.args(["--no-verify", "--allow-dirty", "--target-dir"]).arg(&packed))?;
    let (mut install, ending) = (cargo_install(folder), format!("-{VERSION}.crate"));
    for file in files_ending(&packed.join("package"), &ending)? {
        project::run(&mut command!("tar", "-xzf", file, "-C", folder))?;
        let name = file.file_name().unwrap_or_default().to_string_lossy().replace(&ending, "");
        if !name.starts_with("suftree") {
            let path = folder.join(format!("{name}-{VERSION}"));
            install
                .args(["--config", &format!("patch.crates-io.{name}.path='{}'", path.display())]);
        }
    }
    project::run(install.args(["--path", &format!("suftree-{VERSION}")]))?;
    build_and_locate(folder, pattern)
}

fn from_wheel(folder: &Path, pattern: &str) -> Result<String> {
    let python = project::python_environment(&folder.join("python"))?;
    let module = project::root().join("crates/suftree-python");
    let mut wheel =
        command!(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, module);
    project::run(wheel.env("CARGO_TARGET_DIR", project::target()))?;
    project::run(command!(python, "-m", "pip", "install").args(files_ending(folder, ".whl")?))?;
    project::output(command!(python, "-c", PYTHON_JOB, pattern).current_dir(folder))
}
