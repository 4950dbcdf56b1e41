//! Where the project's files are, and how to run other programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// A [`Command`] from a program and arguments of any mix of string and path types.
macro_rules! command {
    ($program:expr $(, $argument:expr)* $(,)?) => {{
        let mut command = std::process::Command::new(&$program);
        command.args::<&[&std::ffi::OsStr], _>(&[$($argument.as_ref()),*]);
        command
    }};
}
pub(crate) use command;

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// The folder that the environment variable `name` gives, as an absolute path.
pub fn folder_from_env(name: &str) -> Option<PathBuf> {
    std::path::absolute(env::var_os(name)?).ok()
}

/// Cargo's output folder.
pub fn target() -> PathBuf {
    folder_from_env("CARGO_TARGET_DIR").unwrap_or_else(|| root().join("target"))
}

/// Cargo, at the top of the checkout and writing to [`target`].
pub fn cargo(arguments: &[&str]) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(arguments).current_dir(root()).env("CARGO_TARGET_DIR", target());
    cargo
}

/// The file name of the `suftree` command.
pub fn binary_name() -> String {
    format!("suftree{}", env::consts::EXE_SUFFIX)
}

/// Builds the `suftree` command as users get it, and returns its path.
pub fn release_binary() -> Result<PathBuf> {
    run(&mut cargo(&["build", "--release", "--locked", "--package", "suftree"]))?;
    Ok(target().join("release").join(binary_name()))
}

/// Every program called `name` on `PATH`, in order.
pub fn on_path(name: &str) -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).map(|folder| folder.join(name)).filter(|file| file.is_file()).collect()
}

/// Runs `command` to a successful end. All that it prints goes to standard error.
pub fn run(command: &mut Command) -> Result<()> {
    let status =
        command.stdout(std::io::stderr()).status().with_context(|| not_started(command))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}

/// Runs `command` to a successful end and returns its standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stdin(Stdio::null()).output().with_context(|| not_started(command))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed ({}):\n{complaint}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// The error for a program that could not be started.
pub fn not_started(command: &Command) -> String {
    format!("cannot start `{}`; is it installed?", command.get_program().display())
}

/// Makes a Python environment in `folder` and returns its interpreter.
pub fn python_environment(folder: &Path) -> Result<PathBuf> {
    run(&mut command!("python3", "-m", "venv", folder))?;
    Ok(folder.join("bin/python"))
}

/// The bytes of a file, with its name in the error.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The text of a file, with its name in the error.
pub fn read_text(path: &Path) -> Result<String> {
    String::from_utf8(read(path)?).with_context(|| format!("{} is not UTF-8", path.display()))
}

/// Writes a file and its folders, so that it is either whole or absent.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let partial = path.with_extension(format!("partial{}", std::process::id()));
    (path.parent().map_or(Ok(()), std::fs::create_dir_all))
        .and_then(|()| std::fs::write(&partial, content))
        .and_then(|()| std::fs::rename(&partial, path))
        .with_context(|| format!("cannot write {}", path.display()))
}
