//! An opened input: decompressed, with its start held for detection.

use std::io::{self, Cursor, Read};

use crate::compression::{Compression, MAGIC_BYTES};
use crate::encoding::Encoding;
use crate::error::{Error, ErrorKind, Result};
use crate::foreign::{self, Refuse};
use crate::input::{Input, Progress, Reader};
use crate::limits::{DETECTION_BYTES, MAX_COMPRESSION_LAYERS};
use crate::notice::{NoticeKind, Notices};
use crate::scanner::{Scanner, unify_line_ends};

pub(crate) struct Stream {
    pub name: Vec<u8>,
    pub label: String,
    /// The start of the file in UTF-8 with LF line ends. Its last line may be cut.
    pub sample: Vec<u8>,
    pub encoding: Option<Encoding>,
    head: Vec<u8>,
    mark: usize,
    /// `None` if the head is the whole file, which is then closed.
    rest: Option<Reader>,
    compressed: bool,
    buffer_size: usize,
}

impl Stream {
    pub fn open(input: Input, progress: &Progress, given: Option<Encoding>) -> Result<Self> {
        let (name, label, buffer_size) = (input.name.clone(), input.label(), input.buffer_size);
        let failed = |error| Error::from_io(&label, error);
        let mut reader = input.open(progress).map_err(failed)?;
        let mut head = Vec::new();
        let mut layers = 0;
        while read_up_to(&mut reader, &mut head, MAGIC_BYTES).map_err(failed)?
            && let Some(compression) = Compression::of(&head)
        {
            layers += 1;
            if layers > MAX_COMPRESSION_LAYERS {
                let cause = format!("it is compressed over {MAX_COMPRESSION_LAYERS} times");
                return Err(Error::new(ErrorKind::Limit, &label, cause, "decompress it first"));
            }
            let whole = Cursor::new(std::mem::take(&mut head)).chain(reader);
            reader = compression.decoder(Box::new(whole), &label);
        }
        // A terminal ends its input only once, so a short read is not followed by another.
        if head.len() == MAGIC_BYTES {
            read_up_to(&mut reader, &mut head, DETECTION_BYTES).map_err(failed)?;
        }
        let rest = (head.len() == DETECTION_BYTES).then_some(reader);
        let (encoding, mark) = Encoding::detect(&head, given);
        let text = &head[mark..];
        let mut sample = encoding.map_or_else(|| text.to_vec(), |from| from.decode_lossy(text));
        let kept = unify_line_ends(&mut sample, &mut false);
        sample.truncate(kept);
        let compressed = layers > 0;
        Ok(Self { name, label, sample, encoding, head, mark, rest, compressed, buffer_size })
    }

    /// Whether the sample is the whole file.
    pub fn is_complete(&self) -> bool {
        self.rest.is_none()
    }

    pub fn refuse_foreign(&self, refuse: Refuse, or_else: &str) -> Result<()> {
        foreign::check(&self.label, &self.head, &self.sample, refuse, or_else)
    }

    /// Names that are not UTF-8 are read as Windows-1252, which has accents singly or in pairs.
    /// Longer runs suggest another code page, and UTF-8 beside them a mixture.
    pub fn report_doubtful_names(&self, notices: &mut Notices) {
        let is_accent = |byte: &u8| !byte.is_ascii() && *byte != 0xA0;
        if std::str::from_utf8(&self.sample).is_err_and(|fault| fault.error_len().is_some())
            && (self.sample.windows(3).any(|run| run.iter().all(is_accent))
                || self.sample.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()))
        {
            notices.give(NoticeKind::NotUtf8, &self.label, || {
                "names that are not UTF-8 are read as Windows-1252; if they look wrong, name the \
                 file's --encoding"
                    .to_owned()
            });
        }
    }

    /// Reads the file from its start. `raw` keeps the byte-order mark and the encoding.
    pub fn into_scanner(self, raw: bool, unify_line_ends: bool) -> Scanner {
        let mut head = Cursor::new(self.head);
        head.set_position(if raw { 0 } else { self.mark as u64 });
        let mut reader: Reader = match self.rest {
            Some(rest) => Box::new(head.chain(rest)),
            None => Box::new(head),
        };
        if let Some(encoding) = self.encoding.filter(|_| !raw) {
            reader = encoding.decoder(reader, &self.label, self.mark);
        }
        Scanner::new(reader, self.label, self.buffer_size, unify_line_ends, self.compressed)
    }
}

/// Extends `head` to `size` bytes or the stream's end. True unless it stays empty.
fn read_up_to(reader: &mut Reader, head: &mut Vec<u8>, size: usize) -> io::Result<bool> {
    reader.take((size - head.len()) as u64).read_to_end(head)?;
    Ok(!head.is_empty())
}
