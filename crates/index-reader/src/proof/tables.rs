//! The tables that cut the text into records and segments, and that spell it.

use std::ops::Range;

use index_format::{Alphabet, BLANK, Section, Sections, Spelling, Symbols, Text, Words};
use index_format::{RecordTable, Segment};

use super::{Proof, expect, expect_array, expect_figure, fault};
use crate::index::IndexFile;

pub(super) fn prove(file: &IndexFile) -> Proof {
    let metadata = file.metadata();
    if !metadata.meta.is_sorted_by(|a, b| a.0 < b.0) {
        return Err(fault(Section::Metadata, "the notes are not sorted by key"));
    }
    expect(Section::RecordStarts, 0, file.array(Section::RecordStarts).get(0), 0)?;
    ascends_to(file, Section::RecordStarts, metadata.symbols)?;
    ascends_to(file, Section::NameEnds, metadata.name_bytes)?;
    name_order(file)?;
    segments(file)?;
    directory(file)?;
    changes(file)
}

/// The array never descends, and ends at `last`.
fn ascends_to(file: &IndexFile, section: Section, last: u64) -> Proof {
    let (array, mut before) = (file.array(section), 0);
    for index in 0..array.len() {
        if array.get(index) < std::mem::replace(&mut before, array.get(index)) {
            return Err(fault(section, format_args!("entry {index} is less than the one before")));
        }
    }
    expect(section, array.len().saturating_sub(1), before, last)
}

/// As many entries as records, in strictly ascending order, name every record once.
fn name_order(file: &IndexFile) -> Proof {
    let (order, table) = (file.array(Section::NameOrder), RecordTable::new(file));
    let key = |index| (table.name(order.get(index)), order.get(index));
    let wrong = |&i: &u64| order.get(i) >= order.len() || (i > 0 && key(i - 1) >= key(i));
    match (0..order.len()).find(wrong) {
        Some(i) => {
            Err(fault(Section::NameOrder, format_args!("entry {i} is out of order for `names`")))
        }
        None => Ok(()),
    }
}

/// The segments are the maximal stretches of one record without a blank.
fn segments(file: &IndexFile) -> Proof {
    let metadata = file.metadata();
    let (array, starts) = (file.array(Section::Segments), file.array(Section::RecordStarts));
    let form = Form::new(file);
    let (mut before, mut leaves) = (Segment { start: 0, end: 0, record: u64::MAX }, 0);
    for index in 0..metadata.segments {
        let [start, end, record] = [0, 1, 2].map(|field| array.get(3 * index + field));
        let wrong = |cause| {
            let cause = format_args!("segment {index}, from {start} to {end}, {cause}");
            Err(fault(Section::Segments, cause))
        };
        if start >= end || start < before.end {
            return wrong("is empty or out of order");
        } else if record >= metadata.records
            || start < starts.get(record)
            || end > starts.get(record + 1)
        {
            return wrong("is not within its record in `record_starts`");
        } else if (start, record) == (before.end, before.record) {
            return wrong("goes on from the one before without a break");
        }
        form.blanks(before.end..start)?;
        form.symbols(start..end)?;
        (before, leaves) = (Segment { start, end, record }, leaves + end - start);
    }
    form.blanks(before.end..metadata.symbols)?;
    if leaves == metadata.leaves {
        return Ok(());
    }
    // The sizes of the tree's sections have already borne the figure out, up to rounding.
    let cause = format_args!("they cover {leaves} symbols and `leaves` is {}", metadata.leaves);
    Err(fault(Section::Segments, cause))
}

/// What the text may hold within a segment and outside one.
struct Form<'a> {
    text: Symbols<'a>,
    dna: bool,
    is_symbol: [bool; 256],
    is_blank: [bool; 256],
}

impl<'a> Form<'a> {
    fn new(file: &'a IndexFile) -> Self {
        let metadata = file.metadata();
        let symbol_of = metadata.alphabet.symbol_table(metadata.ignore_case);
        let is_digit = |byte: usize| metadata.jump_symbols.contains(&(byte as u8));
        Self {
            text: Text::new(file).symbols,
            dna: metadata.alphabet == Alphabet::Dna,
            is_symbol: std::array::from_fn(|b| usize::from(symbol_of[b]) == b && is_digit(b)),
            is_blank: std::array::from_fn(|b| {
                symbol_of[b] == BLANK && !(b as u8).is_ascii_lowercase()
            }),
        }
    }

    fn symbols(&self, range: Range<u64>) -> Proof {
        let wrong = if self.dna { None } else { self.first_outside(range, &self.is_symbol) };
        Self::verdict(wrong, "lies in a segment and is not among the metadata's symbols")
    }

    fn blanks(&self, range: Range<u64>) -> Proof {
        let wrong = if self.dna {
            range.clone().step_by(32).find_map(|at| {
                let zeros = u64::from(self.text.word(at).leading_zeros() / 2);
                (zeros < 32 && at + zeros < range.end).then_some(at + zeros)
            })
        } else {
            self.first_outside(range, &self.is_blank)
        };
        Self::verdict(wrong, "lies outside all `segments` and is not stored as a blank")
    }

    fn first_outside(&self, range: Range<u64>, allowed: &[bool; 256]) -> Option<u64> {
        let bytes = &self.text.bytes()[range.start as usize..range.end as usize];
        bytes.iter().position(|&byte| !allowed[usize::from(byte)]).map(|i| range.start + i as u64)
    }

    fn verdict(wrong: Option<u64>, cause: &str) -> Proof {
        wrong.map_or(Ok(()), |at| Err(fault(Section::Text, format_args!("position {at} {cause}"))))
    }
}

fn directory(file: &IndexFile) -> Proof {
    let (metadata, segments) = (file.metadata(), file.array(Section::Segments));
    let mut ended = 0;
    let firsts = (0u64..).map(|block| {
        while ended < metadata.segments
            && segments.get(3 * ended + 1) <= block << metadata.segment_shift
        {
            ended += 1;
        }
        ended
    });
    expect_array(file, Section::SegmentDirectory, firsts)
}

/// Each change stands at a letter that shows it. Then no other lists give the same spelling, and
/// the digest vouches for that.
fn changes(file: &IndexFile) -> Proof {
    let (metadata, text) = (file.metadata(), Text::new(file));
    let dna = metadata.alphabet == Alphabet::Dna;
    if !dna {
        expect_figure("uracil_changes", metadata.uracil_changes, 0)?;
        expect_figure("blank_changes", metadata.blank_changes, 0)?;
    }
    if metadata.alphabet == Alphabet::Text && !metadata.ignore_case {
        expect_figure("case_changes", metadata.case_changes, 0)?;
    }
    let each = |section, shift: u32, shows: &mut dyn FnMut(u64, u8) -> bool| {
        let (list, mut least) = (file.array(section), 0);
        for index in 0..list.len() {
            let position = list.get(index) >> shift;
            if !(least..metadata.symbols).contains(&position)
                || !shows(position, list.get(index) as u8)
            {
                let cause =
                    format_args!("entry {index} is out of order, or changes nothing at {position}");
                return Err(fault(section, cause));
            }
            least = position + 1;
        }
        Ok(())
    };
    let matches =
        |at| text.segment_index(at) < text.segment_count() && text.segment_at(at).start <= at;
    let (symbol_of, mut current) = (Alphabet::Dna.symbol_table(false), b'N');
    each(Section::BlankChanges, 8, &mut |at, letter| {
        let is_blank = symbol_of[usize::from(letter)] == BLANK && !letter.is_ascii_lowercase();
        is_blank && !matches(at) && std::mem::replace(&mut current, letter) != letter
    })?;
    each(Section::UracilChanges, 0, &mut |at, _| text.symbols.symbol(at) == 3)?;
    let (spelling, mut letter) = (Spelling::new(file), Vec::new());
    each(Section::CaseChanges, 0, &mut |at, _| {
        (dna && matches(at)) || {
            letter.clear();
            spelling.append(at..at + 1, &mut letter);
            letter[0].is_ascii_alphabetic()
        }
    })
}
