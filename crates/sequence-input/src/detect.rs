//! Tells FASTA, FASTQ, bare bases and text apart, and DNA from protein, by a file's start.

use crate::Alphabet;
use crate::letters::{is_ambiguity_code, is_base, is_gap, space_length, trim_start};
use crate::limits::MAX_TITLE_LINES;

/// More letters than this do not change the verdict.
const ENOUGH_LETTERS: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    Fasta,
    Fastq,
    /// Letters before any header.
    Bare,
}

/// How to parse a file if it is taken as sequence, and whether it looks like sequence at all.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    pub syntax: Syntax,
    /// Lines to skip, if there is a title among them.
    pub title_lines: usize,
    /// `None` if the sample says nothing: it is blank, or holds only headers, gaps and N.
    pub alphabet: Option<Alphabet>,
    pub blank: bool,
}

pub(crate) fn survey(sample: &[u8]) -> Survey {
    let mut above = Tally::default();
    let mut titles = 0;
    let mut lines = sample.split(|&byte| byte == b'\n').map(trim_start);
    let mut number = 0;
    while let Some(line) = lines.next() {
        let syntax = match line.first() {
            Some(b'>') => Some(Syntax::Fasta),
            Some(b'@') if titles == 0 || has_plus_line(lines.clone()) => Some(Syntax::Fastq),
            None | Some(b';') => None,
            Some(_) => {
                titles += 1;
                above.add(line);
                None
            }
        };
        if let Some(syntax) = syntax {
            if titles > MAX_TITLE_LINES || above.is_headless_record() {
                break;
            }
            let alphabet = match syntax {
                Syntax::Fastq => fastq_alphabet(lines),
                _ => fasta_alphabet(lines, titles > 0),
            };
            let title_lines = if titles > 0 { number } else { 0 };
            return Survey { syntax, title_lines, alphabet, blank: false };
        }
        if titles > 1000 || above.telling() > ENOUGH_LETTERS {
            break;
        }
        number += 1;
    }
    let blank = trim_start(sample).is_empty();
    let alphabet = if above.is_bare_dna() { Alphabet::Dna } else { Alphabet::Text };
    Survey { syntax: Syntax::Bare, title_lines: 0, alphabet: (!blank).then_some(alphabet), blank }
}

fn opens_record(line: &[u8]) -> bool {
    matches!(line.first(), Some(b'>' | b'@'))
}

/// Whether a `+` line follows before another header, as it does in FASTQ.
pub(crate) fn has_plus_line<'a>(lines: impl Iterator<Item = &'a [u8]>) -> bool {
    lines.take_while(|line| !opens_record(line)).any(|line| line.starts_with(b"+"))
}

fn fasta_alphabet<'a>(lines: impl Iterator<Item = &'a [u8]>, titled: bool) -> Option<Alphabet> {
    let mut tally = Tally::default();
    for line in lines {
        match line.first() {
            // The first clear record decides, so that a later one of another kind is refused.
            Some(b'>') if tally.telling() >= 20 && tally.is_mostly_bases() => break,
            Some(b'>') if tally.protein >= 20 && tally.prose == 0 => break,
            None | Some(b'>' | b';') => {}
            Some(_) if tally.telling() > ENOUGH_LETTERS => break,
            Some(_) => tally.add(line),
        }
    }
    // Prose may have a line that opens with '>', so below a title the evidence must be better.
    match tally.alphabet() {
        None if titled && tally.unknown == 0 => Some(Alphabet::Text),
        Some(Alphabet::Protein)
            if titled && (tally.prose > 0 || tally.lower > 0 && tally.longest < 20) =>
        {
            Some(Alphabet::Text)
        }
        alphabet => alphabet,
    }
}

fn fastq_alphabet<'a>(mut lines: impl Iterator<Item = &'a [u8]>) -> Option<Alphabet> {
    let mut tally = Tally::default();
    let mut complete = false;
    while tally.telling() < ENOUGH_LETTERS {
        let mut length = 0;
        let end = lines.find(|line| {
            let ends = matches!(line.first(), Some(b'+' | b'@'));
            if !ends {
                length += line.trim_ascii_end().len();
                tally.add(line);
            }
            ends
        });
        if !end.is_some_and(|line| line.starts_with(b"+")) {
            break;
        }
        complete = true;
        while length > 0
            && let Some(line) = lines.next()
        {
            length = length.saturating_sub(line.trim_ascii_end().len());
        }
        if !lines.find(|line| !line.is_empty()).is_some_and(|line| line.starts_with(b"@")) {
            break;
        }
    }
    match tally.alphabet() {
        // Without a '+' line only bases, or a very long word, show a FASTQ file that is cut short.
        Some(Alphabet::Protein) if !complete && tally.longest < 30 => Some(Alphabet::Text),
        None if !complete && tally.unknown == 0 => Some(Alphabet::Text),
        alphabet => alphabet,
    }
}

/// Counts over would-be sequence lines.
#[derive(Default)]
struct Tally {
    /// `ACGTU`.
    bases: usize,
    adenines: usize,
    unknown: usize,
    ambiguous: usize,
    /// X, which masks DNA as often as it stands for an unknown residue.
    masked: usize,
    /// Letters that only protein has.
    protein: usize,
    digits: usize,
    gaps: usize,
    other: usize,
    lower: usize,
    longest: usize,
    bytes: usize,
    /// Bytes in lines that read like prose or code.
    prose: usize,
}

impl Tally {
    fn add(&mut self, line: &[u8]) {
        let (other, lower) = (self.other, self.lower);
        let (mut word, mut last_word, mut uneven) = (0, 0, false);
        let mut at = 0;
        while let Some(&byte) = line.get(at) {
            let space = space_length(&line[at..]);
            at += space.max(1);
            if space > 0 {
                if word > 0 {
                    // Sequence is spaced in equal groups of three or ten, and prose is not.
                    uneven |= last_word != 0 && last_word != word || !matches!(word, 3 | 10..);
                    (last_word, word) = (word, 0);
                }
                continue;
            }
            *match byte {
                b'N' | b'n' => &mut self.unknown,
                b'X' | b'x' => &mut self.masked,
                b'0'..=b'9' => &mut self.digits,
                _ if is_base(byte) => &mut self.bases,
                _ if is_ambiguity_code(byte) => &mut self.ambiguous,
                _ if is_gap(byte) => &mut self.gaps,
                b'A'..=b'Z' | b'a'..=b'z' | b'*' => &mut self.protein,
                _ => &mut self.other,
            } += 1;
            // What follows is the header of a second file, joined without a newline.
            if byte == b'>' && word >= 4 {
                break;
            }
            self.adenines += usize::from(byte | 0x20 == b'a');
            self.lower += usize::from(byte.is_ascii_lowercase());
            word += usize::from(!byte.is_ascii_digit());
            self.longest = self.longest.max(word);
        }
        let several_words = last_word > 0 && word > 0;
        let other = self.other - other;
        self.bytes += line.len();
        if (uneven && several_words && self.lower > lower) || (other > 1 && other * 10 > line.len())
        {
            self.prose += line.len();
        }
    }

    fn telling(&self) -> usize {
        self.bases + self.ambiguous + self.protein
    }

    fn is_mostly_bases(&self) -> bool {
        self.bases > 0 && self.bases * 10 >= self.telling() * 9 && self.other <= self.bases
    }

    fn alphabet(&self) -> Option<Alphabet> {
        // Twenty residues of a protein all fall among the IUPAC codes once in ten thousand times.
        let only_codes =
            self.protein == 0 && (self.telling() >= 20 || self.bases >= self.ambiguous);
        // One slip in a short run of bases should be reported, not make it a protein.
        let one_slip = self.protein == 1 && self.ambiguous == 0 && self.bases >= 7;
        if self.is_mostly_bases() || one_slip {
            Some(Alphabet::Dna)
        } else if self.prose * 2 > self.bytes {
            Some(Alphabet::Text)
        } else if self.telling() == 0 {
            (self.masked > self.unknown && self.longest < ENOUGH_LETTERS)
                .then_some(Alphabet::Protein)
        } else {
            Some(if only_codes { Alphabet::Dna } else { Alphabet::Protein })
        }
    }

    fn is_bare_dna(&self) -> bool {
        let bases = self.bases + self.unknown;
        let faults = self.protein + self.masked + self.other;
        // Short words such as "banana" are spelt in IUPAC codes too, but with few of C, G and T.
        let slack = self.ambiguous * if self.bases - self.adenines >= 4 { 4 } else { 7 };
        bases > self.digits && bases * 4 > self.gaps && slack <= bases && faults * 50 <= bases
    }

    /// Whether lines above a header are sequence, which must not be dropped as a title.
    fn is_headless_record(&self) -> bool {
        let one_word = self.longest >= 30 && self.other + self.digits + self.gaps + self.prose == 0;
        one_word || (self.is_bare_dna() && self.bases + self.unknown >= 4)
    }
}
