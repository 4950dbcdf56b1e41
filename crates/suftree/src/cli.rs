//! The command line, and which module answers each command.

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::Status;
use crate::commands::*;
use crate::context::Context;

/// A suffix tree that lives in a file: build it once, then search, compare and analyse.
#[derive(Parser)]
#[command(
    name = "suftree",
    version,
    after_help = "\
Coordinates are 0-based and half-open. `-` is standard input.
Exit status: 0 on success, 1 if verify, diff or check finds a fault, 2 on any error.

Example:
  suftree build genome.fa.gz -o genome.stx
  suftree locate genome.stx GAATTC"
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    context: Context,
}

#[derive(Subcommand)]
enum Command {
    Build(build::Args),
    Prepare(prepare::Args),
    Merge(merge::Args),
    Info(info::Args),
    Extract(extract::Args),
    Suffixes(suffixes::Args),
    Tree(tree::Args),
    Verify(verify::Args),
    Diff(diff::Args),
    Check(check::Args),
    Count(count::Args),
    Locate(locate::Args),
    Records(records::Args),
    Match(matches::Args),
    Mummer(mummer::Args),
    Dotplot(dotplot::Args),
    Matstats(matstats::Args),
    Lcs(lcs::Args),
    Repeats(repeats::Args),
    Tandems(tandems::Args),
    Palindromes(palindromes::Args),
    Lce(lce::Args),
    Completions(completions::Args),
    Manpages(manpages::Args),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        let context = &self.context;
        match self.command {
            Command::Build(args) => build::run(args, context)?,
            Command::Prepare(args) => prepare::run(args, context)?,
            Command::Merge(args) => merge::run(args, context)?,
            Command::Info(args) => info::run(args, context)?,
            Command::Extract(args) => extract::run(args, context)?,
            Command::Suffixes(args) => suffixes::run(args, context)?,
            Command::Tree(args) => tree::run(args, context)?,
            Command::Verify(args) => return verify::run(args, context),
            Command::Diff(args) => return diff::run(args, context),
            Command::Check(args) => return check::run(args, context),
            Command::Count(args) => count::run(args, context)?,
            Command::Locate(args) => locate::run(args, context)?,
            Command::Records(args) => records::run(args, context)?,
            Command::Match(args) => matches::run(args, context)?,
            Command::Mummer(args) => mummer::run(args, context)?,
            Command::Dotplot(args) => dotplot::run(args, context)?,
            Command::Matstats(args) => matstats::run(args, context)?,
            Command::Lcs(args) => lcs::run(args, context)?,
            Command::Repeats(args) => repeats::run(args, context)?,
            Command::Tandems(args) => tandems::run(args, context)?,
            Command::Palindromes(args) => palindromes::run(args, context)?,
            Command::Lce(args) => lce::run(args, context)?,
            Command::Completions(args) => completions::run(args)?,
            Command::Manpages(args) => manpages::run(args)?,
        }
        Ok(Status::Success)
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_is_well_formed_and_has_an_example() {
        super::Cli::command().debug_assert();
        for command in super::Cli::command().get_subcommands().filter(|c| !c.is_hide_set()) {
            let (name, example) = (command.get_name(), command.get_after_help());
            let example = example.map(ToString::to_string).unwrap_or_default();
            assert!(example.contains(&format!("suftree {name} ")), "{name} has no example");
            assert!(command.get_about().is_some(), "{name} has no summary");
        }
    }
}
