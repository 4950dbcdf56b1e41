//! Reads bytes in each role, and checks on the way that chunking makes no difference.

use std::io::{self, Cursor, Read};

use sequence_input::*;

/// Records as `name|description|letters`, and the notices.
#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    pub records: Vec<String>,
    pub qualities: Vec<String>,
    pub notices: Vec<Notice>,
    pub alphabet: Option<Alphabet>,
}

impl Outcome {
    fn push(&mut self, parts: [&[u8]; 3]) {
        let show = |bytes: &[u8]| {
            String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.escape_ascii().to_string())
        };
        self.records.push(parts.map(show).join("|"));
    }

    pub fn names(&self) -> Vec<&str> {
        self.records.iter().map(|record| record.split('|').next().unwrap()).collect()
    }

    /// The one notice of this kind.
    #[track_caller]
    pub fn notice(&self, kind: NoticeKind) -> String {
        let found: Vec<_> = self.notices.iter().filter(|notice| notice.kind() == kind).collect();
        assert_eq!(found.len(), 1, "{kind:?} in {:?}", self.notices);
        found[0].to_string()
    }
}

pub fn input(name: &str, bytes: impl AsRef<[u8]>) -> Input {
    Input::reader(name, Cursor::new(bytes.as_ref().to_vec()))
}

pub fn read_references(inputs: Vec<Input>, options: &ReferenceOptions) -> Result<Outcome> {
    let mut reader = References::open(inputs, options)?;
    let mut outcome = Outcome { alphabet: Some(reader.alphabet()), ..Outcome::default() };
    while let Some(header) = reader.next_record()?.cloned() {
        let mut letters = Vec::new();
        while let Some(piece) = reader.next_letters()? {
            letters.extend_from_slice(piece);
        }
        outcome.push([header.name(), header.description(), &letters]);
    }
    outcome.notices = reader.take_notices();
    Ok(outcome)
}

fn drain(mut read: impl FnMut(&mut Batch) -> Result<bool>) -> Result<Outcome> {
    let (mut outcome, mut batch) = (Outcome::default(), Batch::with_limits(3, 100));
    while read(&mut batch)? {
        assert!(batch.len() <= 3);
        for record in batch.iter() {
            outcome.push([record.name(), record.description(), record.letters()]);
            outcome.qualities.extend(record.qualities().map(|q| String::from_utf8_lossy(q).into()));
        }
    }
    Ok(outcome)
}

pub fn read_queries(inputs: Vec<Input>, options: &QueryOptions) -> Result<Outcome> {
    let mut reader = Queries::open(inputs, options)?;
    let outcome = drain(|batch| reader.read_batch(batch))?;
    Ok(Outcome { notices: reader.take_notices(), ..outcome })
}

pub fn read_patterns(inputs: Vec<Input>, options: &PatternOptions) -> Result<Outcome> {
    let mut reader = Patterns::open_all(inputs, options)?;
    let outcome = drain(|batch| reader.read_batch(batch))?;
    Ok(Outcome { notices: reader.take_notices(), ..outcome })
}

/// A pipe that gives a few bytes at a time and is interrupted between them.
struct Trickle {
    bytes: Cursor<Vec<u8>>,
    step: usize,
    interrupt: bool,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        if self.interrupt {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.bytes).take(self.step as u64).read(buffer)
    }
}

fn in_any_chunks(bytes: &[u8], read: impl Fn(Vec<Input>) -> Result<Outcome>) -> Result<Outcome> {
    let whole = read(vec![input("in.fa", bytes)]);
    for step in [1, 2, 7, 61] {
        let pipe = Trickle { bytes: Cursor::new(bytes.to_vec()), step, interrupt: false };
        match (&whole, read(vec![Input::reader("in.fa", pipe).buffer_size(step)])) {
            (Ok(whole), Ok(chunked)) => assert_eq!(whole, &chunked),
            // The offset tells how far the decoder had read.
            (Err(whole), Err(chunked)) if whole.kind() == ErrorKind::Compression => {
                assert_eq!(whole.kind(), chunked.kind());
            }
            (Err(whole), Err(chunked)) => assert_eq!(whole.to_string(), chunked.to_string()),
            (whole, chunked) => panic!("{whole:?}, but {chunked:?} in steps of {step}"),
        }
    }
    whole
}

pub fn references_with(bytes: impl AsRef<[u8]>, options: ReferenceOptions) -> Result<Outcome> {
    in_any_chunks(bytes.as_ref(), |inputs| read_references(inputs, &options))
}

pub fn references(bytes: impl AsRef<[u8]>) -> Result<Outcome> {
    references_with(bytes, ReferenceOptions::new())
}

pub fn queries(bytes: impl AsRef<[u8]>, options: QueryOptions) -> Result<Outcome> {
    in_any_chunks(bytes.as_ref(), |inputs| read_queries(inputs, &options))
}

pub fn patterns(bytes: impl AsRef<[u8]>, options: PatternOptions) -> Result<Outcome> {
    in_any_chunks(bytes.as_ref(), |inputs| read_patterns(inputs, &options))
}

/// The bytes as references, as DNA queries and as a list of DNA patterns.
pub fn in_every_role(bytes: impl AsRef<[u8]>) -> [Result<Outcome>; 3] {
    [
        references(&bytes),
        queries(&bytes, QueryOptions::new(Alphabet::Dna)),
        patterns(&bytes, PatternOptions::new(Alphabet::Dna)),
    ]
}

#[track_caller]
pub fn reads_as(bytes: impl AsRef<[u8]>, expected: &[&str]) {
    for outcome in in_every_role(bytes) {
        assert_eq!(outcome.unwrap().records, expected);
    }
}

#[track_caller]
pub fn refused(result: Result<Outcome>, kind: ErrorKind, parts: &[&str]) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    for part in parts {
        assert!(error.to_string().contains(part), "no {part:?} in: {error}");
    }
}

#[track_caller]
pub fn refused_in_every_role(bytes: impl AsRef<[u8]>, kind: ErrorKind, parts: &[&str]) {
    for result in in_every_role(bytes) {
        refused(result, kind, parts);
    }
}

pub fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}
