//! Writes the frozen indexes and their recorded answers. Nothing else does: tests only read them.

use anyhow::{Context, Result};

use crate::project::{self, command};

pub fn run() -> Result<()> {
    project::run(&mut project::cargo(&["build", "--locked", "--package", "suftree"]))?;
    let suftree = project::target().join("debug").join(project::binary_name());
    // A text's records are named by the paths as given, so the commands run in the folder.
    let folder = project::root().join("fixtures/format-1");
    for line in project::read_text(&folder.join("builds.txt"))?.lines() {
        let (name, arguments) =
            line.split_once(' ').context("each line of builds.txt needs a name and arguments")?;
        let (index, answers) = (format!("{name}.stx"), format!("{name}.toml"));
        let mut build = command!(suftree, "build", "-o", index);
        project::run(build.args(arguments.split(' ')).current_dir(&folder))?;
        project::run(command!(suftree, "verify", "--deep", index).current_dir(&folder))?;
        project::run(command!(suftree, "check", "--update", index, answers).current_dir(&folder))?;
    }
    Ok(())
}
