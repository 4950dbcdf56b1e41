//! The first rows of a sheet, and where among them the patterns start.

use std::io::Cursor;

use super::cell::{Look, heading, is_capitalised, is_faulty_sequence, is_mostly_sequence, look};
use super::row::Row;
use crate::Alphabet;
use crate::error::quote;
use crate::letters::is_ambiguity_code;
use crate::limits::MAX_TITLE_LINES;
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;
use crate::stream::Stream;

/// How many non-blank rows decide the layout.
const SAMPLE_ROWS: usize = 200;

/// The first rows of a sheet, split by one delimiter.
pub(super) struct Table<'a> {
    pub file: &'a str,
    pub alphabet: Alphabet,
    pub delimiter: u8,
    pub rows: Vec<Row>,
    looks: Vec<Vec<Look>>,
    pub width: usize,
}

impl<'a> Table<'a> {
    pub fn read(stream: &'a Stream, alphabet: Alphabet, delimiter: u8) -> Self {
        let sample = Box::new(Cursor::new(stream.sample.clone()));
        let mut scanner = Scanner::new(sample, String::new(), 1 << 14, false, false);
        let (mut rows, mut row) = (Vec::new(), Row::default());
        // A fault ends the sample. It is reported when the sheet itself is read.
        while rows.len() < SAMPLE_ROWS && row.read(&mut scanner, delimiter).unwrap_or(false) {
            if !row.is_blank() {
                rows.push(row.clone());
            }
        }
        let looks = |row: &Row| row.cells().map(|cell| look(cell, alphabet)).collect();
        let looks = rows.iter().map(looks).collect();
        let width = rows.iter().map(Row::width).max().unwrap_or(1);
        Self { file: &stream.label, alphabet, delimiter, rows, looks, width }
    }

    fn look(&self, row: usize, column: usize) -> Look {
        self.looks[row].get(column).copied().unwrap_or(Look::Empty)
    }

    /// Rows that hold a sequence, then rows that are split at all. The second count makes a tab
    /// a delimiter rather than white space within a sequence, if most rows have one.
    pub fn score(&self) -> (usize, usize) {
        let holds = |row: &&Vec<Look>| row.iter().any(|&look| look >= Look::Possible);
        let split = self.rows.iter().filter(|row| row.width() > 1 && !row.is_comment()).count();
        let split = if split * 2 >= self.rows.len() { split } else { 0 };
        (self.looks.iter().filter(holds).count(), split)
    }

    /// Whether `row` is a title or header rather than a pattern, were `column` the sequence.
    fn is_above_patterns(&self, row: usize, column: usize) -> bool {
        let (cells, look) = (&self.rows[row], self.look(row, column));
        let cell = cells.cell(column);
        let is_word = heading(cell).is_some();
        match look {
            Look::Empty => true,
            _ if cells.is_comment() => true,
            Look::Other => {
                let is_data = self.filled(row) > 1 && is_mostly_sequence(cell, self.alphabet);
                is_word || !(is_data || is_faulty_sequence(cell, self.alphabet))
            }
            // The textbook's example of a peptide is the word itself.
            _ if cell == b"PEPTIDE" => cells.cells().any(is_bare_name_heading),
            _ if is_word => true,
            Look::Possible => is_capitalised(cell) || is_sure_header(cells),
            Look::Likely => cell.len() <= 3 && cells.cells().any(is_bare_name_heading),
        }
    }

    /// The index of the first row that is a pattern. If none is, a row that will say why not.
    pub fn first_pattern(&self, column: usize, asked: Option<&str>) -> usize {
        let start = asked.and_then(|name| self.find_heading(name)).map_or(0, |(row, _)| row + 1);
        let rows = || (start..self.rows.len()).filter(|&row| !self.rows[row].is_comment());
        let is_heading = |row: usize| heading(self.rows[row].cell(column)).is_some();
        let end = rows().nth(MAX_TITLE_LINES).map_or(self.rows.len(), |last| last + 1);
        let Some(valid) = (start..end).find(|&row| !self.is_above_patterns(row, column)) else {
            let is_header = |row: usize| is_heading(row) || is_sure_header(&self.rows[row]);
            return rows().find(|&row| !is_header(row)).unwrap_or(self.rows.len());
        };
        // A faulty row below a sure header is a fault, not one more title.
        let header = (start..valid).rfind(|&row| is_heading(row) && self.filled(row) > 1);
        let is_units = |row: usize| match self.rows[row].cell(column).trim_ascii() {
            [] => self.look(row, 0) == Look::Empty,
            cell => matches!(cell[0], b'(' | b'['),
        };
        let below = |header| rows().find(|&row| row > header && !is_units(row));
        header.and_then(below).map_or(valid, |row| row.min(valid))
    }

    /// Whether `row` is a pattern that was made a comment, as opposed to a header like `#name,seq`.
    fn is_commented_out(&self, row: usize, column: usize) -> bool {
        let cells = &self.rows[row];
        cells.is_comment()
            && self.look(row, column) >= Look::Possible
            && heading(cells.cell(column)).is_none()
            && !is_sure_header(cells)
    }

    fn filled(&self, row: usize) -> usize {
        self.looks[row].iter().filter(|&&look| look != Look::Empty).count()
    }

    /// The row that names the columns: the nearest above `first` that fills `column`.
    pub fn header(&self, first: usize, column: usize) -> Option<&Row> {
        let fits = |row: usize| {
            self.look(row, column) != Look::Empty
                && (self.filled(row) > 1 || self.width == 1)
                && !self.is_commented_out(row, column)
        };
        (0..first).rev().find(|&row| fits(row)).map(|row| &self.rows[row])
    }

    /// How most of the filled cells of `column` look, from row `first` on.
    pub fn column_look(&self, first: usize, column: usize) -> Look {
        let looks = (first..self.rows.len()).map(|row| self.look(row, column));
        let count = |least| looks.clone().filter(|&look| look >= least).count();
        let filled = count(Look::Other);
        let most = |look: &Look| filled > 0 && count(*look) * 2 >= filled;
        [Look::Likely, Look::Possible, Look::Other].into_iter().find(most).unwrap_or(Look::Empty)
    }

    /// Tells of skipped rows that are not plainly a header, and of a first pattern that may be one.
    pub fn report_start(&self, first: usize, column: usize, notices: &mut Notices) {
        const FORCE: &str = "--list-format lines takes every line as a pattern";
        for (index, row) in self.rows[..first].iter().enumerate() {
            let (line, cell) = (row.line, row.cell(column));
            let beside_name = row.cells().any(is_bare_name_heading);
            if self.is_commented_out(index, column) {
                row.report_comment(cell, self.file, notices);
            } else if self.look(index, column) >= Look::Possible && !(beside_name && cell.len() > 5)
            {
                notices.give(NoticeKind::DoubtfulHeader, self.file, || {
                    let hint = if self.width == 1 { format!("; {FORCE}") } else { String::new() };
                    format!(
                        "{} on line {line} is taken as a header, not a pattern{hint}",
                        quote(cell)
                    )
                });
            } else if !row.is_comment() && !beside_name && heading(cell).is_none() {
                notices.give(NoticeKind::TitleSkipped, self.file, || {
                    let text = row.cells().collect::<Vec<_>>().join(&b' ');
                    format!(
                        "skipped line {line}, above the first pattern: {}",
                        quote(text.trim_ascii())
                    )
                });
            }
        }
        let Some(row) = self.rows.get(first) else { return };
        let (cell, look) = (row.cell(column), self.look(first, column));
        let has_code = |row: &Row| row.cell(column).iter().any(|&byte| is_ambiguity_code(byte));
        let only_codes_here = self.alphabet == Alphabet::Dna
            && has_code(row)
            && !self.rows[first + 1..].iter().any(has_code);
        let stands_out = self.column_look(first + 1, column) == Look::Likely
            && (look == Look::Possible
                || (only_codes_here && cell.len() <= 8)
                || is_capitalised(cell)
                || cell.eq_ignore_ascii_case(b"tag")
                || cell == b"PEPTIDE");
        if stands_out && look >= Look::Possible && self.header(first, column).is_none() {
            notices.give(NoticeKind::DoubtfulHeader, self.file, || {
                let (cell, line) = (quote(cell), row.line);
                format!("{cell} on line {line} is searched for; if it is a header, delete the line")
            });
        }
    }
}

/// Whether a cell is just `name` or `id`, which no pattern is called.
fn is_bare_name_heading(cell: &[u8]) -> bool {
    [&b"name"[..], b"id", b"#name", b"#id"]
        .iter()
        .any(|word| cell.trim_ascii().eq_ignore_ascii_case(word))
}

fn is_sure_header(row: &Row) -> bool {
    let is_sequence = |cell: &[u8]| cell.trim_ascii().eq_ignore_ascii_case(b"sequence");
    row.cells().any(|cell| is_bare_name_heading(cell) || is_sequence(cell))
}
