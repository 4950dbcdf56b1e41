//! Reads arbitrary bytes as references, queries or a pattern list. Besides a panic or a hang, it
//! is a finding if a record breaks its promises or the result depends on the buffer size.
//!
//! The first three bytes choose the reader, its options and the buffer size; the rest is the file.

#![no_main]

use std::collections::HashSet;
use std::io::Cursor;

use sequence_input::*;

#[derive(Debug, Default, PartialEq)]
struct Outcome {
    /// Name, description, letters and qualities.
    records: Vec<[Vec<u8>; 4]>,
    notices: Vec<Notice>,
}

impl Outcome {
    fn push(&mut self, alphabet: Alphabet, parts: [&[u8]; 4]) {
        let [name, _, letters, _] = parts;
        assert!(!name.is_empty());
        let allowed: &[u8] = match alphabet {
            Alphabet::Dna => b"ACGTUNRYSWKMBDHV-.",
            Alphabet::Protein => b"ABCDEFGHIJKLMNOPQRSTUVWXYZ*-.",
            Alphabet::Text => b"",
        };
        let is_allowed = |letter: &u8| allowed.contains(&letter.to_ascii_uppercase());
        assert!(allowed.is_empty() || letters.iter().all(is_allowed));
        self.records.push(parts.map(<[u8]>::to_vec));
    }

    fn drain(
        &mut self,
        alphabet: Alphabet,
        mut read: impl FnMut(&mut Batch) -> Result<bool>,
    ) -> Result<()> {
        let mut batch = Batch::with_limits(5, 200);
        while read(&mut batch)? {
            for record in batch.iter() {
                let (letters, qualities) = (record.letters(), record.qualities());
                assert!(qualities.is_none_or(|qualities| qualities.len() == letters.len()));
                let qualities = qualities.unwrap_or_default();
                self.push(alphabet, [record.name(), record.description(), letters, qualities]);
            }
        }
        Ok(())
    }
}

fn read(role: u8, flags: u8, input: Input) -> Result<Outcome> {
    let alphabet = [Alphabet::Dna, Alphabet::Protein, Alphabet::Text][usize::from(role / 8 % 3)];
    let flag = |bit: u8| flags >> bit & 1 == 1;
    let encoding = (flag(2) && flag(3)).then(|| "shift_jis".parse::<Encoding>().unwrap());
    let mut outcome = Outcome::default();
    match role % 8 {
        role @ 0..=2 => {
            let options = ReferenceOptions::new().alphabet((role == 2).then_some(alphabet));
            let options = options.lines(flag(0)).raw(flag(1)).encoding(encoding);
            let mut reader = References::open([input], &options)?;
            let mut names = HashSet::new();
            while let Some(header) = reader.next_record()?.cloned() {
                assert!(names.insert(header.name().to_vec()));
                let mut letters = Vec::new();
                while let Some(piece) = reader.next_letters()? {
                    letters.extend_from_slice(piece);
                }
                outcome
                    .push(reader.alphabet(), [header.name(), header.description(), &letters, b""]);
            }
            outcome.notices = reader.take_notices();
        }
        3 => {
            let options =
                if flag(0) { QueryOptions::lenient() } else { QueryOptions::new(alphabet) };
            let mut reader = Queries::open([input], &options.encoding(encoding))?;
            let alphabet = if flag(0) { Alphabet::Text } else { alphabet };
            outcome.drain(alphabet, |batch| reader.read_batch(batch))?;
            outcome.notices = reader.take_notices();
        }
        role => {
            let forced =
                [ListFormat::Fasta, ListFormat::Fastq, ListFormat::Lines, ListFormat::Sheet];
            let format = if role == 4 { forced[usize::from(flags % 4)] } else { ListFormat::Auto };
            let column = (role == 5).then_some(if flag(0) { "2" } else { "seq" });
            let options = PatternOptions::new(alphabet).format(format).column(column);
            let mut reader = Patterns::open(input, &options.raw(flag(4)).encoding(encoding))?;
            outcome.drain(alphabet, |batch| reader.read_batch(batch))?;
            outcome.notices = reader.take_notices();
        }
    }
    Ok(outcome)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let &[role, flags, size, ref file @ ..] = data else { return };
    let input = || Input::reader("in", Cursor::new(file.to_vec()));
    let whole = read(role, flags, input().buffer_size(1 << 13));
    let chunked = read(role, flags, input().buffer_size(usize::from(size % 32) + 1));
    // Of two faults in one file, either may be met first.
    assert_eq!(whole.ok(), chunked.ok());
});
