//! The digest and the records' MD5s, worked out afresh from the letters.

use std::ops::Range;

use index_format::{RecordTable, Section, Sections, Spelling};
use md5::Md5;
use sha2::{Digest, Sha256};

use super::{Proof, fault};
use crate::index::IndexFile;
use crate::parallel::in_order;

/// A task takes records until it has this many symbols or records.
const BATCH: u64 = 1 << 18;

enum Task {
    Digest,
    Md5s(Range<u64>),
}

pub(super) fn prove(file: &IndexFile, threads: usize) -> Proof {
    let (records, starts) = (file.metadata().records, file.array(Section::RecordStarts));
    let mut next = 0;
    let batches = std::iter::from_fn(|| {
        let (first, last) = (next, records.min(next + BATCH));
        next = starts.partition_point(first + 1, last, |start| start < starts.get(first) + BATCH);
        (first < records).then_some(Task::Md5s(first..next))
    });
    let (mut wrong_digest, mut wrong_record) = (false, None);
    let table = RecordTable::new(file);
    let first_wrong = |task| match task {
        Task::Digest => (digest(file) != file.metadata().digest, None),
        Task::Md5s(mut records) => {
            let spelling = Spelling::new(file);
            let extent = |record| starts.get(record)..starts.get(record + 1);
            (false, records.find(|&r| table.md5(r) != Some(md5(&spelling, extent(r)))))
        }
    };
    let tasks = std::iter::once(Task::Digest).chain(batches);
    in_order(
        threads,
        tasks,
        |task, sink| sink.send(first_wrong(task)),
        |(digest, record)| {
            (wrong_digest, wrong_record) = (wrong_digest || digest, wrong_record.or(record));
            Proof::Ok(())
        },
    )?;

    // Two hashes that disagree with the letters blame the letters, and one blames itself.
    let name = wrong_record.map(|record| table.name(record).unwrap_or_default().escape_ascii());
    match (wrong_digest, name) {
        (false, None) => Ok(()),
        (false, Some(name)) => Err(fault(
            Section::RecordMd5,
            format_args!("the MD5 of record `{name}` is not that of its letters"),
        )),
        (true, Some(name)) => Err(fault(
            Section::Text,
            format_args!("the letters of record `{name}` match neither its MD5 nor the digest"),
        )),
        (true, None) => Err(fault(
            Section::Metadata,
            "the digest is not that of the records: it, a name or a letter's case has changed",
        )),
    }
}

fn digest(file: &IndexFile) -> [u8; 32] {
    let (table, spelling) = (RecordTable::new(file), Spelling::new(file));
    let mut hash = Sha256::new_with_prefix(format!("{}\n", file.metadata().alphabet));
    for record in 0..file.metadata().records {
        let name = table.name(record).unwrap_or_default();
        let extent = table.extent(record).unwrap_or_default();
        let [name_len, len] = [name.len() as u64, extent.end - extent.start].map(u64::to_le_bytes);
        [&name_len, name, &len].iter().for_each(|field| hash.update(field));
        spelling.for_each_piece(extent, |letters| hash.update(letters));
    }
    hash.finalize().into()
}

/// As in SAM: of the characters from `!` to `~`, in upper case.
fn md5(spelling: &Spelling<'_>, extent: Range<u64>) -> [u8; 16] {
    let mut hash = Md5::new();
    spelling.for_each_piece(extent, |letters| {
        letters.make_ascii_uppercase();
        letters.split(|letter| !(b'!'..=b'~').contains(letter)).for_each(|run| hash.update(run));
    });
    hash.finalize().into()
}
