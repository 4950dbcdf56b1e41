//! Regions as `samtools faidx` writes them: `NAME`, `NAME:FROM`, `NAME:FROM-TO`, `{NAME}:FROM-TO`.

use std::ops::Range;

use anyhow::{Result, bail};
use index_reader::{Index, Record};

use crate::context::Context;
use crate::options::record_named;
use crate::table::printable;

/// The record and the 0-based range. One that runs past the record's end is cut, with a notice.
pub fn parse<'a>(
    index: &'a Index,
    region: &[u8],
    context: &Context,
) -> Result<(Record<'a>, Range<u64>)> {
    let shown = printable(region);
    let unbraced = |name| <[u8]>::strip_prefix(name, b"{").and_then(|name| name.strip_suffix(b"}"));
    let find = |name| index.record_named(name).or_else(|| index.record_named(unbraced(name)?));
    let (name, range) = match region.iter().rposition(|&byte| byte == b':') {
        Some(colon) => (&region[..colon], Some(bounds(&region[colon + 1..]))),
        None => (region, None),
    };
    let (record, (from, to)) = match (find(region), find(name), range) {
        (Some(_), Some(_), Some(Some(_))) => bail!(
            "the region '{shown}' is both a record and a part of '{0}'; \
             write '{{{shown}}}' or '{{{0}}}:FROM-TO'",
            printable(name)
        ),
        (Some(whole), ..) => (whole, (None, None)),
        (None, Some(record), Some(Some(bounds))) => (record, bounds),
        (None, Some(_), _) => bail!("cannot read the region '{shown}'; write NAME:FROM-TO"),
        (None, None, Some(Some(bounds))) => (record_named(index, name)?, bounds),
        (None, None, _) => (record_named(index, region)?, (None, None)),
    };
    let len = record.len();
    let Some(start) = from.unwrap_or(1).checked_sub(1) else {
        bail!("the region '{shown}' starts at 0; regions count from 1, and --bed from 0");
    };
    if to.is_some_and(|to| to <= start) {
        bail!("the region '{shown}' ends before it starts; write NAME:FROM-TO with FROM up to TO");
    }
    if from.max(to).is_some_and(|last| last > len) {
        context.notice(format!("the region '{shown}' is cut at its record's end, which is {len}"));
    }
    Ok((record, start.min(len)..to.unwrap_or(len).min(len)))
}

/// Either bound may be left out, and commas may group the digits.
fn bounds(range: &[u8]) -> Option<(Option<u64>, Option<u64>)> {
    let range = str::from_utf8(range).ok()?.replace(',', "");
    let (from, to) = range.split_once('-').unwrap_or((&range, ""));
    let bound = |text: &str| if text.is_empty() { Some(None) } else { text.parse().ok().map(Some) };
    bound(from).zip(bound(to))
}
