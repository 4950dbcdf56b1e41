//! The `suftree` command: it parses arguments, calls the libraries and formats their answers.
//!
//! This is a library only so that tests can run commands in their own process. It is not a stable
//! interface; programs use `index-builder` and `index-reader`.

mod cli;
mod commands;
mod context;
mod drawing;
mod options;
mod output;
mod patterns;
mod pipeline;
mod progress;
mod queries;
mod references;
mod region;
mod rows;
mod sam;
mod signals;
mod table;
mod verdict;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// How a command ended, if it met no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Exit status 0.
    Success,
    /// Exit status 1: a fault or a difference was found.
    Fault,
}

/// Runs a command line, which starts with the program's name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Status> {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    match cli::Cli::try_parse_from(commands::mummer::translate(arguments)) {
        Ok(cli) => cli.run(),
        Err(usage) if usage.use_stderr() => Err(usage.into()),
        Err(help) => {
            let printed = help.print().and_then(|()| io::stdout().flush());
            printed.map_err(|cause| output::write_error(output::STDOUT, cause))?;
            Ok(Status::Success)
        }
    }
}

/// Runs this process's command line and reports any error.
pub fn main() -> ExitCode {
    signals::survive_file_size_limit();
    match run(std::env::args_os()) {
        Ok(Status::Success) => ExitCode::SUCCESS,
        Ok(Status::Fault) => ExitCode::from(1),
        Err(error) if error.is::<output::ClosedPipe>() => ExitCode::SUCCESS,
        Err(error) => {
            // With standard error gone too, the status is all that is left to report with.
            let _ = match error.downcast_ref::<clap::Error>() {
                Some(usage) => usage.print(),
                None => writeln!(io::stderr(), "suftree: error: {error:#}"),
            };
            ExitCode::from(2)
        }
    }
}
