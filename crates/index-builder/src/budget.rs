//! How much memory each stage takes, and how to spend a cap.

use std::fs;
use std::path::Path;

use index_format::{Metadata, Section};

use crate::sort::{PIECE, bucket_count};
use crate::{Error, Records, Result};

const MIB: u64 = 1 << 20;
/// The program itself, the input's buffers and the allocator's slack.
pub(crate) const PROCESS: u64 = 16 * MIB;
/// The buffers of the sections that are being written, and the tables that locate positions.
const OUTPUT: u64 = 24 * MIB;
/// For each suffix that a thread has in hand: its keys, its groups, and the results in waiting.
const WORK_BYTES: u64 = 112;
/// For each sampled suffix while the sample is sorted and packed, on the worst text.
const SAMPLE_BYTES: u64 = 26;
/// More passes than this would spend most of the time scanning the text.
const MAX_PASSES: u64 = 48;

/// How the sort is to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub threads: usize,
    /// The most suffixes that one pass over the text collects.
    pub pass: u64,
}

/// The peak while `records` become sections: both forms exist, and the hashes and the names' order.
pub(crate) fn to_pack(records: &Records) -> u64 {
    PROCESS + 2 * records.bytes() + 48 * records.len()
}

/// The process and the sections up to `last`, which stay in memory once they are made.
fn resident(metadata: &Metadata, last: Section) -> u64 {
    let sections = Section::span(Section::RecordStarts, last);
    PROCESS + sections.filter_map(|section| metadata.section_bytes(section)).sum::<u64>()
}

/// The memory for writing the tree from sorted suffixes.
pub(crate) fn to_write(metadata: &Metadata) -> u64 {
    resident(metadata, Section::SampleMinima)
        + OUTPUT
        + 8 * metadata.records
        + metadata.leaves / 100
}

/// Plans the sort of `suffixes` suffixes. `packing` is the peak before it, if the sample is
/// still to be sorted.
pub(crate) fn plan(
    metadata: &Metadata,
    suffixes: u64,
    packing: Option<u64>,
    threads: usize,
    allowed: u64,
) -> Result<Plan> {
    let buckets = bucket_count(metadata);
    let thread = WORK_BYTES * PIECE.min(metadata.leaves) + 12 * buckets;
    let writing = to_write(metadata) + 16 * buckets + 4 * MIB;
    let least_pass = (suffixes / MAX_PASSES).max(PIECE).min(suffixes);
    let sampling =
        resident(metadata, Section::BlankChanges) + SAMPLE_BYTES * metadata.sample_slots();
    let earlier = packing.map_or(0, |packing| packing.max(sampling + thread));
    let needed = earlier.max(writing + thread + 4 * least_pass);
    if needed > allowed {
        return Err(Error::Memory { needed, allowed });
    }
    // Threads beyond the first get at most half of what is spare.
    let threads = (threads as u64).min(1 + (allowed - needed) / 2 / thread);
    let room = (allowed - writing - threads * thread) / 4;
    // Even with memory to spare, a few more passes cost less than touching all those pages.
    let pass = room.min((suffixes / 4 + PIECE).max(12 * MIB));
    Ok(Plan { threads: threads as usize, pass })
}

/// The memory that the machine and this process's control groups can still give.
pub(crate) fn available() -> u64 {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let status = read("/proc/self/status".as_ref());
    let machine = field(&read("/proc/meminfo".as_ref()), "MemAvailable:").map(|kib| kib << 10);
    let groups = read("/proc/self/cgroup".as_ref());
    let grouped = group_room(&groups, "/sys/fs/cgroup".as_ref());
    // What this process already holds is counted by the plan, so it counts as available here.
    let held = field(&status, "RssAnon:").map_or(0, |kib| kib << 10);
    machine.into_iter().chain(grouped).min().map_or(u64::MAX, |free| free + held)
}

/// The least room under the limit of any control group that `groups` names or lies in.
fn group_room(groups: &str, root: &Path) -> Option<u64> {
    let rooms = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, used) = match controllers {
            "" => (root.to_path_buf(), "memory.max", "anon "),
            "memory" => (root.join("memory"), "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let room = |folder: &Path| {
            let read = |name| fs::read_to_string(mount.join(folder).join(name)).ok();
            let limit: u64 = read(limit)?.trim().parse().ok()?;
            // The page cache is left out: the kernel gives it up on demand.
            Some(limit.saturating_sub(field(&read("memory.stat")?, used).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(room).min()
    });
    rooms.min()
}

fn field(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_decides() {
        let root = tempfile::tempdir().unwrap();
        for (folder, limit, used) in [("job", "1000", 300), ("job/step", "max", 100)] {
            let folder = root.path().join(folder);
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join("memory.max"), limit).unwrap();
            fs::write(folder.join("memory.stat"), format!("anon {used}\nfile 600\n")).unwrap();
        }
        assert_eq!(group_room("0::/job/step\n", root.path()), Some(700));
        assert_eq!(group_room("0::/other\n", root.path()), None);
    }
}
