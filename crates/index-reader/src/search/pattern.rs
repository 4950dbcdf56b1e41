//! A pattern with sets of letters and a budget, and its comparison with the text by words.

use index_format::{BLANK, Symbols, Text, Words};

use super::Ambiguous;
use super::answers::Rules;
use crate::Strand;
use crate::flat::Flat;
use crate::strings::{Extender, View};

const LOW_BITS: u64 = u64::MAX / 3;
const ONES: u64 = u64::MAX / 255;
/// With more words than this left, a word without a mismatch starts a jump to the next one.
const JUMP_WORDS: usize = 16;

/// The symbols that one position of a pattern accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Accepts {
    /// A bit for each base.
    Bases(u8),
    One(u8),
    /// Any byte symbol: the mismatch is already paid for.
    Any,
}

impl Accepts {
    #[inline(always)]
    pub fn has(self, symbol: u8) -> bool {
        match self {
            Self::Bases(set) => set >> (symbol & 3) & 1 != 0,
            Self::One(only) => symbol == only,
            Self::Any => true,
        }
    }

    /// How many symbols it accepts, of `radix`.
    #[inline(always)]
    pub fn count(self, radix: u64) -> u64 {
        match self {
            Self::Bases(set) => 0x4332_3221_3221_2110 >> (4 * set) & 7,
            Self::One(_) => 1,
            Self::Any => radix,
        }
    }

    /// One symbol that it accepts.
    #[inline(always)]
    pub fn example(self) -> u8 {
        match self {
            Self::Bases(set) => set.trailing_zeros() as u8,
            Self::One(only) => only,
            Self::Any => 0,
        }
    }
}

/// The bases of each IUPAC code, A in the lowest bit; none for another letter.
static IUPAC: [u8; 256] = {
    let (codes, mut table) = (b"ACMGRSVTWYHKDBN", [0; 256]);
    let mut set = 1;
    while set <= codes.len() {
        table[codes[set - 1] as usize] = set as u8;
        table[codes[set - 1].to_ascii_lowercase() as usize] = set as u8;
        set += 1;
    }
    table[b'U' as usize] = 8;
    table[b'u' as usize] = 8;
    table
};

fn complement(set: u8) -> u8 {
    set.reverse_bits() >> 4
}

/// A pattern as it reads on one strand.
pub(super) struct Oriented {
    pub strand: Strand,
    pub accepts: Vec<Accepts>,
    /// For each word of DNA and each base, the low bit of each position that refuses the base. For
    /// each word of bytes, the symbols and then the high bit of each position that counts.
    masks: Vec<[u64; 4]>,
    /// One accepted string, packed; only for a pattern that is long enough to jump in.
    example: Vec<u8>,
}

pub(super) struct Pattern {
    pub len: u64,
    /// The strands to search; none if the pattern cannot have a hit.
    pub strands: Vec<Oriented>,
    /// Whether each position accepts exactly one symbol.
    pub plain: bool,
    /// The letters that match nothing. They accept everything from here on.
    pub certain_mismatches: u32,
    /// The mismatches that are allowed beyond those.
    pub budget: u32,
}

impl Pattern {
    pub fn new(flat: &Flat<'_>, rules: &Rules, letters: &[u8]) -> Self {
        let (mut certain, mut plain) = (0u64, true);
        let mut accepts_of = |&letter: &u8| {
            let (set, symbol) = (IUPAC[usize::from(letter)], flat.symbol_of[usize::from(letter)]);
            if symbol != BLANK {
                return if flat.is_dna() {
                    Accepts::Bases(set)
                } else {
                    Accepts::One(symbol as u8)
                };
            }
            plain = false;
            if flat.is_dna() && set != 0 && rules.ambiguous == Ambiguous::Set {
                return Accepts::Bases(set);
            }
            certain += 1;
            if flat.is_dna() { Accepts::Bases(15) } else { Accepts::Any }
        };
        let forward: Vec<Accepts> = letters.iter().map(&mut accepts_of).collect();
        let mut strands = Vec::new();
        if certain <= rules.mismatches.into()
            && (1..=flat.leaf_count()).contains(&(letters.len() as u64))
        {
            let sets = letters.iter().map(|&letter| IUPAC[usize::from(letter)]);
            let once =
                rules.strands.has(Strand::Reverse) && sets.clone().eq(sets.rev().map(complement));
            let reverse = (rules.strands.has(Strand::Reverse) && !once).then(|| {
                let flip = |accepts: &Accepts| match *accepts {
                    Accepts::Bases(set) => Accepts::Bases(complement(set)),
                    other => other,
                };
                Oriented::new(flat, Strand::Reverse, forward.iter().rev().map(flip).collect())
            });
            if once || rules.strands.has(Strand::Forward) {
                strands.push(Oriented::new(flat, Strand::Forward, forward));
            }
            strands.extend(reverse);
        }
        let certain_mismatches = certain.min(rules.mismatches.into()) as u32;
        let budget = rules.mismatches - certain_mismatches;
        Self { len: letters.len() as u64, strands, plain, certain_mismatches, budget }
    }
}

impl Oriented {
    fn new(flat: &Flat<'_>, strand: Strand, accepts: Vec<Accepts>) -> Self {
        let log_bits = flat.text.symbols.log_bits();
        let words = accepts.chunks(64 >> log_bits);
        let shift = |i: usize| 64 - ((i + 1) << log_bits);
        let masks_of = |word: &[Accepts]| {
            let mut masks = [0; 4];
            for (i, accepts) in word.iter().enumerate() {
                let bits = match *accepts {
                    Accepts::Bases(set) => [0, 1, 2, 3].map(|base| !set >> base & 1),
                    Accepts::One(symbol) => [symbol, 0x80, 0, 0],
                    Accepts::Any => [0; 4],
                };
                masks = std::array::from_fn(|m| masks[m] | u64::from(bits[m]) << shift(i));
            }
            masks
        };
        let masks: Vec<_> = words.clone().map(masks_of).collect();
        let mut example = Vec::new();
        if masks.len() > JUMP_WORDS {
            let pack = |word: &[Accepts]| {
                word.iter()
                    .enumerate()
                    .map(|(i, a)| u64::from(a.example()) << shift(i))
                    .sum::<u64>()
            };
            example.extend(words.map(pack).chain([0, 0]).flat_map(u64::to_be_bytes));
        }
        Self { strand, accepts, masks, example }
    }
}

/// Counts a pattern's mismatches at any position of the text.
///
/// It compares a word at a time and stops when the budget is spent. A long pattern jumps from one
/// mismatch to the next in amortized constant time, so a position costs O(k) on any text.
pub(super) struct Verifier<'a> {
    pub pattern: &'a Pattern,
    text: Symbols<'a>,
    segments: &'a Text<'a>,
    examples: [Extender<'a>; 2],
}

impl<'a> Verifier<'a> {
    pub fn new(flat: &'a Flat<'a>, pattern: &'a Pattern) -> Self {
        let text = flat.text.symbols;
        let examples = [0, 1].map(|side| {
            let bytes = pattern.strands.get(side).map_or(&[][..], |oriented| &oriented.example);
            Extender::new(flat, View::forward(Symbols::new(bytes, text.log_bits())))
        });
        Self { pattern, text, segments: &flat.text, examples }
    }

    /// One bit within each symbol of word `number` that does not match.
    #[inline(always)]
    fn mismatch_bits(&self, masks: &[u64; 4], start: u64, number: usize) -> u64 {
        let word = self.text.word(start + number as u64 * self.text.per_word());
        if self.text.log_bits() == 1 {
            let (low, high) = (word & LOW_BITS, word >> 1 & LOW_BITS);
            let choose = |zero: u64, one: u64, by: u64| zero ^ (zero ^ one) & by;
            return choose(choose(masks[0], masks[1], low), choose(masks[2], masks[3], low), high);
        }
        let difference = word ^ masks[0];
        (((difference & (0x7f * ONES)) + 0x7f * ONES) | difference) & masks[1]
    }

    /// The mismatches of `strands[side]` at `start`, if they are within the budget. `note` gets
    /// each word's number and bits. Blanks and the ends of records are the caller's to check.
    #[inline(always)]
    fn compare(&self, side: usize, start: u64, mut note: impl FnMut(usize, u64)) -> Option<u32> {
        let masks = &self.pattern.strands[side].masks;
        let (mut number, mut count) = (0, 0);
        while let Some(word_masks) = masks.get(number) {
            let bits = self.mismatch_bits(word_masks, start, number);
            count += bits.count_ones();
            if count > self.pattern.budget {
                return None;
            }
            note(number, bits);
            number += 1;
            if masks.len() - number > JUMP_WORDS && bits == 0 {
                number += self.equal_words(side, start, number)?;
            }
        }
        Some(count)
    }

    /// `None` if the pattern runs past the segment, where there would be nothing to jump by.
    #[inline(never)]
    fn equal_words(&self, side: usize, start: u64, number: usize) -> Option<usize> {
        let offset = number as u64 * self.text.per_word();
        let rest = self.pattern.len - offset;
        if self.segments.suffix_len(start + offset) < rest {
            return None;
        }
        Some(
            (self.examples[side].common(offset, start + offset, 0, rest) / self.text.per_word())
                as usize,
        )
    }

    /// The mismatches at `start` beyond the certain ones, if they are within the budget.
    #[inline(always)]
    pub fn mismatches(&self, side: usize, start: u64) -> Option<u32> {
        self.compare(side, start, |_, _| {})
    }

    /// Sets `offsets` to where the mismatches of a hit are, ascending.
    pub fn list_mismatches(&self, side: usize, start: u64, offsets: &mut Vec<u64>) {
        offsets.clear();
        self.compare(side, start, |number, mut bits| {
            while bits != 0 {
                let within = bits.leading_zeros() >> self.text.log_bits();
                offsets.push(number as u64 * self.text.per_word() + u64::from(within));
                bits ^= 1 << bits.ilog2();
            }
        });
    }
}
