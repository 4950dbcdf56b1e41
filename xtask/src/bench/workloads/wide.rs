//! One record longer than 2^32, with sequences planted where 32 bits cannot reach.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, ensure};

use super::large::DISK;
use crate::bench::answers::{self, Answer};
use crate::bench::results::{Row, counted};
use crate::bench::session::Session;
use crate::bench::synthetic::{FastaWriter, Random};
use crate::bench::timing;
use crate::fasta::{self, Record};
use crate::project;

const RECORD: &str = "wide";
const PLANT: usize = 200;
/// The record is made this many symbols at a time.
const STRETCH: usize = 1 << 20;

/// A sequence and the two starts that it is planted at.
struct Plant {
    sequence: Record,
    starts: [usize; 2],
}

/// Bases in one stretch of 64 and around the plants, so that the build takes seconds.
pub fn sparse(session: &mut Session) -> Result<()> {
    run(session, 64)
}

/// Bases throughout, so that the leaves' ranks pass 2^32 too.
pub fn dense(session: &mut Session) -> Result<()> {
    run(session, 1)
}

fn run(session: &mut Session, one_stretch_in: usize) -> Result<()> {
    let border = session.scaled(1 << 32);
    let length = border + 8 * STRETCH;
    session.need_disk(2 * length + (DISK - 1) * length / one_stretch_in)?;
    let mut random = Random(32);
    let plants = [
        ("far_apart", [1000, border + 5000]),
        ("across", [border - PLANT / 2, border + STRETCH]),
        ("beyond", [border + 3 * STRETCH, length - PLANT - 1]),
    ]
    .map(|(name, starts)| Plant { sequence: Record::new(name, random.bases(PLANT)), starts });
    let input = session.file("wide.fa");
    generate(&input, length, &plants, |stretch| {
        stretch % one_stretch_in == 0 || stretch + 1 >= border / STRETCH
    })?;
    let built = session.build(&input, " --memory 12G", session.file("wide.stx"))?;
    check(session, &built.path, &plants)?;
    let leaves = index_reader::Index::open(&built.path)?.leaf_count() as usize;
    let what = format!(
        "build one record of {} symbols, {} of them bases",
        counted(length),
        counted(leaves)
    );
    session.record(Row::timed(what, built.timing))?;
    session.record(Row::new("its file", built.bytes / 1e9, "GB"))
}

fn generate(
    path: &Path,
    length: usize,
    plants: &[Plant],
    has_bases: impl Fn(usize) -> bool,
) -> Result<()> {
    let (mut writer, mut random) = (FastaWriter::create(path)?, Random(1));
    writer.start_record(RECORD)?;
    for from in (0..length).step_by(STRETCH) {
        let size = STRETCH.min(length - from);
        let mut bases =
            if has_bases(from / STRETCH) { random.bases(size) } else { vec![b'N'; size] };
        for Plant { sequence, starts } in plants {
            // The base after each copy differs, which fixes their common extension.
            for (&start, after) in starts.iter().zip(b"AC") {
                for (at, &base) in (start..).zip(sequence.letters.iter().chain([after])) {
                    if (from..from + size).contains(&at) {
                        bases[at - from] = base;
                    }
                }
            }
        }
        writer.append(&bases)?;
    }
    writer.finish()
}

fn check(session: &Session, index: &Path, plants: &[Plant]) -> Result<()> {
    let (file, output) = (session.file("plant.fa"), session.file("plant.out"));
    let ask = |words: &str, operands: &[&dyn AsRef<OsStr>]| {
        timing::once(session.suftree(words, &[&index]).args(operands), &output).map(|_| &output)
    };
    for Plant { sequence, starts } in plants {
        let name = &sequence.name;
        let at_each = |row: &dyn Fn(&usize) -> String| starts.iter().map(row).collect::<Answer>();
        fasta::write(&file, std::slice::from_ref(sequence))?;
        let hits = at_each(&|start| format!("{name} {RECORD} {start} + 0"));
        answers::hits(ask("locate", &[&"-f", &file])?)?.must_equal(&hits, "the plan")?;
        let matches = at_each(&|start| format!("{RECORD} {start} {name} 0 + {PLANT}"));
        answers::pairs(ask("match -l 100", &[&file])?)?.must_equal(&matches, "the plan")?;
        let [first, second] = starts.map(|start| start.to_string());
        let extension = answers::columns(ask("lce", &[&RECORD, &first, &RECORD, &second])?, &[4])?;
        extension.must_equal(&Answer::from_iter([PLANT.to_string()]), "the plan")?;
        for start in starts {
            let region = format!("{RECORD}:{}-{}", start + 1, start + PLANT);
            let letters: String =
                project::read_text(ask("extract", &[&region])?)?.lines().skip(1).collect();
            ensure!(letters.as_bytes() == sequence.letters, "`extract {region}` gives {letters}");
        }
    }
    println!("  locate, match, lce and extract find all {} planted copies", 2 * plants.len());
    Ok(())
}
