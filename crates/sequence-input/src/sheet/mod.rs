//! Sheets of DNA or protein patterns. A plain list is a sheet of one column.

mod cell;
mod columns;
mod layout;
mod row;
mod table;

use crate::Alphabet;
use crate::encoding::to_utf8;
use crate::error::{ErrorKind, Result, quote};
use crate::header::Header;
use crate::letters::{is_space_char, trim_start};
use crate::limits::MAX_NAME_BYTES;
use crate::notice::{NoticeKind, Notices};
use crate::pattern::{append_clean, remedy};
use crate::scanner::Scanner;
use crate::stream::Stream;
use cell::{Look, is_name_and_sequence, look};
use layout::Layout;
use row::Row;

pub(crate) struct Sheet {
    pub scanner: Scanner,
    alphabet: Alphabet,
    layout: Layout,
    row: Row,
}

impl Sheet {
    pub fn open(
        stream: Stream,
        alphabet: Alphabet,
        column: Option<&str>,
        notices: &mut Notices,
    ) -> Result<Self> {
        let layout = Layout::find(&stream, alphabet, column, notices)?;
        Ok(Self {
            scanner: stream.into_scanner(false, true),
            alphabet,
            layout,
            row: Row::default(),
        })
    }

    /// Whether each remaining line is a pattern and nothing else.
    pub fn is_in_plain_list(&self) -> bool {
        self.layout.delimiter == row::NO_DELIMITER && self.scanner.line >= self.layout.first_line
    }

    /// Appends the next pattern and sets its name, which is empty if it has none.
    pub fn read_row(
        &mut self,
        header: &mut Header,
        out: &mut Vec<u8>,
        notices: &mut Notices,
    ) -> Result<bool> {
        let start = out.len();
        while self.row.read(&mut self.scanner, self.layout.delimiter)? {
            let row = &self.row;
            if row.line < self.layout.first_line {
                continue;
            }
            let (cell, file) = (row.cell(self.layout.sequence), &self.scanner.label);
            if row.is_comment() {
                if look(cell, self.alphabet) >= Look::Possible {
                    row.report_comment(cell, file, notices);
                }
                continue;
            }
            let refuse =
                |kind, cause, remedy| self.scanner.error(kind, cause, remedy).at_line(row.line);
            match append_clean(cell, self.alphabet.into(), out) {
                Ok(()) if out.len() > start => {}
                _ if row.is_blank() => {
                    out.truncate(start);
                    continue;
                }
                Ok(()) => {
                    let cause = format!("column {} has no sequence", self.layout.sequence + 1);
                    return Err(refuse(
                        ErrorKind::Malformed,
                        cause,
                        "fill it in, or delete the row",
                    ));
                }
                Err(cause) => {
                    return Err(refuse(ErrorKind::Alphabet, cause, remedy(self.alphabet)));
                }
            }
            if out.len() - start < cell.len()
                && self.layout.name.is_none()
                && is_name_and_sequence(cell, self.alphabet)
            {
                notices.give(NoticeKind::DoubtfulSpace, file, || {
                    format!(
                        "{} on line {} is read as one pattern, without its spaces; if it is a \
                         name and a sequence, put a tab or a comma between them",
                        quote(cell),
                        row.line
                    )
                });
            }
            header.clear();
            if let Some(column) = self.layout.name {
                let name = to_utf8(trim_start(row.cell(column)));
                header.name.extend_from_slice(name.trim_matches(is_space_char).as_bytes());
                if header.name.len() > MAX_NAME_BYTES {
                    return Err(self
                        .scanner
                        .too_long("name", MAX_NAME_BYTES as u64)
                        .at_line(row.line));
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}
