//! gzip, bzip2, xz and zstd, known by their first bytes and read through every member.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::{Arc, Mutex, PoisonError};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::error::{Error, ErrorKind};
use crate::input::Reader;

/// Enough of a stream's start for [`Compression::of`].
pub(crate) const MAGIC_BYTES: usize = 10;

#[derive(Clone, Copy)]
pub(crate) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1F, 0x8B] | [0x1F, 0x8B, 8, ..] => Some(Self::Gzip),
            // "BZh9" could open a text, so the mark of a block or of the end has to follow.
            [b'B', b'Z', b'h', b'1'..=b'9', mark @ ..]
                if b"1AY&SY".starts_with(mark) || b"\x17rE8P\x90".starts_with(mark) =>
            {
                Some(Self::Bzip2)
            }
            [0xFD, b'7', b'z', b'X', ..] => Some(Self::Xz),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn decoder(self, reader: Reader, file: &str) -> Reader {
        let state = Arc::<Mutex<SourceState>>::default();
        let source =
            BufReader::with_capacity(1 << 16, Source { reader, state: Arc::clone(&state) });
        let (format, decoder): (_, Reader) = match self {
            Self::Gzip => {
                ("gzip", Box::new(Gzip { member: Some(GzDecoder::new(source)), size: 0 }))
            }
            Self::Bzip2 => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(source))),
            Self::Xz => ("xz", Box::new(lzma_rust2::XzReader::new(source, true))),
            Self::Zstd => ("zstd", Box::new(Zstd::new(source))),
        };
        Box::new(Explained { decoder, format, file: file.to_owned(), state })
    }
}

/// What happened below a decoder, which the decoder's own errors do not tell.
#[derive(Default)]
struct SourceState {
    offset: u64,
    failure: Option<io::Error>,
}

struct Source {
    reader: Reader,
    state: Arc<Mutex<SourceState>>,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = self.reader.read(buffer);
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        result.inspect(|&read| state.offset += read as u64).map_err(|error| {
            state.failure = Some(error);
            io::ErrorKind::Other.into()
        })
    }
}

/// Turns a decoder's errors into ours.
struct Explained {
    decoder: Reader,
    format: &'static str,
    file: String,
    state: Arc<Mutex<SourceState>>,
}

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        self.decoder.read(buffer).map_err(|error| {
            let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.failure.take().unwrap_or_else(|| {
                let format = self.format;
                let cause =
                    format!("the {format} data is cut short or damaged before here ({error})");
                let remedy = format!("download or copy the file again ('{format} -t' tests it)");
                let error = Error::new(ErrorKind::Compression, &self.file, cause, remedy);
                io::Error::other(error.at_offset(state.offset))
            })
        })
    }
}

/// Walks the members itself, to notice a bgzip file that is cut between two blocks.
struct Gzip {
    member: Option<GzDecoder<BufReader<Source>>>,
    size: u64,
}

impl Read for Gzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let read = member.read(buffer)?;
            if read > 0 {
                self.size += read as u64;
                return Ok(read);
            }
            let extra = member.header().and_then(|header| header.extra());
            let unfinished = self.size > 0 && extra.is_some_and(|extra| extra.starts_with(b"BC"));
            let more = skip_padding(member.get_mut())?;
            if !more && unfinished {
                return Err(io::Error::other("the empty block that ends a bgzip file is missing"));
            }
            self.size = 0;
            self.member =
                self.member.take().filter(|_| more).map(|m| GzDecoder::new(m.into_inner()));
        }
        Ok(0)
    }
}

/// Skips the zeros that tapes and some servers add. True if anything follows them.
fn skip_padding(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

/// ruzstd decodes one frame and leaves its checksum to the caller.
struct Zstd {
    source: BufReader<Source>,
    frame: FrameDecoder,
    in_frame: bool,
}

impl Zstd {
    fn new(source: BufReader<Source>) -> Self {
        Self { source, frame: FrameDecoder::new(), in_frame: false }
    }

    fn open_frame(&mut self) -> io::Result<()> {
        // A used decoder reserves the whole declared window at once; a new one grows with the data.
        self.frame = FrameDecoder::new();
        self.frame.set_max_window_size(crate::limits::MAX_ZSTD_WINDOW_BYTES);
        match self.frame.reset(&mut self.source) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut (&mut self.source).take(length), &mut io::sink())? < length {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.open_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                let stored = self.frame.get_checksum_from_data();
                if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("the checksum does not match"));
                }
                self.in_frame = false;
            } else {
                self.frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
