//! The peers that are libraries, as commands. `cargo xtask bench` builds and runs this.

use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use genedex::{FmIndexConfig, alphabet};
use libsais::{SuffixArrayConstruction, ThreadCount};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["libsais", input] => suffix_and_lcp_arrays(&read_text(input)?),
        ["genedex", reference, patterns] => count(&read_text(reference)?, &read_text(patterns)?),
        _ => bail!("usage: library-peers libsais INPUT | genedex REFERENCE PATTERNS"),
    }
}

/// A plain text as it is, or the records of a FASTA file in upper case with a newline between them.
fn read_text(path: &str) -> Result<Vec<u8>> {
    let bytes = std::fs::read(path).map_err(|cause| anyhow!("{path}: {cause}"))?;
    if !bytes.starts_with(b">") {
        return Ok(bytes);
    }
    let mut text = Vec::with_capacity(bytes.len());
    for line in bytes.split(|&byte| byte == b'\n').skip(1) {
        text.extend_from_slice(if line.starts_with(b">") { b"\n" } else { line });
    }
    text.make_ascii_uppercase();
    Ok(text)
}

fn suffix_and_lcp_arrays(text: &[u8]) -> Result<()> {
    let threads = ThreadCount::fixed(2);
    let failed = |cause| anyhow!("libsais failed: {cause:?}");
    let suffixes = SuffixArrayConstruction::for_text(text).in_owned_buffer32();
    let suffixes = suffixes.multi_threaded(threads).run().map_err(failed)?;
    let permuted = suffixes.plcp_construction().multi_threaded(threads).run().map_err(failed)?;
    black_box(permuted.lcp_construction().multi_threaded(threads).run().map_err(failed)?);
    Ok(())
}

/// Prints the median seconds of three rounds of counting, then each pattern's count.
fn count(reference: &[u8], patterns: &[u8]) -> Result<()> {
    let is_newline = |&byte: &u8| byte == b'\n';
    let index = FmIndexConfig::<i32>::new()
        .lookup_table_depth(11)
        .construct_index(reference.split(is_newline), alphabet::ascii_dna_with_n());
    let patterns: Vec<&[u8]> = patterns.split(is_newline).collect();
    let mut counts = Vec::new();
    let mut seconds = [(); 3].map(|()| {
        let start = Instant::now();
        counts = index.count_many(patterns.iter().copied()).collect();
        start.elapsed().as_secs_f64()
    });
    seconds.sort_by(f64::total_cmp);
    let mut output = BufWriter::new(std::io::stdout().lock());
    writeln!(output, "{}", seconds[1])?;
    counts.iter().try_for_each(|count| writeln!(output, "{count}"))?;
    Ok(output.flush()?)
}
