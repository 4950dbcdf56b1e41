use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::CommandFactory;

use crate::cli::Cli;

/// Write a manual page for each command, for packagers
#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {
    /// The folder to write to; it is made if need be
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> Result<()> {
    fs::create_dir_all(&folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
        .with_context(|| format!("cannot write manual pages to {}", folder.display()))
}
