//! Building an index, its size, and checking it.

use anyhow::{Context, Result};

use super::CHRX;
use crate::bench::results::Target::{AtLeast, AtMost};
use crate::bench::results::{Row, bases};
use crate::bench::session::{Built, Session};
use crate::bench::synthetic::{Random, SATELLITE, repeated};
use crate::bench::{answers, peers, timing};
use crate::fasta::{self, Record};
use crate::project::command;

const PARTS: usize = 4;

pub fn chromosome(session: &mut Session) -> Result<()> {
    let (built, genome) = (session.index(CHRX)?, session.data(CHRX)?);
    let ours = Row::timed("build chrX", built.timing);
    if session.goes_on_to_peers(&ours)? {
        let prefix = session.file("peer");
        let (peer, _) = session.time(&peers::mkvtree(&genome, &prefix), "peer.out")?;
        session.record(ours.versus("mkvtree", peer).bar(AtLeast(3.5)))?;
        let (peer, _) =
            session.time(&command!(peers::libraries()?, "libsais", genome), "peer.out")?;
        session.record(ours.versus("libsais", peer).goal(AtLeast(2.0)))?;
        let ropebwt3 =
            |program| command!(program, "build", "-t2", "-R", "-d", "-o", prefix, genome);
        for (name, build) in [
            ("ropebwt3", peers::optional("ropebwt3").map(ropebwt3)),
            ("MUMmer 4", peers::mummer4_save(&genome, &prefix)?),
            ("sufr", peers::optional("sufr").map(|sufr| peers::sufr(&sufr, &genome, &prefix))),
        ] {
            if let Some(build) = build {
                session.record(ours.versus(name, session.time(&build, "peer.out")?.0))?;
            }
        }
    }
    let per_base = peak(&built)? / built.symbols;
    session.record(Row::new("its peak memory a base", per_base, "bytes").bar(AtMost(6.0)))
}

pub fn other_texts(session: &mut Session) -> Result<()> {
    for name in ["strains.fa", "proteins.fa", "english.txt"] {
        let ours = Row::timed(format!("build {name}"), session.index(name)?.timing);
        if session.goes_on_to_peers(&ours)? {
            let libsais = command!(peers::libraries()?, "libsais", session.data(name)?);
            let (peer, _) = session.time(&libsais, "peer.out")?;
            session
                .record(ours.versus("libsais", peer).bar(AtLeast(1.0 / 1.5)).goal(AtLeast(1.0)))?;
        }
    }
    Ok(())
}

pub fn sizes(session: &mut Session) -> Result<()> {
    let size = |name: &str, built: &Built| {
        Row::new(format!("{name}, a symbol"), built.bytes / built.symbols, "bytes")
    };
    for (name, bar) in
        [("strains.fa", Some(7.0)), ("proteins.fa", None), ("english.txt", Some(8.5))]
    {
        let row = size(name, &session.index(name)?);
        session.record(Row { bar: bar.map(AtMost), ..row })?;
    }
    let chromosome = session.index(CHRX)?;
    let ours = size("chrX", &chromosome);
    session.record(ours.clone().bar(AtMost(6.5)).goal(AtMost(5.0)))?;
    if session.options.ours_only {
        return Ok(());
    }
    for (name, index) in [
        ("bowtie (FM-index)", Some(peers::bowtie_index())),
        (
            "GenomeTools (arrays only)",
            peers::optional("gt").map(|gt| peers::genometools_index(&gt)),
        ),
        ("sufr", peers::optional("sufr").map(|sufr| peers::sufr_index(&sufr))),
        ("MUMmer 4 (without the FASTA)", peers::mummer4("-n").map(|_| peers::mummer4_index())),
        ("Vmatch", Some(peers::vmatch_index())),
    ] {
        if let Some(index) = index {
            session.record(ours.versus(name, index?.bytes as f64 / chromosome.symbols))?;
        }
    }
    Ok(())
}

pub fn verify(session: &mut Session) -> Result<()> {
    let built = session.index(CHRX)?;
    let (ours, _) = session.time(&session.suftree("verify", &[&built.path]), "ours.out")?;
    let (cksum, _) = session.time(&command!("cksum", built.path), "peer.out")?;
    session.record(Row::timed("`verify` chrX", ours).versus("cksum", cksum))?;
    let rate = |timing: timing::Timing| built.bytes / timing.seconds / 1e9;
    session.record(Row::new("its rate", rate(ours), "GB/s").bar(AtLeast(rate(cksum).min(2.0))))?;
    let (deep, _) = session.time(&session.suftree("verify --deep", &[&built.path]), "ours.out")?;
    let deep = Row::timed("`verify --deep` chrX", deep);
    session.record(deep.relative_to("the build", built.timing).bar(AtMost(2.0)))
}

pub fn capped(session: &mut Session) -> Result<()> {
    let (mut random, tenth) = (Random(1), session.scaled(7_000_000));
    let array = random.mutated(repeated(SATELLITE, 9 * tenth), 100_000);
    let satellite = session.file("satellite.fa");
    fasta::write(&satellite, &[Record::new("satellite", [random.bases(tenth), array].concat())])?;
    let satellite_name = format!("{}, 90% one satellite,", bases(10 * tenth));
    for (name, input, plain) in [
        ("chrX", session.data(CHRX)?, session.index(CHRX)?),
        (
            &satellite_name,
            satellite.clone(),
            session.build(&satellite, "", session.file("plain.stx"))?,
        ),
    ] {
        let capped = session.build(&input, " --memory 200M", session.file("capped.stx"))?;
        answers::same_bytes(&plain.path, &capped.path)?;
        let row = Row::timed(format!("build {name} under `--memory 200M`"), capped.timing);
        session.record(row.relative_to("no cap, same bytes", plain.timing))?;
        let mebibytes = peak(&capped)? / f64::from(1 << 20);
        session.record(Row::new("its peak memory", mebibytes, "MiB").bar(AtMost(200.0)))?;
    }
    Ok(())
}

pub fn parts(session: &mut Session) -> Result<()> {
    let (plain, genome) = (session.index(CHRX)?, session.data(CHRX)?);
    let (prepared, merged) = (session.file("chrX.prepared"), session.file("merged.stx"));
    let (prepare, _) =
        session.time(&session.suftree("prepare", &[&genome, &"-o", &prepared]), "out")?;
    let mut merge = session.suftree("merge", &[&"-o", &merged]);
    let mut parts = Vec::new();
    for number in 1..=PARTS {
        let part = session.file(&format!("{number}.part"));
        let words = format!("build --part {number}/{PARTS}");
        let build = session.suftree(&words, &[&"--prepared", &prepared, &"-o", &part]);
        parts.push(session.time(&build, "out")?.0);
        merge.arg(part);
    }
    let (merge, _) = session.time(&merge, "out")?;
    answers::same_bytes(&plain.path, &merged)?;
    parts.sort_by(|first, second| second.seconds.total_cmp(&first.seconds));
    let all = parts[1..].iter().fold(parts[0], |sum, &part| sum.then(part));
    for (what, timing) in [
        ("`prepare` chrX".into(), prepare),
        (format!("the slowest of {PARTS} parts"), parts[0]),
        (format!("all {PARTS} parts"), all),
        ("`merge`, to the same bytes".into(), merge),
    ] {
        session.record(Row::timed(what, timing).relative_to("a plain build", plain.timing))?;
    }
    Ok(())
}

pub fn peak(built: &Built) -> Result<f64> {
    Ok(built.timing.peak.context("the build's memory was not measured")? as f64)
}
