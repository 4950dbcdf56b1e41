//! The release archive, laid out so that it can be unpacked over a prefix such as `~/.local`.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::project::{self, command};

/// Each shell, and where under `share` it looks for completions.
const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "bash-completion/completions/suftree"),
    ("fish", "fish/vendor_completions.d/suftree.fish"),
    ("zsh", "zsh/site-functions/_suftree"),
];
const DOCUMENTS: [&str; 3] = ["README.md", "LICENSE-APACHE", "LICENSE-MIT"];

/// Makes the archive and returns its path.
pub fn archive() -> Result<PathBuf> {
    let binary = project::release_binary()?;
    let name = format!("suftree-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let stage = tempfile::tempdir()?;
    let top = stage.path().join(&name);
    let [bin, manual, documents] =
        ["bin", "share/man/man1", "share/doc/suftree"].map(|path| top.join(path));
    [&bin, &manual, &documents].into_iter().try_for_each(fs::create_dir_all)?;

    fs::copy(&binary, bin.join(project::binary_name()))?;
    project::run(&mut command!(binary, "manpages", manual))?;
    for (shell, path) in COMPLETIONS {
        let script = project::output(&mut command!(binary, "completions", shell))?;
        project::write(&top.join("share").join(path), script)?;
    }
    for document in DOCUMENTS {
        fs::copy(project::root().join(document), documents.join(document))
            .with_context(|| format!("cannot copy {document}"))?;
    }
    // The program holds this font, for dot plots.
    fs::copy(
        project::root().join("crates/suftree/LICENSE-DEJAVU"),
        documents.join("LICENSE-DEJAVU"),
    )?;
    // The README's links and pictures lead here.
    project::run(&mut command!("cp", "-R", project::root().join("docs"), documents))?;

    let folder = project::target().join("dist");
    fs::create_dir_all(&folder)?;
    let archive = folder.join(format!("{name}.tar.gz"));
    project::run(&mut command!("tar", "-czf", archive, "-C", stage.path(), name))?;
    Ok(archive)
}
