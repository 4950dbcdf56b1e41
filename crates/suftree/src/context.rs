//! The options that every command takes.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::output::Output;
use crate::progress::{CLEAR_LINE, Meter};

// Plain comments here: clap would take the doc comment of a flattened struct as a summary.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "General options")]
pub struct Context {
    /// Threads to use; 0 means all cores. The output does not depend on it
    #[arg(short = 't', long, global = true, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Print no notices and no progress bar
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

impl Context {
    /// Writes a line to standard error, unless told to be quiet.
    pub fn notice(&self, message: impl Display) {
        if !self.quiet {
            let clear = if self.shows_progress() { CLEAR_LINE } else { "" };
            // A notice that cannot be shown is no reason to give up the work.
            let _ = io::stderr().write_all(format!("{clear}suftree: {message}\n").as_bytes());
        }
    }

    pub fn notices(&self, messages: impl IntoIterator<Item = impl Display>) {
        messages.into_iter().for_each(|message| self.notice(message));
    }

    /// A progress bar that lasts until it is dropped. Off a terminal it does nothing.
    pub fn progress(&self, stage: &str) -> Meter {
        if self.shows_progress() { Meter::start(stage) } else { Meter::hidden() }
    }

    /// Like [`progress`](Self::progress), but keeps out of the way of results on the terminal.
    pub fn progress_beside(&self, output: &Output, stage: &str) -> Meter {
        if output.may_reach_terminal() { Meter::hidden() } else { self.progress(stage) }
    }

    fn shows_progress(&self) -> bool {
        !self.quiet
            && io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
    }
}
