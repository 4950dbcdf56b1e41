use anyhow::Result;
use clap::CommandFactory;

use crate::cli::Cli;
use crate::output::Output;

/// Print a script that completes this command in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  suftree completions bash > ~/.local/share/bash-completion/completions/suftree")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Result<()> {
    let mut output = Output::stdout();
    output.append(|script| {
        clap_complete::generate(args.shell, &mut Cli::command(), "suftree", script)
    })?;
    output.finish()
}
