//! The stated limits. Input past one is refused with [`ErrorKind::Limit`](crate::ErrorKind::Limit).

/// The longest header line, comment line or title line, in bytes.
pub const MAX_HEADER_BYTES: usize = 1 << 24;

/// The longest name in a header or a sheet, in bytes, before any `~2` is added.
pub const MAX_NAME_BYTES: usize = 1 << 15;

/// The longest pattern, and the longest row of a sheet, in bytes.
pub const MAX_PATTERN_BYTES: usize = 1 << 26;

/// The longest reference or query record, in letters.
pub const MAX_RECORD_LETTERS: u64 = 1 << 40;

/// The most columns in a sheet, which is also Excel's limit.
pub const MAX_SHEET_COLUMNS: usize = 1 << 14;

/// The most non-blank lines above the first header or the first pattern that count as a title.
pub const MAX_TITLE_LINES: usize = 20;

/// The most times that a file may have been compressed, one layer inside another.
pub const MAX_COMPRESSION_LAYERS: usize = 3;

/// How much of a file's start decides its format and alphabet, in bytes after decompression.
pub const DETECTION_BYTES: usize = 1 << 18;

/// The largest window of a zstd frame, in bytes: that of `zstd --long=31`.
pub const MAX_ZSTD_WINDOW_BYTES: u64 = 1 << 31;

/// Names in a pattern list are made unique within each run of this many, so that a list of any
/// length takes bounded memory. A longer list is not refused.
pub const UNIQUE_PATTERN_NAMES: u64 = 1 << 20;
