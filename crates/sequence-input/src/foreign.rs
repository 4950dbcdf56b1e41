//! Formats that are not read, each with its name and a way to convert it.

use memchr::memmem::find;

use crate::error::{Error, ErrorKind, Result};

type Format = (&'static str, &'static str);

const SAVE_SHEET: &str = "save the sheet as CSV or TSV, or the sequences as plain-text FASTA";
const SAVE_TEXT: &str = "save it as plain text";
const SAMTOOLS: &str = "convert it with 'samtools fasta FILE > out.fa'";
const SEQRET: &str = "convert it with EMBOSS: 'seqret -sequence FILE -outseq out.fa'";

/// Which formats a reader refuses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Refuse {
    Nothing,
    Index,
    /// Also what is not plain text.
    Binary,
    All,
}

/// `bytes` is a file's start, and `text` the same decoded. `or_else` is added to the remedy.
pub(crate) fn check(
    file: &str,
    bytes: &[u8],
    text: &[u8],
    refuse: Refuse,
    or_else: &str,
) -> Result<()> {
    let found = (index(bytes).filter(|_| refuse >= Refuse::Index))
        .or_else(|| binary(bytes).filter(|_| refuse >= Refuse::Binary))
        .or_else(|| textual(text.trim_ascii_start()).filter(|_| refuse == Refuse::All));
    found.map_or(Ok(()), |(name, remedy)| {
        let cause = format!("this is {name}, which is not read as input");
        Err(Error::new(ErrorKind::ForeignFormat, file, cause, format!("{remedy}{or_else}")))
    })
}

fn index(bytes: &[u8]) -> Option<Format> {
    const KIND_OFFSET: usize = 24;
    bytes.starts_with(b"\x89STX\r\n\x1a\n").then(|| match bytes.get(KIND_OFFSET) {
        Some(1) => ("a prepared file", "build its index with 'suftree build --prepared FILE'"),
        Some(2) => ("a part of an index", "join all the parts with 'suftree merge'"),
        _ => (
            "a suftree index",
            "check the order of the arguments, or get its sequences with 'suftree extract FILE'",
        ),
    })
}

fn binary(bytes: &[u8]) -> Option<Format> {
    let holds = |part: &[u8]| find(bytes, part).is_some();
    Some(match bytes {
        [0x43, 0x27, 0x41, 0x1A, ..] | [0x1A, 0x41, 0x27, 0x43, ..] => {
            ("a 2bit file", "convert it with 'twoBitToFa FILE out.fa'")
        }
        [b'B', b'A', b'M', 1, ..] => ("a BAM file", SAMTOOLS),
        [b'C', b'R', b'A', b'M', 1..=4, ..] => ("a CRAM file", SAMTOOLS),
        [b'P', b'K', 3, 4, ..] if holds(b"word/document") => ("a Word file", SAVE_TEXT),
        [b'P', b'K', 3, 4, ..] if holds(b"xl/work") => ("an Excel file", SAVE_SHEET),
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument") => ("an OpenDocument file", SAVE_SHEET),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
            ("a zip archive", "unpack it with 'unzip FILE'")
        }
        [0xD0, 0xCF, 0x11, 0xE0, ..] => ("an old Word or Excel file", SAVE_SHEET),
        [b'7', b'z', 0xBC, 0xAF, ..] => ("a 7z archive", "unpack it with '7z x FILE'"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            ("text in UTF-32", "convert it with 'iconv -f UTF-32 -t UTF-8 FILE'")
        }
        _ if bytes.starts_with(b"{\\rtf") => ("an RTF file", SAVE_TEXT),
        _ if bytes.starts_with(b"%PDF-") => ("a PDF file", SAVE_TEXT),
        _ if bytes.starts_with(b"NCBI.sra") => {
            ("an SRA file", "convert it with 'fasterq-dump FILE'")
        }
        _ if matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar ")) && bytes.contains(&0) => {
            ("a tar archive", "unpack it with 'tar xf FILE'")
        }
        _ => return None,
    })
}

fn textual(text: &[u8]) -> Option<Format> {
    let start = text[..text.len().min(1024)].to_ascii_lowercase();
    let holds = |part: &[u8]| find(&start, part).is_some();
    let opens = |parts: &[&[u8]]| parts.iter().any(|part| text.starts_with(part));
    let tags: [&[u8]; 5] = [b"<!doctype html", b"<html", b"<head>", b"<body", b"<error>"];
    Some(if opens(&[b"LOCUS  "]) || holds(b"genetic sequence data bank\n") {
        ("a GenBank file", SEQRET)
    } else if opens(&[b"ID   "]) && [b"bp.", b"aa."].iter().any(|unit| holds(*unit)) {
        ("an EMBL or UniProt flat file", SEQRET)
    } else if opens(&[b"ID   "]) && (holds(b"\nxx") || holds(b"\nsq   ")) {
        ("an EMBL file", SEQRET)
    } else if opens(&[b"<"]) && tags.iter().any(|tag| holds(tag)) {
        ("an HTML page, perhaps the error page of a failed download", "download the file again")
    } else if opens(&[b"@HD\tVN:", b"@SQ\tSN:"]) {
        ("a SAM file", SAMTOOLS)
    } else if opens(&[b"version https://git-lfs"]) {
        ("a Git LFS pointer", "fetch the file with 'git lfs pull'")
    } else {
        return None;
    })
}
