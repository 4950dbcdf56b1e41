//! Finds 32-mers by sliding over the bases, to check searches in genomes that no peer can index.

use std::collections::HashMap;

use super::answers::Answer;
use crate::fasta::{Record, reverse_complement};

pub const LENGTH: usize = 32;
/// A pattern with more hits than this is only counted.
const MOST_LISTED: usize = 1000;
/// The low bits of a window that index the filter.
const FILTER_MASK: u64 = (1 << 20) - 1;

pub struct Scan<'a> {
    patterns: &'a [Record],
    /// For each packed 32-mer, the patterns and strands that spell it.
    wanted: HashMap<u64, Vec<(usize, char)>>,
    filter: Vec<bool>,
    counts: Vec<usize>,
    hits: Vec<Vec<String>>,
}

fn push(window: u64, base: &u8) -> u64 {
    window << 2 | u64::from(base >> 1 & 3)
}

impl<'a> Scan<'a> {
    pub fn new(patterns: &'a [Record]) -> Self {
        let mut wanted = HashMap::<_, Vec<_>>::new();
        let mut filter = vec![false; FILTER_MASK as usize + 1];
        for (number, Record { letters, .. }) in patterns.iter().enumerate() {
            let reverse = reverse_complement(letters);
            let strands = if reverse == *letters { 1 } else { 2 };
            for (bases, strand) in [(letters, '+'), (&reverse, '-')].into_iter().take(strands) {
                let window = bases.iter().fold(0, push);
                wanted.entry(window).or_default().push((number, strand));
                filter[(window & FILTER_MASK) as usize] = true;
            }
        }
        let (counts, hits) = (vec![0; patterns.len()], vec![Vec::new(); patterns.len()]);
        Self { patterns, wanted, filter, counts, hits }
    }

    pub fn record(&mut self, name: &str, bases: &[u8]) {
        let (mut window, mut run) = (0, 0);
        for (at, base) in bases.iter().enumerate() {
            (window, run) = (push(window, base), if *base == b'N' { 0 } else { run + 1 });
            if run < LENGTH || !self.filter[(window & FILTER_MASK) as usize] {
                continue;
            }
            for &(number, strand) in self.wanted.get(&window).into_iter().flatten() {
                self.counts[number] += 1;
                if self.counts[number] <= MOST_LISTED {
                    let (pattern, start) = (&self.patterns[number].name, at + 1 - LENGTH);
                    self.hits[number].push(format!("{pattern} {name} {start} {strand} 0"));
                }
            }
        }
    }

    /// The name and the count of every pattern.
    pub fn counts(&self) -> Answer {
        let counts = self.patterns.iter().zip(&self.counts);
        counts.map(|(pattern, count)| format!("{} {count}", pattern.name)).collect()
    }

    /// The patterns whose hits are all known, and those hits.
    pub fn listed(&self) -> (Vec<Record>, Answer) {
        let rare = || (0..self.patterns.len()).filter(|&number| self.counts[number] <= MOST_LISTED);
        let patterns = rare().map(|number| self.patterns[number].clone()).collect();
        (patterns, rare().flat_map(|number| self.hits[number].clone()).collect())
    }
}
