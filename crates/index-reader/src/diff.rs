//! How the records of two indexes differ.

use std::collections::HashMap;
use std::hash::Hash;

use crate::{Index, Record, Result};

/// The letters that are compared at a time.
const PIECE: u64 = 1 << 16;

/// What became of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChangeKind {
    /// Only the old index has it.
    Removed,
    /// Only the new index has it.
    Added,
    /// Its name is gone, and a new name has its length and MD5.
    Renamed,
    /// It is among the fewest records that must move to turn the old order into the new.
    Reordered,
    /// Its letters differ, if only in case.
    Changed,
    /// Its description differs.
    Described,
}

/// One difference between two indexes. From [`Index::diff`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Change<'a> {
    /// What differs.
    pub kind: ChangeKind,
    /// The record in the old index, unless it was added.
    pub old: Option<Record<'a>>,
    /// The record in the new index, unless it was removed.
    pub new: Option<Record<'a>>,
    /// For [`ChangeKind::Changed`], the first position that differs or that only one record has.
    pub position: Option<u64>,
}

impl Index {
    /// The changes that turn this index's records into those of `new`: the removals, then the rest
    /// in the new order. Records are paired by name, and those left over by content. One record
    /// can have several changes. It reads both texts once.
    ///
    /// ```
    /// # use index_builder::{Alphabet, Builder, Records};
    /// # use index_reader::{ChangeKind, Index};
    /// # let index_of = |letters| {
    /// #     let mut records = Records::new(Alphabet::Dna);
    /// #     records.push("chr1", letters).unwrap();
    /// #     Index::from_bytes(Builder::new().build_in_memory(records).unwrap()).unwrap()
    /// # };
    /// let (old, new) = (index_of("GATTACA"), index_of("GATCACA"));
    /// let changes = old.diff(&new)?;
    /// assert_eq!((changes[0].kind, changes[0].position), (ChangeKind::Changed, Some(3)));
    /// # Ok::<(), index_reader::Error>(())
    /// ```
    pub fn diff<'a>(&'a self, new: &'a Index) -> Result<Vec<Change<'a>>> {
        let mut unpaired: Vec<Record<'a>> = self.records().collect();
        let mut partners = vec![None; new.record_count()];
        pair(&mut unpaired, new, &mut partners, |record| record.name());
        pair(&mut unpaired, new, &mut partners, |record| (record.len(), record.md5()));
        let in_place = longest_ascending(&partners);

        let change = |kind, old, new| Change { kind, old, new, position: None };
        let removed = unpaired.into_iter().map(|old| change(ChangeKind::Removed, Some(old), None));
        let mut changes: Vec<_> = removed.collect();
        for (record, (partner, in_place)) in new.records().zip(partners.into_iter().zip(in_place)) {
            let Some(old) = partner else {
                changes.push(change(ChangeKind::Added, None, Some(record)));
                continue;
            };
            let position = first_difference(old, record)?;
            let kinds = [
                (ChangeKind::Renamed, old.name() != record.name()),
                (ChangeKind::Reordered, !in_place),
                (ChangeKind::Changed, position.is_some()),
                (ChangeKind::Described, old.description() != record.description()),
            ];
            changes.extend(kinds.into_iter().filter(|&(_, holds)| holds).map(|(kind, _)| Change {
                position: position.filter(|_| kind == ChangeKind::Changed),
                ..change(kind, Some(old), Some(record))
            }));
        }
        self.check_damage().and(new.check_damage()).map(|()| changes)
    }
}

/// Gives each record of `new` without a partner the first of the `unpaired` with the same key.
fn pair<'a, Key: Hash + Eq>(
    unpaired: &mut Vec<Record<'a>>,
    new: &'a Index,
    partners: &mut [Option<Record<'a>>],
    key: impl Fn(&Record<'a>) -> Key,
) {
    let mut waiting: HashMap<Key, Vec<Record<'a>>> = HashMap::new();
    unpaired.drain(..).rev().for_each(|old| waiting.entry(key(&old)).or_default().push(old));
    for (record, partner) in new.records().zip(partners).filter(|(_, partner)| partner.is_none()) {
        *partner = waiting.get_mut(&key(&record)).and_then(Vec::pop);
    }
    unpaired.extend(waiting.into_values().flatten());
    unpaired.sort_unstable_by_key(Record::number);
}

/// Marks a longest subsequence of the partners whose numbers ascend, by patience sorting.
fn longest_ascending(partners: &[Option<Record<'_>>]) -> Vec<bool> {
    // For each length, the least number that ends such a subsequence, and its place.
    let mut ends: Vec<(usize, usize)> = Vec::new();
    let mut before = vec![None; partners.len()];
    for (place, partner) in partners.iter().enumerate() {
        let Some(number) = partner.map(|record| record.number()) else { continue };
        let len = ends.partition_point(|&(end, _)| end < number);
        before[place] = ends[..len].last().map(|&(_, place)| place);
        match ends.get_mut(len) {
            Some(end) => *end = (number, place),
            None => ends.push((number, place)),
        }
    }
    let mut marked = vec![false; partners.len()];
    let last = ends.last().map(|&(_, place)| place);
    std::iter::successors(last, |&place| before[place]).for_each(|place| marked[place] = true);
    marked
}

fn first_difference(old: Record<'_>, new: Record<'_>) -> Result<Option<u64>> {
    let shorter = old.len().min(new.len());
    for range in crate::parallel::blocks(shorter, PIECE) {
        let (a, b) = (old.extract(range.clone())?, new.extract(range.clone())?);
        if a != b {
            let same = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
            return Ok(Some(range.start + same as u64));
        }
    }
    Ok((old.len() != new.len()).then_some(shorter))
}
