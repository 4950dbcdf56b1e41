//! Synthetic genomes of human size under a memory cap.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::{CHRX, building, library, searching};
use crate::bench::results::Target::{AtLeast, AtMost};
use crate::bench::results::{Row, SECONDS, bases, counted};
use crate::bench::scan::{self, Scan};
use crate::bench::session::Session;
use crate::bench::synthetic::{FastaWriter, Genome, Random};
use crate::bench::{answers, timing};
use crate::fasta::{self, Record};

const SEED: u64 = 13;
const CHROMOSOMES: usize = 24;
/// Patterns drawn for the batch search, and how many of them a scan checks.
const BATCH: usize = 1_000_000;
const CHECKED: usize = 1000;
/// Room for the FASTA file and the index, in bytes a base.
pub const DISK: usize = 9;

pub fn medium_genome(session: &mut Session) -> Result<()> {
    genome(session, session.scaled(700_000_000))
}

pub fn human_sized_genome(session: &mut Session) -> Result<()> {
    genome(session, session.scaled(3_100_000_000))
}

/// The same chromosomes at every call.
fn chromosomes(length: usize) -> impl Iterator<Item = Record> {
    let mut genome = Genome::new(SEED);
    (1..=CHROMOSOMES).map(move |number| {
        Record::new(format!("synthetic{number}"), genome.chromosome(length / CHROMOSOMES))
    })
}

/// Writes the genome, and returns 32-mers drawn from all over it.
fn generate(path: &Path, length: usize) -> Result<Vec<Record>> {
    let (start, mut random) = (Instant::now(), Random(SEED));
    let (mut writer, mut patterns) = (FastaWriter::create(path)?, Vec::new());
    for Record { name, letters } in chromosomes(length) {
        writer.start_record(&name)?;
        writer.append(&letters)?;
        let enough = patterns.len() + BATCH.div_ceil(CHROMOSOMES);
        while patterns.len() < enough.min(BATCH) {
            let piece = &letters[random.within(0..letters.len() - scan::LENGTH)..][..scan::LENGTH];
            if !piece.contains(&b'N') {
                patterns.push(Record::new(format!("p{}", patterns.len()), piece));
            }
        }
    }
    writer.finish()?;
    eprintln!("  generated {} in {:.1?}", bases(length), start.elapsed());
    Ok(patterns)
}

fn genome(session: &mut Session, length: usize) -> Result<()> {
    session.need_disk(DISK * length)?;
    let (chromosome, size, cap) = (session.index(CHRX)?, bases(length), session.options.gibibytes);
    let input = session.file("genome.fa");
    let patterns = generate(&input, length)?;
    let option = format!(" --memory {}M", (cap * 1024.0).round());
    let built = session.build(&input, &option, session.file("genome.stx"))?;
    fs::remove_file(input)?;
    let rare = check_against_scan(session, &built.path, length, &patterns)?;

    session.record(Row::timed(format!("build {size} under `--memory {cap}G`"), built.timing))?;
    let per_base = Row::new("its time a base", built.timing.seconds / built.symbols, SECONDS);
    let per_base = per_base.relative_to("chrX", chromosome.timing.seconds / chromosome.symbols);
    session.record(per_base.bar(AtMost(2.0)).goal(AtMost(1.2)))?;
    let peak = Row::new("its peak memory", building::peak(&built)? / f64::from(1 << 30), "GiB");
    session.record(peak.bar(AtMost(cap)).goal(AtMost(4.0)))?;
    session.record(Row::new("its file", built.bytes / 1e9, "GB"))?;
    session.record(
        Row::new("its file, a base", built.bytes / built.symbols, "bytes").bar(AtMost(7.5)),
    )?;

    let (seconds, counts) = library::batch_count(&built.path, &patterns)?;
    ensure!(!counts.contains(&0), "a pattern from the genome is not found in it");
    let what = format!("count each of {} 32-mers in {size}", counted(counts.len()));
    session.record(Row::new(what, seconds, SECONDS))?;
    // The single searches come last, because they empty the cache.
    let deep = session.suftree("verify --deep", &[&built.path]);
    let deep =
        Row::timed(format!("`verify --deep` {size}"), timing::once(&deep, &session.file("out"))?);
    session.record(deep.relative_to("the build", built.timing).bar(AtMost(2.0)))?;
    single_searches(session, &built.path, &size, &rare)
}

/// Compares counts and hits with a scan, and returns the checked patterns that have few hits.
fn check_against_scan(
    session: &Session,
    index: &Path,
    length: usize,
    patterns: &[Record],
) -> Result<Vec<Record>> {
    let sample: Vec<Record> = patterns.iter().step_by(BATCH / CHECKED).cloned().collect();
    let mut scan = Scan::new(&sample);
    chromosomes(length).for_each(|record| scan.record(&record.name, &record.letters));
    let (file, output) = (session.file("sample.fa"), session.file("sample.out"));
    fasta::write(&file, &sample)?;
    timing::once(&session.suftree("count", &[&index, &"-f", &file]), &output)?;
    answers::columns(&output, &[0, 1])?.must_equal(&scan.counts(), "a scan")?;
    let (rare, hits) = scan.listed();
    fasta::write(&file, &rare)?;
    timing::once(&session.suftree("locate", &[&index, &"-f", &file]), &output)?;
    answers::hits(&output)?.must_equal(&hits, "a scan")?;
    println!(
        "  {} counts and {} hits agree with a scan",
        counted(sample.len()),
        counted(hits.len())
    );
    Ok(rare)
}

fn single_searches(
    session: &mut Session,
    index: &Path,
    size: &str,
    patterns: &[Record],
) -> Result<()> {
    let (file, output) = (session.file("one.fa"), session.file("one.out"));
    let mut locate = session.suftree("locate", &[&index, &"-f", &file]);
    let mut cold = Vec::new();
    for pattern in patterns.chunks(1).take(5) {
        fasta::write(&file, pattern)?;
        timing::chill(index)?;
        cold.push(timing::seconds_of(&mut locate, &output)?);
    }
    let what = |cache| format!("start, one search in {size}, exit; {cache} cache");
    session.record(Row::new(what("cold"), timing::median(cold), SECONDS))?;
    let warm = Row::timed(what("warm"), timing::brief(&mut locate, &output)?);
    if session.goes_on_to_peers(&warm)? {
        let (peer, _) = searching::one_vmatch_search(session)?;
        session.record(warm.versus("Vmatch on chrX", peer).bar(AtLeast(1.0 / 1.2)))?;
    }
    Ok(())
}
