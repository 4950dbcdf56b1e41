//! The project's chores, run as `cargo xtask TASK`.

mod bench;
mod data;
mod dist;
mod fasta;
mod fixtures;
mod install_check;
mod project;

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  data [NAME...]          lay out the benchmark data and print its folder
  bench [WORKLOAD...]     time suftree and its peers; `bench --help` lists the workloads
  report                  write the recorded results into docs/benchmarks.md
  fixtures                write the frozen indexes in fixtures/ and their answers anew
  dist                    make an archive with the command, man pages and completions
  install-check [WAY...]  install by git, package, archive and wheel, and try each
";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (task, rest) =
        arguments.split_first().map_or(("help", &[][..]), |(task, rest)| (task, rest));
    match (task, rest) {
        ("data", names) => data::run(names)?,
        ("bench", arguments) => bench::run(arguments)?,
        ("report", []) => bench::report::run()?,
        ("fixtures", []) => fixtures::run()?,
        ("dist", []) => println!("{}", dist::archive()?.display()),
        ("install-check", ways) => install_check::run(ways)?,
        ("help" | "-h" | "--help", _) => print!("{USAGE}"),
        _ => bail!("there is no task `{}`\n\n{USAGE}", arguments.join(" ")),
    }
    Ok(())
}
