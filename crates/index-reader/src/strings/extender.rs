//! How far an outside string agrees with the text, in amortized constant time.
//!
//! Short matches are compared word by word. A long one leaves an anchor at each block boundary of
//! the string that it crosses: a place in the text that matches from there on, and how far. A later
//! comparison that reaches an anchor asks the index for the LCE of the two places in the text, and
//! so skips what has been read before. Anchors change the cost of an answer, never the answer.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use index_format::Words;

use super::View;
use crate::flat::Flat;

/// Words of the string from one anchor to the next.
const BLOCK_WORDS: u64 = 32;
/// Words that are compared before anchors come into it.
const DIRECT_WORDS: u64 = 16;

#[derive(Clone, Copy, Default)]
struct Anchor {
    position: u64,
    len: u64,
}

/// A string and what is known of its long matches. Threads share it.
pub(crate) struct Extender<'a> {
    pub view: View<'a>,
    flat: &'a Flat<'a>,
    anchors: Mutex<BTreeMap<u64, Anchor>>,
}

impl<'a> Extender<'a> {
    pub fn new(flat: &'a Flat<'a>, view: View<'a>) -> Self {
        Self { view, flat, anchors: Mutex::default() }
    }

    /// How many symbols from `start` on equal those of the suffix at `position`, up to `limit`.
    /// The first `known` do.
    #[inline(always)]
    pub fn common(&self, start: u64, position: u64, known: u64, limit: u64) -> u64 {
        let limit = limit.min(self.flat.text.suffix_len(position));
        let direct = limit.min(known + DIRECT_WORDS * self.view.per_word());
        let len = self.compare(start, position, known.min(direct), direct);
        if len < direct || len == limit {
            len
        } else {
            self.common_by_anchors(start, position, len, limit)
        }
    }

    /// How many symbols before `end` equal those before `position` in its segment, up to `limit`.
    #[inline(always)]
    pub fn common_before(&self, end: u64, position: u64, limit: u64) -> u64 {
        let text = &self.flat.text;
        let limit = limit.min(position.saturating_sub(text.segment_at(position).start));
        self.view.common_before(end, &text.symbols, position, limit)
    }

    #[inline(always)]
    fn compare(&self, start: u64, position: u64, from: u64, to: u64) -> u64 {
        from + self.view.agreement(
            start + from,
            &self.flat.text.symbols,
            position + from,
            to - from,
        )
    }

    #[inline(never)]
    fn common_by_anchors(&self, start: u64, position: u64, mut len: u64, limit: u64) -> u64 {
        let block = BLOCK_WORDS * self.view.per_word();
        let mut crossed = Vec::new();
        while len < limit {
            let boundary = ((start + len) / block + 1) * block;
            len = self.compare(start, position, len, limit.min(boundary - start));
            if start + len < boundary || len == limit {
                break;
            }
            let anchor = self.anchors().get(&boundary).copied().unwrap_or_default();
            if anchor.len > 0 {
                let shared = self.flat.samples.lce(anchor.position, position + len);
                len = limit.min(len + shared.min(anchor.len));
                if shared < anchor.len {
                    break;
                }
            }
            crossed.push((boundary, anchor.len));
        }
        for (boundary, known) in crossed {
            let offset = boundary - start;
            if len - offset > known {
                self.anchors()
                    .insert(boundary, Anchor { position: position + offset, len: len - offset });
            }
        }
        len
    }

    fn anchors(&self) -> MutexGuard<'_, BTreeMap<u64, Anchor>> {
        self.anchors.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
