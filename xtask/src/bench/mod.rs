//! The benchmarks: suftree and its peers side by side. docs/benchmarks.md gives the method.

mod answers;
mod chart;
mod peers;
pub mod report;
mod results;
mod scan;
mod session;
mod synthetic;
mod timing;
mod workloads;

use anyhow::{Context, Result, bail, ensure};

use session::{Options, Session};
use workloads::{LARGE, STANDARD, Workload};

/// Runs the workloads that `arguments` name. One that fails does not stop the others.
pub fn run(arguments: &[String]) -> Result<()> {
    let (mut options, mut chosen) = (Options::default(), Vec::<&Workload>::new());
    let mut arguments = arguments.iter();
    while let Some(argument) = arguments.next() {
        let mut value = || arguments.next().with_context(|| format!("{argument} needs a value"));
        match argument.as_str() {
            "-h" | "--help" => {
                println!("{}", usage());
                return Ok(());
            }
            "--ours-only" => options.ours_only = true,
            "--binary" => options.binary = Some(std::path::absolute(value()?)?),
            "--memory" => options.gibibytes = positive(value()?.trim_end_matches('G'))?,
            "--scale" => options.scale = positive(value()?)?,
            "standard" => chosen.extend(STANDARD),
            "large" => chosen.extend(LARGE),
            name => match workloads::all().find(|known| known.name.eq_ignore_ascii_case(name)) {
                Some(workload) => chosen.push(workload),
                None => bail!("there is no workload or option `{name}`\n\n{}", usage()),
            },
        }
    }
    if chosen.is_empty() {
        chosen.extend(STANDARD);
    }
    let mut session = Session::new(options)?;
    let mut failed = Vec::new();
    for workload in chosen {
        println!("{}: {}", workload.name, workload.about);
        if let Err(error) = session.run(workload) {
            eprintln!("{} FAILED: {error:#}", workload.name);
            failed.push(workload.name);
        }
    }
    ensure!(failed.is_empty(), "these workloads failed: {}", failed.join(", "));
    Ok(())
}

fn positive(text: &str) -> Result<f64> {
    let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
    number.with_context(|| format!("`{text}` is not a positive number"))
}

fn usage() -> String {
    let list = |workloads: &[Workload]| -> String {
        workloads.iter().map(|one| format!("\n  {:<15}{}", one.name, one.about)).collect()
    };
    format!(
        "usage: cargo xtask bench [OPTION...] [WORKLOAD... | standard | large]

  --ours-only    skip the peers and record nothing
  --binary FILE  time this suftree command instead of building one
  --memory NG    the memory cap of the synthetic genomes (8G)
  --scale X      multiply the size of every synthetic text by X

standard (the default):{}

large:{}",
        list(STANDARD),
        list(LARGE)
    )
}
