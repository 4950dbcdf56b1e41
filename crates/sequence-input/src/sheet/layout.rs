//! Finds a sheet's delimiter, its first pattern, and the columns of sequence and name.

use std::io::Cursor;

use super::cell::{Heading, Look, heading, is_capitalised, is_faulty_sequence, look};
use super::row::{NO_DELIMITER, Row};
use crate::Alphabet;
use crate::encoding::to_utf8;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::letters::is_space_char;
use crate::limits::MAX_TITLE_LINES;
use crate::notice::{NoticeKind, Notices};
use crate::scanner::Scanner;
use crate::stream::Stream;

/// How many non-blank rows decide the layout.
const SAMPLE_ROWS: usize = 200;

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

/// The first rows of a sheet, split by one delimiter.
struct Table<'a> {
    file: &'a str,
    alphabet: Alphabet,
    delimiter: u8,
    rows: Vec<Row>,
    looks: Vec<Vec<Look>>,
    width: usize,
}

impl<'a> Table<'a> {
    fn read(stream: &'a Stream, alphabet: Alphabet, delimiter: u8) -> Self {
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
    fn score(&self) -> (usize, usize) {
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
            Look::Other => {
                is_word || cells.is_comment() || !is_faulty_sequence(cell, self.alphabet)
            }
            // The textbook's example of a peptide is the word itself.
            _ if cell == b"PEPTIDE" => cells.cells().any(is_bare_name_heading),
            _ if is_word => true,
            Look::Possible => is_capitalised(cell) || cells.cells().any(is_bare_name_heading),
            Look::Likely => cell.len() <= 3 && cells.cells().any(is_bare_name_heading),
        }
    }

    /// The index of the first row that is a pattern. If none is, a row that will say why not.
    fn first_pattern(&self, column: usize, asked: Option<&str>) -> usize {
        let start = asked.and_then(|name| self.find_heading(name)).map_or(0, |(row, _)| row + 1);
        let mut titles = 0;
        for row in start..self.rows.len() {
            if !self.is_above_patterns(row, column) {
                return row;
            }
            titles += usize::from(!self.rows[row].is_comment());
            if titles > MAX_TITLE_LINES {
                break;
            }
        }
        let is_heading = |row: &Row| row.is_comment() || heading(row.cell(column)).is_some();
        (start..self.rows.len())
            .find(|&row| !is_heading(&self.rows[row]))
            .unwrap_or(self.rows.len())
    }

    /// The row that names the columns: the nearest above `first` that fills `column`.
    fn header(&self, first: usize, column: usize) -> Option<&Row> {
        let fits = |row: usize| {
            let filled = self.looks[row].iter().filter(|&&look| look != Look::Empty).count();
            self.look(row, column) != Look::Empty && (filled > 1 || self.width == 1)
        };
        (0..first).rev().find(|&row| fits(row)).map(|row| &self.rows[row])
    }

    /// How most of the filled cells of `column` look, from row `first` on.
    fn column_look(&self, first: usize, column: usize) -> Look {
        let looks = (first..self.rows.len()).map(|row| self.look(row, column));
        let count = |least| looks.clone().filter(|&look| look >= least).count();
        let filled = count(Look::Other);
        let most = |look: &Look| filled > 0 && count(*look) * 2 >= filled;
        [Look::Likely, Look::Possible, Look::Other].into_iter().find(most).unwrap_or(Look::Empty)
    }

    fn choose_column(&self, notices: &mut Notices) -> Result<usize> {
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

    fn find_heading(&self, name: &str) -> Option<(usize, usize)> {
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

    fn named_column(&self, name: &str) -> Result<usize> {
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
    fn name_column(&self, first: usize, sequence: usize) -> Option<usize> {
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

    /// Tells of skipped rows that are not plainly a header, and of a first pattern that may be one.
    fn report_start(&self, first: usize, column: usize, notices: &mut Notices) {
        const FORCE: &str = "--list-format lines takes every line as a pattern";
        for (index, row) in self.rows[..first].iter().enumerate() {
            let (line, cell) = (row.line, row.cell(column));
            let beside_name = row.cells().any(is_bare_name_heading);
            if self.look(index, column) >= Look::Possible && !(beside_name && cell.len() > 5) {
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
        let stands_out = self.column_look(first + 1, column) == Look::Likely
            && (look == Look::Possible
                || is_capitalised(cell)
                || cell.eq_ignore_ascii_case(b"tag")
                || cell == b"PEPTIDE");
        if stands_out && self.header(first, column).is_none() {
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
