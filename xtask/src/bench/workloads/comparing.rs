//! Matches between genomes and repeats within one, against MUMmer, E-MEM, copMEM2 and Vmatch.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::CHRX;
use crate::bench::answers::{self, Answer};
use crate::bench::peers;
use crate::bench::results::Target::AtLeast;
use crate::bench::results::{Row, counted};
use crate::bench::session::Session;
use crate::bench::timing::Timing;
use crate::fasta;
use crate::project::command;

/// A reference and a query.
struct Pair([PathBuf; 2]);

impl Pair {
    fn new(session: &Session, reference: &str, query: &str) -> Result<Self> {
        Ok(Self([session.data(reference)?, session.data(query)?]))
    }

    fn matches(&self, output: &Path) -> Result<Answer> {
        answers::mummer_matches(output, &fasta::read(&self.0[0])?, &fasta::read(&self.0[1])?)
    }

    /// MUMmer 4 from its saved index of chrX. Its answers are not checked: some are known to be wrong.
    fn time_mummer4(&self, session: &Session, flags: &str) -> Result<Option<Timing>> {
        let Some(mut mummer) = peers::mummer4(flags) else { return Ok(None) };
        mummer.arg("-load").arg(peers::mummer4_index()?.prefix).args(&self.0);
        Ok(Some(session.time(&mummer, "peer.out")?.0))
    }
}

fn match_relative(session: &mut Session, mode: &str, length: u32) -> Result<(Pair, Row, Answer)> {
    let (index, pair) = (session.index(CHRX)?.path, Pair::new(session, CHRX, "chrX-relative.fa")?);
    let ours = session.suftree(&format!("match --mode {mode} -l {length}"), &[&index, &pair.0[1]]);
    let (timing, output) = session.time(&ours, "ours.out")?;
    let matches = answers::pairs(&output)?;
    let what = format!("{mode} of {length} or more ({} matches)", counted(matches.len()));
    Ok((pair, Row::timed(what, timing), matches))
}

pub fn maximal_matches(session: &mut Session) -> Result<()> {
    let (pair, ours, matches) = match_relative(session, "mem", 100)?;
    if !session.goes_on_to_peers(&ours)? {
        return Ok(());
    }
    let build = session.index(CHRX)?.timing;
    let with_build = build.then(Timing { seconds: ours.ours, peak: ours.peak });
    let with_build = Row::timed("mem, with the build counted", with_build);
    let mut e_mem = command!("e-mem", "-n", "-b", "-l", "100", "-t", "2");
    let (peer, output) = session.time(e_mem.args(&pair.0), "peer.out")?;
    matches.must_equal(&pair.matches(&output)?, "E-MEM")?;
    session.record(ours.versus("E-MEM", peer).bar(AtLeast(15.0)))?;
    session.record(with_build.versus("E-MEM", peer))?;
    if let Some(program) = peers::optional("copmem2") {
        let output = session.file("copmem2.matches");
        let mut copmem = command!(program, "-b", "-l", "100", "-t", "2", "-o", output);
        let (peer, _) = session.time(copmem.args(&pair.0), "peer.out")?;
        matches.must_equal(&pair.matches(&output)?, "copMEM2")?;
        session.record(ours.versus("copMEM2", peer).goal(AtLeast(20.0)))?;
        session.record(with_build.versus("copMEM2", peer).goal(AtLeast(1.0)))?;
    }
    if let Some(peer) = pair.time_mummer4(session, "-maxmatch -n -b -l 100")? {
        session.record(ours.versus("MUMmer 4", peer))?;
    }
    Ok(())
}

pub fn unique_matches(session: &mut Session) -> Result<()> {
    const FLAGS: &str = "-mumreference -n -b -l 20";
    let (pair, ours, matches) = match_relative(session, "mum-ref", 20)?;
    if session.goes_on_to_peers(&ours)? {
        let mut mummer = command!(peers::mummer3()?);
        let (peer, output) =
            session.time(mummer.args(FLAGS.split(' ')).args(&pair.0), "peer.out")?;
        matches.must_equal(&pair.matches(&output)?, "MUMmer 3")?;
        session.record(ours.versus("MUMmer 3", peer).bar(AtLeast(30.0)))?;
        if let Some(peer) = pair.time_mummer4(session, FLAGS)? {
            session.record(ours.versus("MUMmer 4", peer).goal(AtLeast(20.0)))?;
        }
    }
    Ok(())
}

pub fn mummer(session: &mut Session) -> Result<()> {
    const FLAGS: &str = "-mum -n -b -c";
    let pair = Pair::new(session, "ecoli-k12.fa", "ecoli-536.fa")?;
    let mut ours = session.suftree("mummer", &[]);
    let (ours, output) = session.time(ours.args(FLAGS.split(' ')).args(&pair.0), "ours.out")?;
    let matches = pair.matches(&output)?;
    let ours =
        Row::timed(format!("E. coli MUMs from FASTA ({} matches)", counted(matches.len())), ours);
    if session.goes_on_to_peers(&ours)? {
        let mut mummer = command!(peers::mummer3()?);
        let (peer, output) =
            session.time(mummer.args(FLAGS.split(' ')).args(&pair.0), "peer.out")?;
        matches.must_equal(&pair.matches(&output)?, "MUMmer 3")?;
        session.record(ours.versus("MUMmer 3", peer).bar(AtLeast(12.0)))?;
        if let Some(mut mummer) = peers::mummer4(FLAGS) {
            let (peer, _) = session.time(mummer.args(&pair.0), "peer.out")?;
            session.record(ours.versus("MUMmer 4", peer).goal(AtLeast(15.0)))?;
        }
    }
    Ok(())
}

pub fn repeats(session: &mut Session) -> Result<()> {
    let (index, records) = (session.index(CHRX)?.path, fasta::read(&session.data(CHRX)?)?);
    for (strand, flags, bar, goal) in [("forward", "-d", 2.0, 5.0), ("both", "-d -p", 10.0, 50.0)] {
        let repeats = session.suftree(&format!("repeats -l 100 --strand {strand}"), &[&index]);
        let (mut ours, output) = session.time(&repeats, "ours.out")?;
        let mut pairs = answers::pairs(&output)?;
        if strand == "both" {
            // Vmatch's inverted repeats include palindromes, so their time counts too.
            let palindromes = session.suftree("palindromes -l 100", &[&index]);
            let (more, output) = session.time(&palindromes, "ours.out")?;
            let palindromes = answers::palindromes(&output)?;
            pairs = pairs.lines().chain(palindromes.lines()).map(String::from).collect();
            ours = ours.then(more);
        }
        let what = format!("repeats of 100 or more, {strand} ({} pairs)", counted(pairs.len()));
        let ours = Row::timed(what, ours);
        if session.goes_on_to_peers(&ours)? {
            let mut vmatch = command!("vmatch", "-l", "100");
            vmatch.args(flags.split(' ')).arg(peers::vmatch_index()?.prefix);
            let (peer, output) = session.time(&vmatch, "peer.out")?;
            pairs.must_equal(&answers::vmatch_repeats(&output, &records)?, "Vmatch")?;
            session.record(ours.versus("Vmatch", peer).bar(AtLeast(bar)).goal(AtLeast(goal)))?;
        }
    }
    Ok(())
}
