//! The short cut for lists of millions of patterns: records that need no repair are taken straight
//! from the scanner's window. Anything else, and any record that the window cuts, is left to the
//! general parser, so the two cannot disagree about faults.

use memchr::memchr;

use crate::batch::Batch;
use crate::letters::Letters;
use crate::limits::MAX_NAME_BYTES;
use crate::names::Names;
use crate::scanner::Scanner;

/// Takes FASTA records of one line of plain letters under a new name and no description.
pub(crate) fn take_fasta(
    scanner: &mut Scanner,
    letters: Letters,
    mut names: Option<&mut Names>,
    batch: &mut Batch,
) {
    let window = scanner.window();
    let (mut rest, mut length, before) = (window, 0, batch.len());
    while !batch.is_full()
        && let [b'>', header @ ..] = rest
        && let Some(name_length @ 1..=MAX_NAME_BYTES) = graphic_prefix(header)
        && let (name, [b'\n', body @ ..]) = header.split_at(name_length)
        && let Some((line, after @ [b'>', ..])) = plain_line(body, letters, &mut length)
        && names.as_mut().is_none_or(|names| names.add(name))
    {
        batch.push(name, line);
        rest = after;
    }
    let taken = window.len() - rest.len();
    scanner.advance(taken);
    scanner.line += 2 * (batch.len() - before) as u64;
}

/// Takes lines of plain letters, each named by itself.
pub(crate) fn take_lines(scanner: &mut Scanner, letters: Letters, batch: &mut Batch) {
    let window = scanner.window();
    let (mut rest, mut length, before) = (window, 0, batch.len());
    while !batch.is_full()
        && let Some((line, after)) = plain_line(rest, letters, &mut length)
    {
        batch.push(line, line);
        rest = after;
    }
    let taken = window.len() - rest.len();
    scanner.advance(taken);
    scanner.line += (batch.len() - before) as u64;
}

/// A non-empty line of plain letters, and what follows it. Lists mostly have one `length`, and
/// plain letters include no line end, so the last length is tried before searching.
#[inline(always)]
fn plain_line<'a>(
    bytes: &'a [u8],
    letters: Letters,
    length: &mut usize,
) -> Option<(&'a [u8], &'a [u8])> {
    if letters == Letters::Verbatim {
        return None;
    }
    if bytes.get(*length) != Some(&b'\n') {
        *length = memchr(b'\n', bytes)?;
    }
    let line = &bytes[..*length];
    (!line.is_empty() && letters.are_plain(line)).then(|| (line, &bytes[*length + 1..]))
}

/// How many bytes from `!` to `~` open `bytes`, tested eight at a time.
#[inline(always)]
fn graphic_prefix(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    bytes.as_chunks::<8>().0.iter().enumerate().find_map(|(index, &word)| {
        let word = u64::from_le_bytes(word);
        // Borrows and carries only disturb bytes after the first that is out of range.
        let outside =
            (word.wrapping_sub(ONES * 0x21) | word.wrapping_add(ONES) | word) & (ONES * 0x80);
        (outside != 0).then(|| index * 8 + outside.trailing_zeros() as usize / 8)
    })
}
