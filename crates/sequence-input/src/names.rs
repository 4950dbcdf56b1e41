//! Makes names unique: later records of one name become `NAME~2`, `NAME~3`.
//!
//! Names are remembered as 96-bit hashes under a random seed, whatever their length. Among a
//! hundred million names the chance that two collide is below 10^-13.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher, RandomState};

use twox_hash::XxHash3_128;

use crate::error::quote;
use crate::notice::{NoticeKind, Notices};

/// Tables grow one at a time, so growing never holds two copies of them all.
const SHARDS: usize = 64;

type Prehashed = BuildHasherDefault<PassThrough>;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Fingerprint([u32; 3]);

impl Hash for Fingerprint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.0[0]) << 32 | u64::from(self.0[1]));
    }
}

#[derive(Default)]
struct PassThrough(u64);

impl Hasher for PassThrough {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().fold(self.0, |state, &byte| state.rotate_left(8) ^ u64::from(byte));
    }

    fn write_u64(&mut self, hash: u64) {
        self.0 = hash;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub(crate) struct Names {
    seed: u64,
    /// How many names are remembered now, and after how many they are all forgotten.
    count: u64,
    window: u64,
    /// While names ascend, as `read9`, `read10` do, none can repeat. Listing them saves the cache
    /// miss of a table, which costs more than parsing a short record.
    ascending: Vec<Fingerprint>,
    last_key: (usize, u64),
    last: Vec<u8>,
    /// Empty until a name is out of order.
    shards: Vec<HashSet<Fingerprint, Prehashed>>,
    /// The last number given to each repeated name, which keeps many equal names linear.
    copies: HashMap<Fingerprint, u64, Prehashed>,
}

impl Names {
    pub fn new() -> Self {
        Self::within(u64::MAX)
    }

    /// Takes bounded memory, by making names unique only within each run of `window` of them.
    pub fn within(window: u64) -> Self {
        Self {
            count: 0,
            window,
            seed: RandomState::new().hash_one(0u8),
            ascending: Vec::new(),
            last_key: (0, 0),
            last: Vec::new(),
            shards: Vec::new(),
            copies: HashMap::default(),
        }
    }

    #[inline]
    pub fn make_unique(&mut self, name: &mut Vec<u8>, file: &str, notices: &mut Notices) {
        if !self.add(name) {
            self.rename(name, file, notices);
        }
    }

    /// Remembers `name`. False if it is known already.
    #[inline(always)]
    pub fn add(&mut self, name: &[u8]) -> bool {
        if self.count >= self.window {
            *self = Self::within(self.window);
        }
        let print = self.fingerprint(name);
        if self.shards.is_empty() && self.ascends(name) {
            self.count += 1;
            self.ascending.push(print);
            return true;
        }
        self.insert(print)
    }

    /// Whether `name` follows the last one by length and then by bytes. It becomes the last.
    #[inline(always)]
    fn ascends(&mut self, name: &[u8]) -> bool {
        // A short name is compared as one number, which spares two calls into the C library.
        let number = match (name.first_chunk(), name.last_chunk()) {
            (Some(&first), Some(&last)) if name.len() <= 8 => {
                u64::from(u32::from_be_bytes(first)) << 32 | u64::from(u32::from_be_bytes(last))
            }
            _ => 0,
        };
        let key = (name.len(), number);
        let before = std::mem::replace(&mut self.last_key, key);
        if number != 0 {
            return key > before;
        }
        let ascends = key > before || (key == before && name > &self.last[..]);
        self.last.clear();
        self.last.extend_from_slice(name);
        ascends
    }

    #[inline]
    fn fingerprint(&self, name: &[u8]) -> Fingerprint {
        let hash = XxHash3_128::oneshot_with_seed(self.seed, name);
        Fingerprint([hash as u32, (hash >> 32) as u32, (hash >> 64) as u32])
    }

    fn insert(&mut self, print: Fingerprint) -> bool {
        let shard = |print: Fingerprint| print.0[2] as usize % SHARDS;
        if self.shards.is_empty() {
            self.shards.resize_with(SHARDS, HashSet::default);
            for earlier in std::mem::take(&mut self.ascending) {
                self.shards[shard(earlier)].insert(earlier);
            }
        }
        let is_new = self.shards[shard(print)].insert(print);
        self.count += u64::from(is_new);
        is_new
    }

    fn rename(&mut self, name: &mut Vec<u8>, file: &str, notices: &mut Notices) {
        let print = self.fingerprint(name);
        let length = name.len();
        let mut number = self.copies.get(&print).copied().unwrap_or(1);
        loop {
            number += 1;
            name.truncate(length);
            name.push(b'~');
            push_number(name, number);
            if self.insert(self.fingerprint(name)) {
                break;
            }
        }
        self.copies.insert(print, number);
        notices.give(NoticeKind::DuplicateName, file, || {
            let (old, new) = (quote(&name[..length]), quote(name));
            format!("the name {old} occurs again; all are kept, and repeats are named like {new}")
        });
    }
}

pub(crate) fn push_number(name: &mut Vec<u8>, mut number: u64) {
    let start = name.len();
    loop {
        name.push(b'0' + (number % 10) as u8);
        number /= 10;
        if number == 0 {
            break;
        }
    }
    name[start..].reverse();
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_forgotten_after_each_window() {
        let (mut names, mut notices) = (Names::within(3), Notices::default());
        let unique = ["b", "a", "b", "b", "a", "a"].map(|name| {
            let mut name = name.as_bytes().to_vec();
            names.make_unique(&mut name, "list", &mut notices);
            String::from_utf8(name).unwrap()
        });
        assert_eq!(unique, ["b", "a", "b~2", "b", "a", "a~2"]);
    }
}
