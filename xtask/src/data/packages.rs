//! Real sequences, taken out of Debian's packages without installing them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::project::{self, command};

/// Each file's name, its package, and the gzip files under `usr/share` that are joined into it.
const SOURCES: [(&str, &str, &str); 12] = [
    ("chrX.fa", "smalt-examples", "doc/smalt/test/data/hs37chrXtrunc.fa.gz"),
    ("falciparum.fa", "smalt-examples", "doc/smalt/test/data/genome_1.fa.gz"),
    ("knowlesi.fa", "smalt-examples", "doc/smalt/test/data/cigar_ref.fa.gz"),
    ("contigs.fa", "smalt-examples", "doc/smalt/test/data/contigs.fa.gz"),
    ("ecoli-k12.fa", RAGOUT, "doc/ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"),
    ("ecoli-536.fa", "bowtie-examples", "doc/bowtie/examples/genomes/NC_008253.fna.gz"),
    ("pylori-g27.fa", RAGOUT, "doc/ragout/examples/H.Pylori/references/G27.fasta.gz"),
    ("pylori-els37.fa", RAGOUT, "doc/ragout/examples/H.Pylori/references/ELS37.fasta.gz"),
    ("strains.fa", RAGOUT, "doc/ragout/examples/*/references/*.fasta.gz"),
    ("lambda.fa", "bowtie2-examples", "doc/bowtie2/examples/reference/lambda_virus.fa.gz"),
    ("proteins.fa", "mmseqs2-examples", "doc/mmseqs2/example-data/DB.fasta.gz"),
    ("english.txt", "dict-gcide", "dictd/gcide.dict.dz"),
];
const RAGOUT: &str = "ragout-examples";

pub fn names() -> impl Iterator<Item = &'static str> {
    SOURCES.iter().map(|&(name, ..)| name)
}

/// Writes the files `names` to `folder`, downloading each package that they need once.
pub fn fetch(names: &[&str], folder: &Path) -> Result<()> {
    let wanted = || SOURCES.iter().filter(|(name, ..)| names.contains(name));
    for package in wanted().map(|&(_, package, _)| package).collect::<BTreeSet<_>>() {
        let scratch = tempfile::tempdir()?;
        unpack(package, scratch.path())?;
        for (name, _, pattern) in wanted().filter(|source| source.1 == package) {
            let files = expand(scratch.path().join("usr/share"), pattern);
            ensure!(!files.is_empty(), "{name}: the package {package} lacks {pattern}");
            let mut content = Vec::new();
            for file in files {
                let mut gzip = command!("gzip", "-dc");
                let unzipped =
                    gzip.stdin(fs::File::open(&file)?).stderr(Stdio::inherit()).output()?;
                ensure!(unzipped.status.success(), "cannot unzip {}", file.display());
                content.extend(unzipped.stdout);
                if !content.ends_with(b"\n") {
                    content.push(b'\n');
                }
            }
            project::write(&folder.join(name), content)?;
        }
    }
    Ok(())
}

fn unpack(package: &str, folder: &Path) -> Result<()> {
    eprintln!("fetching {package}");
    project::output(command!("apt-get", "-qq", "download", package).current_dir(folder))
        .context("the data comes from Debian's packages; run `apt-get update` once first")?;
    for archive in expand(folder.to_owned(), "*.deb") {
        project::run(&mut command!("dpkg-deb", "--extract", archive, folder))?;
    }
    Ok(())
}

/// The sorted paths under `top` that fit `pattern`, each step of which may start with a `*`.
fn expand(top: PathBuf, pattern: &str) -> Vec<PathBuf> {
    let mut paths = vec![top];
    for step in pattern.split('/') {
        let fits =
            |name: &str| step.strip_prefix('*').map_or(name == step, |end| name.ends_with(end));
        paths = (paths.iter().flat_map(fs::read_dir).flatten().flatten())
            .filter(|entry| fits(&entry.file_name().to_string_lossy()))
            .map(|entry| entry.path())
            .collect();
    }
    paths.sort();
    paths
}
