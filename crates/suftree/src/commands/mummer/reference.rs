//! The reference: an index as it is, or FASTA indexed in memory under MUMmer's rules.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::{Result, anyhow, bail};
use index_builder::{Builder, Records};
use index_format::MAGIC;
use index_reader::{Alphabet, Index};
use sequence_input::{Batch, Input, Queries, QueryOptions};

use super::Args;
use super::letters::{Spelling, base_or_blank, is_base};
use crate::context::Context;
use crate::options::{input_alphabet, is_dash};

/// A reference before any long work on it.
pub enum Source {
    Index(Box<Index>),
    Fasta(Input),
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let is_pipe = is_dash(path) || path.metadata().is_ok_and(|m| !m.is_file() && !m.is_dir());
        if !is_pipe {
            // What is wrong with a file that cannot be read is for the FASTA reader to say.
            return match File::open(path).and_then(|mut file| head(&mut file)) {
                Ok(head) if head == MAGIC => Ok(Self::Index(Index::open(path)?.into())),
                _ => Ok(Self::Fasta(Input::path(path))),
            };
        }
        let name = if is_dash(path) { "standard input".into() } else { path.to_string_lossy() };
        let unreadable = |cause| anyhow!("cannot read {name}: {cause}; give a readable file");
        let mut stream: Box<dyn Read + Send> = if is_dash(path) {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path).map_err(unreadable)?)
        };
        let head = head(&mut stream).map_err(unreadable)?;
        let (is_index, whole) = (head == MAGIC, Cursor::new(head).chain(stream));
        if is_index {
            Ok(Self::Index(Index::from_reader(whole, &*name)?.into()))
        } else {
            Ok(Self::Fasta(Input::reader(&name, whole)))
        }
    }

    /// MUMmer takes any letters, but a DNA index holds its queries to DNA, as it does for `match`.
    pub fn query_options(&self) -> QueryOptions {
        match self {
            Self::Index(index) if index.alphabet() == Alphabet::Dna => {
                QueryOptions::new(input_alphabet(index)).keep_duplicate_names(true)
            }
            _ => QueryOptions::lenient(),
        }
    }
}

pub struct Reference {
    pub index: Index,
    /// How to spell queries for it.
    pub spelling: Spelling,
}

impl Reference {
    pub fn new(source: Source, args: &Args, context: &Context) -> Result<Self> {
        match source {
            Source::Index(index) => {
                args.verify.check(&index, context)?;
                Self::of_index(*index, args.bases_only, context)
            }
            Source::Fasta(input) => Self::of_fasta(input, args.bases_only, context),
        }
    }

    fn of_index(index: Index, bases_only: bool, context: &Context) -> Result<Self> {
        let path = index.path().display();
        let (read, blanks): (fn(u8) -> u8, _) = match index.alphabet() {
            Alphabet::Dna => (uracil_as_thymine, "N or other ambiguity codes, so -n applies"),
            Alphabet::Protein if bases_only => (base_or_blank, ""),
            Alphabet::Protein => (lower_case, "X, * or gaps, which match nothing in an index"),
            _ => bail!("{path} is an index of text; use `suftree match`, or give a FASTA file"),
        };
        if !bases_only && index.leaf_count() < index.symbols() {
            context.notice(format!(
                "warning: {path} holds {blanks}; give the FASTA file to let them match"
            ));
        }
        Ok(Self { index, spelling: Spelling::new(read) })
    }

    fn of_fasta(input: Input, bases_only: bool, context: &Context) -> Result<Self> {
        let meter = context.progress("reading the reference");
        let mut reader = Queries::open([input], &QueryOptions::lenient())?;
        let mut all = Batch::with_limits(usize::MAX, usize::MAX);
        let outcome = reader.read_batch(&mut all);
        context.notices(reader.take_notices());
        outcome?;
        // Where nothing but bases can match, DNA gives the same answers as text, and sooner.
        let is_plain = |letters: &[u8]| letters.iter().fold(true, |all, &l| all & is_base(l));
        let (records, spelling) = if bases_only || all.iter().all(|r| is_plain(r.letters())) {
            (pack(all, Alphabet::Dna, base_or_blank)?, Spelling::new(base_or_blank))
        } else {
            (pack(all, Alphabet::Text, lower_case)?, Spelling::new(lower_case))
        };
        let gauge = meter.gauge();
        let builder = Builder::new().threads(context.threads).progress(move |progress| {
            gauge.set(&progress.stage.to_string(), progress.done, progress.total);
            ControlFlow::Continue(())
        });
        Ok(Self { index: Index::from_bytes(builder.build_in_memory(records)?)?, spelling })
    }
}

fn head(stream: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    stream.take(MAGIC.len() as u64).read_to_end(&mut head)?;
    Ok(head)
}

fn lower_case(letter: u8) -> u8 {
    letter.to_ascii_lowercase()
}

fn uracil_as_thymine(letter: u8) -> u8 {
    if letter.eq_ignore_ascii_case(&b'u') { b't' } else { base_or_blank(letter) }
}

/// Takes the batch, so that its memory is free before the build.
fn pack(batch: Batch, alphabet: Alphabet, read: impl Fn(u8) -> u8) -> Result<Records> {
    let (mut records, mut spelt) = (Records::new(alphabet), Vec::new());
    for record in batch.iter() {
        records.begin(record.name(), "")?;
        for piece in record.letters().chunks(1 << 16) {
            spelt.clear();
            spelt.extend(piece.iter().map(|&letter| read(letter)));
            records.extend(&spelt)?;
        }
    }
    Ok(records)
}
