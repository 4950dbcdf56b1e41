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
use clap::{ArgMatches, CommandFactory, FromArgMatches};

/// How a command ended, if it met no error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Exit status 0.
    Success,
    /// Exit status 1: a fault or a difference was found.
    Fault,
}

/// A parsed command line, which can be run many times.
pub struct CommandLine(ArgMatches);

impl CommandLine {
    /// `arguments` start with the program's name.
    pub fn parse(
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Self, clap::Error> {
        cli::Cli::command().try_get_matches_from(arguments.into_iter().map(Into::into)).map(Self)
    }

    /// Runs the command. An error stands for exit status 2.
    pub fn run(&self) -> Result<Status> {
        cli::Cli::from_arg_matches(&self.0)?.run()
    }
}

fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> Result<Status> {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    match CommandLine::parse(commands::mummer::translate(arguments)) {
        Ok(line) => line.run(),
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
