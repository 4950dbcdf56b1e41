//! Reads queries a batch ahead of the work on them.

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;

use anyhow::{Context as _, Result};
use index_reader::Index;
use sequence_input::{Batch, Queries, QueryOptions};

use crate::context::Context;
use crate::options::{DecodingArgs, input_alphabet};
use crate::progress::Meter;

/// Large enough that threads seldom wait at the end of a batch.
const BATCH_RECORDS: usize = 1 << 15;
const BATCH_BYTES: usize = 1 << 22;

// How query files are read.
#[derive(clap::Args)]
pub struct QueryArgs {
    /// Make each line of a text a query, named FILE:LINE
    #[arg(long, help_heading = "Input options")]
    lines: bool,
    /// Leave repeated names as they are, which needs no table of names
    #[arg(long, help_heading = "Input options")]
    keep_names: bool,
    #[command(flatten)]
    decoding: DecodingArgs,
}

impl QueryArgs {
    pub fn open(&self, index: &Index, paths: &[PathBuf]) -> Result<Queries> {
        let options = QueryOptions::new(input_alphabet(index))
            .lines(self.lines)
            .keep_duplicate_names(self.keep_names)
            .raw(self.decoding.raw)
            .encoding(self.decoding.encoding);
        Ok(Queries::open(paths, &options)?)
    }
}

/// Calls `visit` for each batch while another thread reads the next, and shows the notices.
pub fn for_each_batch(
    mut queries: Queries,
    context: &Context,
    meter: &Meter,
    mut visit: impl FnMut(&Batch) -> Result<()>,
) -> Result<()> {
    let progress = queries.progress();
    let total = progress.bytes_total().unwrap_or(0);
    let (send, batches) = mpsc::sync_channel(0);
    let read = move || {
        loop {
            let mut batch = Batch::with_limits(BATCH_RECORDS, BATCH_BYTES);
            let more = queries.read_batch(&mut batch).map(|more| more.then_some(batch));
            let is_last = !matches!(more, Ok(Some(_)));
            if send.send((more, queries.take_notices(), progress.bytes_read())).is_err() || is_last
            {
                return;
            }
        }
    };
    // It is never joined: after an error here it may be waiting on a pipe.
    thread::Builder::new().spawn(read).context("cannot start a thread to read the queries")?;
    loop {
        let (batch, notices, bytes_read) = batches.recv().context("the query reader failed")?;
        context.notices(notices);
        let Some(batch) = batch? else { return Ok(()) };
        visit(&batch)?;
        meter.set(bytes_read, total);
    }
}

/// The letters of each record, as the reader's batch forms take them.
pub fn letters(batch: &Batch) -> Vec<&[u8]> {
    batch.iter().map(|record| record.letters()).collect()
}

/// The name of the record at `number`.
pub fn name(batch: &Batch, number: usize) -> &[u8] {
    batch.get(number).map_or(&[], |record| record.name())
}
