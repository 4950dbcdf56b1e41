//! A record's name and description.

use crate::encoding::to_utf8;
use crate::letters::is_space_char;

/// The name and description of a reference record.
///
/// Both are UTF-8, except a name that is made from a path that is not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Header {
    pub(crate) name: Vec<u8>,
    pub(crate) description: Vec<u8>,
}

impl Header {
    /// The header up to its first white space, or the name that the reader gave. Never empty.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The rest of the header, without the white space around it.
    pub fn description(&self) -> &[u8] {
        &self.description
    }

    pub(crate) fn clear(&mut self) {
        self.name.clear();
        self.description.clear();
    }

    /// Takes a header line without its `>` or `@`.
    #[inline]
    pub(crate) fn parse(&mut self, line: &[u8]) {
        self.clear();
        let end = line.iter().position(|byte| !byte.is_ascii_graphic()).unwrap_or(line.len());
        let (name, rest) = line.split_at(end);
        if rest.is_empty() {
            self.name.extend_from_slice(name);
        } else if end > 0 && rest[0] == b' ' && rest.is_ascii() {
            self.name.extend_from_slice(name);
            self.description.extend_from_slice(rest.trim_ascii());
        } else {
            self.parse_unusual(line);
        }
    }

    fn parse_unusual(&mut self, line: &[u8]) {
        let text = to_utf8(line);
        let text = text.trim_matches(is_space_char);
        let (name, rest) = text.split_once(is_space_char).unwrap_or((text, ""));
        self.name.extend_from_slice(name.as_bytes());
        self.description.extend_from_slice(rest.trim_start_matches(is_space_char).as_bytes());
    }
}
