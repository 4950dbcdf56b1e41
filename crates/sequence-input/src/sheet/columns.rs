//! Which column of a sheet is the sequence, and which the name.

use super::cell::{Heading, Look, heading, is_faulty_sequence};
use super::table::Table;
use crate::Alphabet;
use crate::encoding::to_utf8;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::letters::is_space_char;
use crate::notice::{NoticeKind, Notices};

impl Table<'_> {
    /// The one column that can be the sequence, going by its cells and then by its header.
    pub fn choose_column(&self, notices: &mut Notices) -> Result<usize> {
        if self.width == 1 {
            return Ok(0);
        }
        let firsts: Vec<usize> = (0..self.width).map(|c| self.first_pattern(c, None)).collect();
        let look = |column: usize| self.column_look(firsts[column], column);
        let spelt: Vec<usize> = (0..self.width).filter(|&c| look(c) >= Look::Possible).collect();
        let best =
            spelt.iter().copied().find(|&c| look(c) == Look::Likely).or(spelt.first().copied());
        let Some(best) = best else { return self.faulty_column() };
        let header = self.header(firsts[best], best);
        let said = |column| header.and_then(|row| heading(row.cell(column)));

        // A column that is headed as the sequence is not passed over because it has a slip.
        let mut columns = spelt.clone();
        columns.retain(|&column| matches!(said(column), None | Some(Heading::Sequence)));
        let unheaded = columns.len();
        let is_headed = |column: usize| said(column) == Some(Heading::Sequence);
        if columns.iter().all(|&column| look(column) < Look::Likely && !is_headed(column))
            && let Some(column) = (0..self.width).find(|&column| is_headed(column))
        {
            return Ok(column);
        }
        if columns.iter().any(|&column| look(column) == Look::Likely || is_headed(column)) {
            columns.retain(|&column| look(column) == Look::Likely || is_headed(column));
        }
        if columns.iter().any(|&column| look(column) == Look::Likely && is_headed(column)) {
            columns.retain(|&column| look(column) == Look::Likely);
        }
        let describe = |&column: &usize| {
            let row = header.or(self.rows.get(firsts[column]));
            format!("{} ({})", column + 1, quote(row.map_or(&[][..], |row| row.cell(column))))
        };
        match if columns.is_empty() { &spelt[..] } else { &columns[..] } {
            &[column] => {
                if unheaded > 1 && !is_headed(column) {
                    notices.give(NoticeKind::ColumnChosen, self.file, || {
                        let column = describe(&column);
                        format!("column {column} is taken as the sequence; --column picks another")
                    });
                }
                Ok(column)
            }
            several => {
                let listed: Vec<String> = several.iter().take(20).map(describe).collect();
                let cause = format!("columns {} could each be the sequence", listed.join(" and "));
                let remedy = "choose one with --column, by header or by number";
                Err(Error::new(ErrorKind::Column, self.file, cause, remedy))
            }
        }
    }

    /// With no valid column, the one that was meant, so that its first fault is reported.
    fn faulty_column(&self) -> Result<usize> {
        let find = |test: &dyn Fn(&[u8]) -> bool| {
            self.rows.iter().find_map(|row| row.cells().position(test))
        };
        find(&|cell| {
            heading(cell) == Some(Heading::Sequence) && !cell.iter().any(u8::is_ascii_digit)
        })
        .or_else(|| find(&|cell| is_faulty_sequence(cell, self.alphabet)))
        .ok_or_else(|| {
            let cause = format!("no column holds {} sequences", self.alphabet);
            let remedy = "check the file and the index's alphabet, or name one with --column";
            Error::new(ErrorKind::Column, self.file, cause, remedy)
        })
    }

    pub fn find_heading(&self, name: &str) -> Option<(usize, usize)> {
        if name.parse::<usize>().is_ok() {
            return None;
        }
        let name = name.trim().to_lowercase();
        let is_it = |cell: &[u8]| {
            let cell = to_utf8(cell).to_lowercase();
            let cell = cell.trim_matches(is_space_char);
            cell == name || cell.strip_prefix('#') == Some(&name)
        };
        let mut rows = self.rows.iter().enumerate();
        rows.find_map(|(number, row)| Some((number, row.cells().position(is_it)?)))
    }

    pub fn named_column(&self, name: &str) -> Result<usize> {
        let numbered = name.parse().ok().filter(|number| (1..=self.width).contains(number));
        let found = self.find_heading(name).map(|(_, column)| column);
        numbered.map(|number| number - 1).or(found).ok_or_else(|| {
            let widest = self.rows.iter().find(|row| row.width() == self.width);
            let cells: Vec<String> =
                widest.iter().flat_map(|row| row.cells()).take(20).map(quote).collect();
            let cause =
                format!("there is no column {} among {}", quote(name.as_bytes()), cells.join(", "));
            let remedy = format!("give --column a header, or a number from 1 to {}", self.width);
            Error::new(ErrorKind::Column, self.file, cause, remedy)
        })
    }

    /// The column headed as the name, or else the first of words, or else the first of numbers.
    pub fn name_column(&self, first: usize, sequence: usize) -> Option<usize> {
        let header = self.header(first, sequence);
        let rank = |column: usize| {
            let has_words = || {
                let mut cells = self.rows[first..].iter().map(|row| row.cell(column));
                cells.any(|cell| {
                    cell.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
                })
            };
            match (
                header.and_then(|row| heading(row.cell(column))),
                self.column_look(first, column),
            ) {
                (_, Look::Empty) | (Some(Heading::Other), _) => None,
                (Some(Heading::Name(rank)), _) => Some((0, rank)),
                (_, Look::Likely) if self.alphabet == Alphabet::Dna => None,
                _ if has_words() => Some((1, 0)),
                // Numbers after the sequence are more often a length or a temperature.
                _ => (column < sequence).then_some((2, 0)),
            }
        };
        let others = (0..self.width).filter(|&column| column != sequence);
        others.filter_map(|column| Some((rank(column)?, column))).min().map(|(_, column)| column)
    }
}
