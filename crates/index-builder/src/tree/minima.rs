//! Writes a tree of minima while its values stream by.

use index_format::FAN_OUT;

use crate::Result;
use crate::output::{ArrayWriter, SectionWriter};

const BLOCK: usize = FAN_OUT as usize;

/// Level 1 goes straight to the file. Level 2, a 4096th of the values, waits in memory.
pub(super) struct MinimaWriter<'a> {
    out: ArrayWriter<'a>,
    values: u64,
    /// The minimum of the block that is not yet full.
    least: u64,
    second_level: Vec<u64>,
}

impl<'a> MinimaWriter<'a> {
    pub fn new(out: ArrayWriter<'a>) -> Self {
        Self { out, values: 0, least: u64::MAX, second_level: Vec::new() }
    }

    pub fn extend<T: Copy + Ord + Into<u64>>(&mut self, mut values: &[T]) -> Result<()> {
        while let Some(&first) = values.first() {
            let room = BLOCK - self.values as usize % BLOCK;
            let (block, rest) = values.split_at(room.min(values.len()));
            self.least = self.least.min(least_of(first, block).into());
            self.values += block.len() as u64;
            if block.len() == room {
                self.close_block()?;
            }
            values = rest;
        }
        Ok(())
    }

    fn close_block(&mut self) -> Result<()> {
        let least = std::mem::replace(&mut self.least, u64::MAX);
        match self.second_level.last_mut() {
            Some(above) if !self.out.len().is_multiple_of(FAN_OUT) => *above = least.min(*above),
            _ => self.second_level.push(least),
        }
        self.out.extend([least])
    }

    pub fn finish(mut self) -> Result<SectionWriter<'a>> {
        if self.values > 1 && !self.values.is_multiple_of(FAN_OUT) {
            self.close_block()?;
        }
        let (mut below, mut level) = (self.out.len() as usize, self.second_level);
        while below > 1 {
            self.out.extend(level.iter().copied())?;
            below = level.len();
            level = level
                .chunks(BLOCK)
                .map(|block| block.iter().fold(u64::MAX, |a, &b| a.min(b)))
                .collect();
        }
        self.out.finish()
    }
}

/// Four minima side by side: the baseline instruction set has no vector minimum of 64-bit values.
#[inline(always)]
fn least_of<T: Copy + Ord>(first: T, values: &[T]) -> T {
    if size_of::<T>() == 1 {
        return values.iter().copied().fold(first, T::min);
    }
    let (quads, rest) = values.as_chunks::<4>();
    let [mut a, mut b, mut c, mut d] = [first; 4];
    for quad in quads {
        (a, b, c, d) = (a.min(quad[0]), b.min(quad[1]), c.min(quad[2]), d.min(quad[3]));
    }
    rest.iter().copied().fold(a.min(b).min(c.min(d)), T::min)
}
