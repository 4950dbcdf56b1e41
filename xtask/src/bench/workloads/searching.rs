//! `locate` against bowtie and Vmatch.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use super::CHRX;
use crate::bench::answers::{self, Answer};
use crate::bench::peers;
use crate::bench::results::Target::AtLeast;
use crate::bench::results::{Row, counted};
use crate::bench::session::Session;
use crate::bench::timing::{self, Timing};
use crate::fasta::{self, Record};
use crate::project::command;

/// A timed `locate` on chrX.
struct Located {
    file: PathBuf,
    patterns: Vec<Record>,
    mismatches: u32,
    hits: Answer,
    row: Row,
}

impl Located {
    fn new(
        session: &mut Session,
        set: &str,
        count: usize,
        noun: &str,
        mismatches: u32,
    ) -> Result<Self> {
        let (index, (file, patterns)) = (session.index(CHRX)?.path, session.patterns(set, count)?);
        let locate = session.suftree(&format!("locate -k {mismatches}"), &[&index, &"-f", &file]);
        let (timing, output) = session.time(&locate, "ours.out")?;
        let hits = answers::hits(&output)?;
        let (asked, found) = (counted(patterns.len()), counted(hits.len()));
        let row =
            Row::timed(format!("locate {asked} {noun}, k = {mismatches} ({found} hits)"), timing);
        Ok(Self { file, patterns, mismatches, hits, row })
    }

    fn versus_bowtie(&self, session: &Session) -> Result<Row> {
        let (peer, output) = session.time(&bowtie(&self.file, self.mismatches)?, "peer.out")?;
        self.hits.must_equal(&answers::bowtie_hits(&output, &self.patterns)?, "bowtie")?;
        Ok(self.row.versus("bowtie", peer))
    }
}

fn bowtie(patterns: &Path, mismatches: u32) -> Result<Command> {
    let mut bowtie = command!("bowtie", "-p2", "-f", "-a", "-v", mismatches.to_string());
    bowtie.args(["--suppress", "5,6,7", "-x"]).arg(peers::bowtie_index()?.prefix).arg(patterns);
    Ok(bowtie)
}

fn vmatch(patterns: &Path) -> Result<Command> {
    Ok(command!("vmatch", "-d", "-p", "-complete", "-q", patterns, peers::vmatch_index()?.prefix))
}

/// The time that Vmatch takes to start, find one pattern in chrX and exit, and its hits.
pub fn one_vmatch_search(session: &Session) -> Result<(Timing, Answer)> {
    let ((file, patterns), output) = (session.patterns("exact32.fa", 1)?, session.file("peer.out"));
    let timing = timing::brief(&mut vmatch(&file)?, &output)?;
    Ok((timing, answers::vmatch_hits(&output, &fasta::read(&session.data(CHRX)?)?, &patterns)?))
}

pub fn one_search(session: &mut Session) -> Result<()> {
    let (index, (file, patterns)) = (session.index(CHRX)?.path, session.patterns("exact32.fa", 1)?);
    let output = session.file("ours.out");
    let ours = timing::brief(&mut session.suftree("locate", &[&index, &"-f", &file]), &output)?;
    let (ours, hits) = (Row::timed("start, one search, exit", ours), answers::hits(&output)?);
    if session.goes_on_to_peers(&ours)? {
        let (peer, answer) = one_vmatch_search(session)?;
        hits.must_equal(&answer, "Vmatch")?;
        session.record(ours.versus("Vmatch", peer).bar(AtLeast(1.0 / 1.2)).goal(AtLeast(1.0)))?;
        let (peer, output) = session.time(&bowtie(&file, 0)?, "peer.out")?;
        hits.must_equal(&answers::bowtie_hits(&output, &patterns)?, "bowtie")?;
        session.record(ours.versus("bowtie", peer))?;
        if let Some(mut mummer) = peers::mummer4("-maxmatch -n -b -l 32 -load") {
            mummer.arg(peers::mummer4_index()?.prefix).arg(session.data(CHRX)?).arg(&file);
            session.record(ours.versus("MUMmer 4", session.time(&mummer, "peer.out")?.0))?;
        }
    }
    Ok(())
}

pub fn exact(session: &mut Session) -> Result<()> {
    let ours = Located::new(session, "exact32.fa", 200_000, "32-mers", 0)?;
    if session.goes_on_to_peers(&ours.row)? {
        session.record(ours.versus_bowtie(session)?.bar(AtLeast(10.0)))?;
        let (peer, output) = session.time(&vmatch(&ours.file)?, "peer.out")?;
        let records = fasta::read(&session.data(CHRX)?)?;
        ours.hits
            .must_equal(&answers::vmatch_hits(&output, &records, &ours.patterns)?, "Vmatch")?;
        session.record(ours.row.versus("Vmatch", peer).goal(AtLeast(25.0)))?;
    }
    Ok(())
}

pub fn reads(session: &mut Session) -> Result<()> {
    let ours = Located::new(session, "reads100.fa", 100_000, "reads", 3)?;
    if session.goes_on_to_peers(&ours.row)? {
        session.record(ours.versus_bowtie(session)?.bar(AtLeast(10.0)).goal(AtLeast(50.0)))?;
    }
    Ok(())
}

pub fn guides(session: &mut Session) -> Result<()> {
    let ours = Located::new(session, "guides23.fa", 2_000, "guides", 3)?;
    if session.goes_on_to_peers(&ours.row)? {
        session.record(ours.versus_bowtie(session)?.bar(AtLeast(5.0)).goal(AtLeast(20.0)))?;
    }
    Ok(())
}

/// No peer goes past three mismatches, so each answer is held to the one with a mismatch fewer.
pub fn distant_guides(session: &mut Session) -> Result<()> {
    let mut closer = Located::new(session, "guides23.fa", 2_000, "guides", 3)?.hits;
    for mismatches in [4, 5] {
        let ours = Located::new(session, "guides23.fa", 2_000, "guides", mismatches)?;
        let farthest = format!(" {mismatches}");
        let kept = ours.hits.lines().filter(|hit| !hit.ends_with(&farthest)).map(String::from);
        kept.collect::<Answer>().must_equal(&closer, "the search with a mismatch fewer")?;
        session.record(ours.row)?;
        closer = ours.hits;
    }
    Ok(())
}
