//! The project's chores, run as `cargo xtask TASK`.

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  help    print this list
";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.first().map(String::as_str) {
        None | Some("help" | "-h" | "--help") => print!("{USAGE}"),
        Some(other) => bail!("there is no task `{other}`\n\n{USAGE}"),
    }
    Ok(())
}
