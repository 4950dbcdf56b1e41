//! The records of an index, and their letters.

use std::fmt;
use std::ops::{Bound, RangeBounds};

use index_format::{Section, Spelling};

use crate::flat::Flat;
use crate::{Error, Index, Result};

/// One sequence or text of an index.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    flat: &'a Flat<'a>,
    number: usize,
}

impl Index {
    /// The number of records, empty ones included.
    pub fn record_count(&self) -> usize {
        self.flat().metadata.records as usize
    }

    /// The records in index order.
    pub fn records(
        &self,
    ) -> impl ExactSizeIterator<Item = Record<'_>> + DoubleEndedIterator + Clone {
        (0..self.record_count()).map(|number| Record { flat: self.flat(), number })
    }

    /// The record numbered `number`, from 0. Results name their records by these numbers.
    #[inline]
    pub fn record(&self, number: usize) -> Option<Record<'_>> {
        (number < self.record_count()).then(|| Record { flat: self.flat(), number })
    }

    /// The record named `name`, in logarithmic time.
    pub fn record_named(&self, name: impl AsRef<[u8]>) -> Option<Record<'_>> {
        self.record(self.flat().records.find(name.as_ref())? as usize)
    }
}

impl<'a> Record<'a> {
    /// Its number, from 0 in index order.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its name, which need not be UTF-8.
    #[inline]
    pub fn name(&self) -> &'a [u8] {
        self.flat.sound(self.flat.records.name(self.number as u64), Section::NameEnds)
    }

    /// What followed the name in its header.
    pub fn description(&self) -> &'a [u8] {
        self.flat.sound(self.flat.records.description(self.number as u64), Section::NameEnds)
    }

    /// Its length, blanks included.
    pub fn len(&self) -> u64 {
        let extent = self.flat.record_extent(self.number);
        extent.end - extent.start
    }

    /// Whether it has no letters.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The MD5 of SAM's `M5` tag, in hexadecimal: that of its printable ASCII in upper case.
    pub fn md5(&self) -> String {
        let md5 = self.flat.sound(self.flat.records.md5(self.number as u64), Section::RecordMd5);
        format!("{:032x}", u128::from_be_bytes(md5))
    }

    /// The letters of `range` as the source spelt them: case, U, N and other codes.
    pub fn extract(&self, range: impl RangeBounds<u64>) -> Result<Vec<u8>> {
        let mut letters = Vec::new();
        self.extract_into(range, &mut letters)?;
        Ok(letters)
    }

    /// Like [`extract`](Self::extract), appending to `letters`.
    pub fn extract_into(&self, range: impl RangeBounds<u64>, letters: &mut Vec<u8>) -> Result<()> {
        let extent = self.flat.record_extent(self.number);
        let len = extent.end - extent.start;
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&before) => before.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&last) => last.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => len,
        };
        self.flat.check()?;
        if start > end || end > len {
            return Err(Error::query(format!(
                "{start}..{end} is not within record `{}`, which has {len} symbols",
                self.name().escape_ascii()
            )));
        }
        Spelling::new(self.flat.file).append(extent.start + start..extent.start + end, letters);
        Ok(())
    }
}

impl fmt::Debug for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record")
            .field("number", &self.number)
            .field("name", &String::from_utf8_lossy(self.name()))
            .field("len", &self.len())
            .finish()
    }
}
