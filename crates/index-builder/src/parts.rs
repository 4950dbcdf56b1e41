//! Parts: a share of the sorted suffixes in a file of its own, and the way back to one index.
//!
//! The `part` section has the part's number and the number of parts (8 bytes each), then for each
//! suffix its position (as many bytes as a position needs), its edge symbol, and its LCP in LEB128.
//! The first part also carries the prepared text.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::str::FromStr;

use index_format::{FileKind, Metadata, Samples, Section};

use crate::output::{Output, SectionWriter};
use crate::prepare::{Prepared, Stored};
use crate::progress::{Reporter, Stage};
use crate::sort::Sorted;
use crate::tree::{RunMaker, TreeWriter};
use crate::{Error, Result, Summary};

const HEAD: usize = 16;
/// Suffixes read from a part at a time.
const RUN: usize = 1 << 16;

/// One of several shares of the sorting, numbered from 1.
///
/// ```
/// # use index_builder::Part;
/// assert_eq!("2/8".parse::<Part>()?, Part::new(2, 8)?);
/// # Ok::<(), index_builder::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    number: u32,
    of: u32,
}

impl Part {
    pub(crate) const WHOLE: Self = Self { number: 1, of: 1 };

    /// Part `number` of `of`.
    pub fn new(number: u32, of: u32) -> Result<Self> {
        if (1..=of).contains(&number) {
            return Ok(Self { number, of });
        }
        Err(Error::Invalid(format!(
            "there is no part {number}/{of}: parts are numbered from 1 to N"
        )))
    }

    /// The ranks that this part is to hold, before they are rounded to whole pieces.
    pub(crate) fn share(self, leaves: u64) -> Range<u64> {
        let rank =
            |parts: u32| (u128::from(leaves) * u128::from(parts) / u128::from(self.of)) as u64;
        rank(self.number - 1)..rank(self.number)
    }

    /// The sections of this part's file.
    pub(crate) fn sections(self) -> impl Iterator<Item = Section> {
        let text = Prepared::sections().filter(move |_| self.number == 1);
        [Section::Metadata].into_iter().chain(text).chain([Section::Part])
    }
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(number, of)| (number.parse(), of.parse())) {
            Some((Ok(number), Ok(of))) => Self::new(number, of),
            _ => Err(Error::Invalid(format!("`{text}` is not a part; write I/N, such as 2/8"))),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

fn position_bytes(metadata: &Metadata) -> usize {
    usize::from(metadata.position_bits).div_ceil(8)
}

/// Writes one part from its sorted suffixes, in order.
pub(crate) struct PartWriter<'a> {
    prepared: &'a Prepared,
    output: &'a Output,
    samples: Samples<'a>,
    finished: Vec<SectionWriter<'a>>,
    section: SectionWriter<'a>,
    previous: Option<u64>,
}

impl<'a> PartWriter<'a> {
    pub fn new(prepared: &'a Prepared, output: &'a Output, part: Part) -> Result<Self> {
        let ready = part.sections().filter(|s| !matches!(s, Section::Metadata | Section::Part));
        let (finished, mut section) =
            (output.copy(prepared, ready)?, output.section(Section::Part));
        section.write([part.number, part.of].map(|n| u64::from(n).to_le_bytes()).as_flattened())?;
        Ok(Self {
            prepared,
            output,
            samples: Samples::new(prepared),
            finished,
            section,
            previous: None,
        })
    }

    pub fn push(&mut self, mut sorted: Sorted) -> Result<Sorted> {
        sorted.join(0, self.previous, &self.samples);
        self.previous = sorted.positions.last().copied();
        let spare = 8 - position_bytes(&self.prepared.metadata);
        let mut bytes = Vec::with_capacity(8 * sorted.positions.len());
        for ((position, &edge), &(mut lcp)) in
            sorted.positions.iter().zip(&sorted.edges).zip(&sorted.lcps)
        {
            bytes.extend_from_slice(&position.to_le_bytes());
            bytes.truncate(bytes.len() - spare);
            bytes.push(edge);
            while lcp >= 0x80 {
                bytes.push(lcp as u8 | 0x80);
                lcp >>= 7;
            }
            bytes.push(lcp as u8);
        }
        self.section.write(&bytes)?;
        Ok(sorted)
    }

    pub fn finish(mut self) -> Result<Summary> {
        self.finished.push(self.section);
        self.output.publish(FileKind::Part, &self.prepared.metadata, self.finished)
    }
}

/// Opens the parts, checks that they are whole and make up one index, and puts them in order.
pub(crate) fn open_all(paths: &[&Path], progress: &Reporter) -> Result<Vec<Stored>> {
    let mut parts: Vec<(Part, Stored)> = Vec::new();
    for (done, path) in paths.iter().enumerate() {
        progress.report(Stage::Checking, done as u64, paths.len() as u64)?;
        let stored = Stored::open(path, FileKind::Part)?;
        let part = read_head(stored.section(Section::Part));
        stored.verify(part.unwrap_or(Part::WHOLE).sections())?;
        parts.push((part.ok_or_else(|| damaged(&stored))?, stored));
    }
    // The odd one out is the one that differs from most, wherever it stands in the list.
    let family = |(part, stored): &(Part, Stored)| (part.of, stored.metadata.encode());
    let families: Vec<_> = parts.iter().map(family).collect();
    let members = |family| families.iter().filter(|other| *other == family).count();
    let model = (0..parts.len()).rev().max_by_key(|&i| members(&families[i]));
    let model = model.ok_or_else(|| Error::Invalid("there are no parts to merge".into()))?;
    let (Part { of, .. }, example) = (parts[model].0, parts[model].1.path.clone());
    if let Some(odd) = families.iter().position(|family| *family != families[model]) {
        let (part, stored) = &parts[odd];
        let difference = if stored.metadata.digest != parts[model].1.metadata.digest {
            "it was built from other sequences"
        } else if part.of != of {
            "it was built for another number of parts"
        } else {
            "it was built with other options"
        };
        let cause = format!(
            "part {part} does not belong with {}: {difference}; build it again as the others were",
            example.display()
        );
        return Err(Error::input(&stored.path, cause));
    }
    parts.sort_by_key(|(part, _)| part.number);
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        let cause = format!(
            "part {} is repeated: {} is the same part; give each part once",
            pair[1].0,
            pair[0].1.path.display()
        );
        return Err(Error::input(&pair[1].1.path, cause));
    }
    let absent =
        |number: &u32| parts.binary_search_by_key(number, |(part, _)| part.number).is_err();
    let missing: Vec<String> =
        (1..=of).filter(absent).take(10).map(|n| format!("{n}/{of}")).collect();
    if !missing.is_empty() {
        return Err(Error::Invalid(format!(
            "part {} is missing from those given with {}; make it with `suftree build --part {}`",
            missing.join(", "),
            example.display(),
            missing[0]
        )));
    }
    Ok(parts.into_iter().map(|(_, stored)| stored).collect())
}

fn read_head(section: &[u8]) -> Option<Part> {
    let [number, of] = section.get(..HEAD)?.as_chunks().0 else { return None };
    let [number, of] = [number, of].map(|field| u32::try_from(u64::from_le_bytes(*field)).ok());
    Part::new(number?, of?).ok()
}

fn damaged(part: &Stored) -> Error {
    Error::input(&part.path, "section `part` holds impossible values; build this part again")
}

/// Writes the index of `parts`, which come from [`open_all`].
pub(crate) fn merge(
    prepared: &Prepared,
    parts: &[Stored],
    output: &Output,
    progress: &Reporter,
) -> Result<Summary> {
    let metadata = &prepared.metadata;
    let (maker, mut writer) = (RunMaker::new(prepared), TreeWriter::new(prepared, output)?);
    let mut done = 0;
    let mut waiting = None;
    for part in parts {
        let mut rest = &part.section(Section::Part)[HEAD..];
        while !rest.is_empty() {
            let mut write = || waiting.take().map(|run| writer.push(run)).transpose();
            let mut read = || {
                let sorted = read_run(&mut rest, metadata)?;
                done += sorted.positions.len() as u64;
                (done <= metadata.leaves).then(|| maker.run(sorted))
            };
            let (written, run) = rayon::join(&mut write, &mut read);
            written?;
            waiting = Some(run.ok_or_else(|| damaged(part))?);
            part.file.release();
            progress.report(Stage::Merging, done, metadata.leaves)?;
        }
    }
    if done != metadata.leaves {
        let cause = "the parts do not add up; build all of them with one version of suftree";
        return Err(Error::input(&parts[0].path, cause));
    }
    waiting.map(|run| writer.push(run)).transpose()?;
    progress.report(Stage::Syncing, 0, 1)?;
    writer.finish()
}

fn read_run(rest: &mut &[u8], metadata: &Metadata) -> Option<Sorted> {
    let width = position_bytes(metadata);
    let mut sorted = Sorted::default();
    while !rest.is_empty() && sorted.positions.len() < RUN {
        let (&edge, position) = rest.split_off(..width + 1)?.split_last()?;
        let position = position.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte));
        let digits = rest.iter().take(7).position(|&byte| byte < 0x80)? + 1;
        let digits = rest.split_off(..digits)?.iter().rev();
        let lcp = digits.fold(0, |value, &byte| value << 7 | u64::from(byte & 0x7f));
        if position >= metadata.symbols || lcp > metadata.leaves {
            return None;
        }
        sorted.positions.push(position);
        sorted.edges.push(edge);
        sorted.lcps.push(lcp);
    }
    Some(sorted)
}
