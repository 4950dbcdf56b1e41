//! Which letters match in MUMmer, and what their complements are.

use index_reader::Strand;
use sequence_input::Batch;

/// A blank in both DNA and protein.
const BLANK: u8 = b'x';

pub fn is_base(letter: u8) -> bool {
    matches!(letter | 0x20, b'a' | b'c' | b'g' | b't')
}

/// `letter` in lower case if it is a base, or else a blank. To MUMmer, U is not a base.
pub fn base_or_blank(letter: u8) -> u8 {
    if is_base(letter) { letter | 0x20 } else { BLANK }
}

/// The complement of a lower-case letter. What is no IUPAC code of DNA becomes `n`.
fn complement(letter: u8) -> u8 {
    const CODES: &[u8] = b"acgtrykmbvdhsw";
    const COMPLEMENTS: &[u8] = b"tgcayrmkvbhdsw";
    CODES.iter().position(|&code| code == letter).map_or(b'n', |at| COMPLEMENTS[at])
}

/// What each letter of a query is handed to the index as.
pub struct Spelling {
    forward: [u8; 256],
    reverse: [u8; 256],
}

impl Spelling {
    /// `read` gives a letter's meaning, in lower case.
    pub fn new(read: impl Fn(u8) -> u8) -> Self {
        let forward = std::array::from_fn(|letter| read(letter as u8));
        Self { forward, reverse: forward.map(|letter| read(complement(letter))) }
    }

    /// The `strands` of the first query, then those of the second, and so on.
    pub fn spell<'a>(
        &self,
        batch: &Batch,
        strands: &[Strand],
        buffer: &'a mut Vec<u8>,
    ) -> Vec<&'a [u8]> {
        buffer.resize(batch.total_letters() * strands.len(), 0);
        let (mut free, mut strings) = (&mut buffer[..], Vec::new());
        for letters in batch.iter().map(|query| query.letters()) {
            for strand in strands {
                let string;
                (string, free) = free.split_at_mut(letters.len());
                match strand {
                    Strand::Forward => translate(&self.forward, letters.iter(), string),
                    Strand::Reverse => translate(&self.reverse, letters.iter().rev(), string),
                }
                strings.push(&*string);
            }
        }
        strings
    }
}

fn translate<'a>(table: &[u8; 256], letters: impl Iterator<Item = &'a u8>, string: &mut [u8]) {
    for (to, &from) in string.iter_mut().zip(letters) {
        *to = table[usize::from(from)];
    }
}
