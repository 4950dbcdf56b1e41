//! Character encodings: detecting UTF-16, and decoding a stream to UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::str::FromStr;

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, ErrorKind, quote};
use crate::input::Reader;

/// A character encoding, parsed from a label such as `windows-1252`, `utf-16le` or `shift_jis`.
///
/// ```
/// let encoding: sequence_input::Encoding = "latin1".parse()?;
/// assert_eq!(encoding.name(), "windows-1252");
/// # Ok::<(), sequence_input::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self, Error> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        find(label).or_else(|| find(&label.replace(['-', '_'], ""))).map(Self).ok_or_else(|| {
            let cause = format!("{} is not a known encoding", quote(label.as_bytes()));
            let remedy = "use a name such as utf-8, windows-1252, utf-16le or shift_jis";
            Error::new(ErrorKind::Usage, "--encoding", cause, remedy)
        })
    }
}

impl Encoding {
    /// The encoding's standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The encoding to decode from, if any, and the length of the byte-order mark.
    /// A mark outranks `given`, so one option serves a mixed set of files.
    pub(crate) fn detect(head: &[u8], given: Option<Self>) -> (Option<Self>, usize) {
        match encoding_rs::Encoding::for_bom(head) {
            Some((encoding, mark)) => ((encoding != UTF_8).then_some(Self(encoding)), mark),
            None => (given.or_else(|| unmarked_utf16(head)), 0),
        }
    }

    pub(crate) fn decode_lossy(self, bytes: &[u8]) -> Vec<u8> {
        self.0.decode_without_bom_handling(bytes).0.into_owned().into_bytes()
    }

    /// `offset` is where `reader` stands in the file.
    pub(crate) fn decoder(self, reader: Reader, file: &str, offset: usize) -> Reader {
        Box::new(Decoded {
            source: BufReader::with_capacity(1 << 16, reader),
            decoder: Some(self.0.new_decoder_without_bom_handling()),
            ready: Cursor::default(),
            offset: offset as u64,
            file: file.to_owned(),
        })
    }
}

/// UTF-16 without a mark shows as ASCII with a zero beside nearly every character.
fn unmarked_utf16(head: &[u8]) -> Option<Encoding> {
    let (units, _) = head[..head.len().min(1024)].as_chunks::<2>();
    let fits = |read: fn([u8; 2]) -> u16| {
        let ascii = units.iter().filter(|&&unit| matches!(read(unit), 9 | 10 | 13 | 32..=126));
        units.len() >= 6 && ascii.count() * 4 >= units.len() * 3 && !units.contains(&[0, 0])
    };
    if !head.len().is_multiple_of(2) {
        None
    } else if fits(u16::from_le_bytes) {
        Some(Encoding(UTF_16LE))
    } else {
        fits(u16::from_be_bytes).then_some(Encoding(UTF_16BE))
    }
}

/// A header or a cell as UTF-8: itself if it is valid, and otherwise read as Windows-1252.
pub(crate) fn to_utf8(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

struct Decoded {
    source: BufReader<Reader>,
    /// `None` once the stream has ended.
    decoder: Option<Decoder>,
    ready: Cursor<Vec<u8>>,
    offset: u64,
    file: String,
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let Some(decoder) = &mut self.decoder else { break };
            let bytes = self.source.fill_buf()?;
            let last = bytes.is_empty();
            let ready = self.ready.get_mut();
            ready.resize(bytes.len() + 32, 0);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(bytes, ready, last);
            ready.truncate(written);
            self.ready.set_position(0);
            self.source.consume(read);
            self.offset += read as u64;
            if let DecoderResult::Malformed(bad, after) = result {
                let cause = format!("the bytes are not valid {}", decoder.encoding().name());
                let remedy = "name the right --encoding, or keep a text's bytes with --raw";
                let offset = self.offset.saturating_sub(u64::from(bad) + u64::from(after));
                let error = Error::new(ErrorKind::Encoding, &self.file, cause, remedy);
                return Err(io::Error::other(error.at_offset(offset)));
            }
            if last {
                self.decoder = None;
            }
        }
        self.ready.read(buffer)
    }
}
