//! The longest palindrome around each centre: one extension of the text against its mirror image.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use index_format::Words;

use super::min_length;
use crate::flat::Flat;
use crate::parallel::{Flow, Rows, blocks, gather, rows_in_order};
use crate::strings::{Extender, View};
use crate::{Error, Index, Result, Span};

/// Centres in one thread's unit of work.
const TASK: u64 = 1 << 18;

/// A search for palindromes, and its options. From [`Index::palindromes`].
///
/// On DNA a palindrome equals its reverse complement; on the other alphabets, its reverse. They
/// come in the order of their centres.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("site.stx");
/// # let mut records = index_builder::Records::new(index_builder::Alphabet::Dna);
/// # records.push("EcoRI", "AAGAATTCAA")?;
/// # index_builder::Builder::new().build(records, &path)?;
/// # let index = index_reader::Index::open(&path)?;
/// let site = index.palindromes().min_length(6).find()?[0];
/// assert_eq!((site.start, site.end), (2, 8));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Palindromes<'a> {
    index: &'a Index,
    min_length: Option<u64>,
    mirror: bool,
    longest: bool,
    threads: usize,
}

impl Index {
    /// The longest palindrome around each centre, if it has at least 20 symbols, on one thread, to
    /// be refined by its options.
    pub fn palindromes(&self) -> Palindromes<'_> {
        Palindromes { index: self, min_length: None, mirror: false, longest: false, threads: 1 }
    }
}

impl Palindromes<'_> {
    /// The least length: 20 unless set, or 1 with [`longest`](Self::longest).
    pub fn min_length(mut self, length: u64) -> Self {
        self.min_length = Some(length);
        self
    }

    /// On DNA, seeks stretches that equal their plain reverse, of odd length too.
    pub fn mirror(mut self, mirror: bool) -> Self {
        self.mirror = mirror;
        self
    }

    /// Keeps only the longest.
    pub fn longest(mut self, only: bool) -> Self {
        self.longest = only;
        self
    }

    /// The number of threads; 0 for all cores.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// All the palindromes.
    pub fn find(&self) -> Result<Vec<Span>> {
        gather(|keep| self.for_each(keep))
    }

    /// Calls `visit` for each palindrome, in near-linear time. An error from `visit` ends the work.
    pub fn for_each<E: From<Error>>(
        &self,
        visit: impl FnMut(Span) -> Result<(), E>,
    ) -> Result<(), E> {
        let flat = self.index.flat();
        let (symbols, len) = (flat.text.symbols, flat.text.len());
        let mirror = self.mirror || !flat.is_dna();
        let image = if mirror {
            View::mirrored(symbols, len)
        } else {
            View::reverse_complement(symbols, len)
        };
        let finder = Finder { flat, image: Extender::new(flat, image), odd_too: mirror };
        let least = AtomicU64::new(min_length(self.min_length, self.longest));
        if self.longest {
            let raise = |centres, _: &mut Rows<'_, ()>| {
                finder.around(centres, least.load(Relaxed) + 1, &mut |_, len| {
                    least.fetch_max(len, Relaxed);
                    Flow::Continue(())
                })
            };
            rows_in_order(flat, self.threads, blocks(len, TASK), raise, |()| Ok::<_, Error>(()))?;
        }
        let work = |centres, rows: &mut Rows<'_, Span>| {
            finder.around(centres, least.load(Relaxed), &mut |start, len| {
                rows.push(flat.span(start, len))
            })
        };
        rows_in_order(flat, self.threads, blocks(len, TASK), work, visit)
    }
}

struct Finder<'a> {
    flat: &'a Flat<'a>,
    image: Extender<'a>,
    odd_too: bool,
}

impl Finder<'_> {
    /// Reports the start and the length of each palindrome centred just before or on `centres`.
    fn around(
        &self,
        centres: Range<u64>,
        min_len: u64,
        report: &mut dyn FnMut(u64, u64) -> Flow,
    ) -> Flow {
        let (text, image) = (&self.flat.text, &self.image.view);
        // Most centres fail on the first word of their arms.
        let head_bits = (min_len / 2).min(image.per_word()) << image.log_bits();
        let head = !u64::MAX.unbounded_shr(head_bits as u32);
        for segment in text.segments_in(centres.start, centres.end) {
            for centre in segment.start.max(centres.start)..segment.end.min(centres.end) {
                let left = text.len() - centre;
                let left_arm = image.word(left);
                for odd in 0..1 + u64::from(self.odd_too) {
                    if (left_arm ^ text.symbols.word(centre + odd)) & head != 0 {
                        continue;
                    }
                    let limit = (centre - segment.start).min(segment.end - centre - odd);
                    let radius = self.image.common(left, centre + odd, 0, limit);
                    if 2 * radius + odd >= min_len {
                        report(centre - radius, 2 * radius + odd)?;
                    }
                }
            }
        }
        Flow::Continue(())
    }
}
