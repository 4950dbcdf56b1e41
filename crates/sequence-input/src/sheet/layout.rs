//! Finds a sheet's delimiter, its first pattern, and the columns of sequence and name.

use super::row::NO_DELIMITER;
use super::table::Table;
use crate::notice::Notices;
use crate::stream::Stream;
use crate::{Alphabet, Result};

pub(super) struct Layout {
    pub delimiter: u8,
    /// The line of the first pattern.
    pub first_line: u64,
    pub sequence: usize,
    pub name: Option<usize>,
}

impl Layout {
    pub fn find(
        stream: &Stream,
        alphabet: Alphabet,
        column: Option<&str>,
        notices: &mut Notices,
    ) -> Result<Self> {
        let mut table = Table::read(stream, alphabet, NO_DELIMITER);
        for delimiter in *b"\t,;" {
            let split = Table::read(stream, alphabet, delimiter);
            if split.score() > table.score() {
                table = split;
            }
        }
        let sequence = match column {
            Some(column) => table.named_column(column)?,
            None => table.choose_column(notices)?,
        };
        let first = table.first_pattern(sequence, column);
        table.report_start(first, sequence, notices);
        let after_all = table.rows.last().map_or(0, |row| row.line + 1);
        Ok(Self {
            delimiter: table.delimiter,
            first_line: table.rows.get(first).map_or(after_all, |row| row.line),
            sequence,
            name: table.name_column(first, sequence),
        })
    }
}
