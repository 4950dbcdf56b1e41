//! `verify_deep` accepts right indexes and catches faults whose checksums were repaired.

use fastrand::Rng;
use index_builder::{Builder, Records};
use index_format::{Container, FileKind, Metadata, Packed, PackedWriter, Section};
use index_reader::{Alphabet, Error, ErrorKind, Index};

use crate::corpus::{self, records_of};

/// The bytes of an index.
struct File(Vec<u8>);

impl File {
    fn new(records: Records, letters: &[impl AsRef<[u8]>]) -> Self {
        Self(Builder::new().threads(1).build_in_memory(records_of(records, letters)).unwrap())
    }

    /// A synthetic text that leaves no section of a DNA index empty.
    fn rich(alphabet: Alphabet) -> Self {
        let mut rng = Rng::with_seed(1);
        let mut random = |len| (0..len).map(|_| rng.choice(*b"ACGT").unwrap()).collect::<Vec<_>>();
        let (copy, other) = (random(1300), random(700));
        let letters = [
            [&copy[..], b"NNRRnXacguUUTt", &other].concat(),
            Vec::new(),
            [&b"CA".repeat(190)[..], &copy, b"-", &[b'A'; 330], b"G"].concat(),
            other[300..].to_vec(),
        ];
        Self::new(Records::ignoring_case(alphabet), &letters)
    }

    fn section(&self, section: Section) -> &[u8] {
        Container::parse(&self.0).unwrap().find(section).unwrap().of(&self.0)
    }

    fn metadata(&self) -> Metadata {
        Metadata::decode(self.section(Section::Metadata)).unwrap()
    }

    /// The same file with another `section`, and fresh checksums.
    fn with(&self, section: Section, bytes: &[u8]) -> Self {
        let container = Container::parse(&self.0).unwrap();
        let sections = container.covered().iter().map(|extent| {
            (extent.id, true, if extent.id == section as u32 { bytes } else { extent.of(&self.0) })
        });
        Self(Container::assemble(FileKind::Index, &sections.collect::<Vec<_>>()))
    }

    fn with_flip(&self, section: Section, bit: usize) -> Self {
        let mut bytes = self.section(section).to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        self.with(section, &bytes)
    }

    fn with_values(&self, section: Section, change: impl FnOnce(&mut [u64])) -> Self {
        let (len, width) = self.metadata().array_shape(section).unwrap();
        let array = Packed::new(self.section(section), len, width);
        let mut values: Vec<u64> = (0..len).map(|index| array.get(index)).collect();
        change(&mut values);
        self.with(section, &PackedWriter::pack(width, values))
    }

    fn prove(self, threads: usize) -> Result<(), Error> {
        let index = Index::from_bytes(self.0)?;
        index.verify(1).expect("the checksums were repaired");
        index.verify_deep(threads)
    }

    #[track_caller]
    fn assert_blames(self, section: Section) {
        let error = self.prove(1).unwrap_err();
        assert_eq!(error.section(), Some(section.name()), "{error}");
    }
}

const ALPHABETS: [Alphabet; 3] = [Alphabet::Dna, Alphabet::Protein, Alphabet::Text];

fn sections() -> impl Iterator<Item = Section> {
    Section::span(Section::Metadata, Section::Nodes)
}

#[test]
fn right_indexes_are_accepted() {
    for (cases, size) in [(200, 60), (64, 9000), (8, 150_000)] {
        corpus::for_each(cases, size, |corpus, rng| {
            corpus.index.verify_deep(rng.usize(1..4)).unwrap()
        });
    }
    let edge_cases: [&[&str]; 6] = [&[], &[""], &["N"], &["A"], &["X", "", "A"], &["AC"; 5000]];
    for (alphabet, letters) in ALPHABETS.into_iter().flat_map(|a| edge_cases.map(|l| (a, l))) {
        for bits in [0, 40] {
            let records = records_of(Records::new(alphabet), letters);
            let builder = Builder::new().force_position_bits(bits).meta("b", "").meta("a", "1");
            File(builder.build_in_memory(records).unwrap()).prove(2).unwrap();
        }
    }
}

#[test]
fn a_fault_planted_in_each_section_is_caught_and_named() {
    let file = File::rich(Alphabet::Dna);
    for section in sections() {
        let changed = match section {
            Section::Metadata => {
                let metadata = Metadata { digest: [7; 32], ..file.metadata() };
                file.with(section, &metadata.encode())
            }
            // The name `r0` becomes `s0`, which the order of the names shows first.
            Section::Names => {
                let error = file.with_flip(section, 0).prove(1).unwrap_err();
                assert!(error.to_string().contains("`names`"), "{error}");
                continue;
            }
            Section::RecordStarts | Section::NameEnds | Section::NameOrder | Section::Segments => {
                file.with_values(section, |values| values.swap(1, 3))
            }
            Section::CaseChanges | Section::UracilChanges | Section::BlankChanges => {
                file.with_values(section, |values| values.swap(0, 1))
            }
            Section::RecordMd5
            | Section::Text
            | Section::Depths
            | Section::Edges
            | Section::Nodes => file.with_flip(section, 4 * file.section(section).len()),
            _ => file.with_values(section, |values| values[1] ^= 1),
        };
        changed.assert_blames(section);
    }
}

#[test]
fn a_flipped_bit_anywhere_is_caught() {
    let mut rng = Rng::with_seed(2);
    for file in ALPHABETS.map(File::rich) {
        for section in sections() {
            // Every bit of a small section; of a large one its ends and some between.
            let bits = 8 * file.section(section).len();
            let chosen = |&bit: &usize| bit < 8 || bit + 8 >= bits || rng.usize(..bits) < 120;
            for bit in (0..bits).filter(chosen) {
                let outcome = file.with_flip(section, bit).prove(1).map_err(|error| error.kind());
                assert_eq!(outcome, Err(ErrorKind::Damaged), "bit {bit} of {section:?}");
            }
        }
    }
}

#[test]
fn every_stored_figure_is_proven() {
    let file = File::rich(Alphabet::Dna);
    type Change = fn(&mut Metadata);
    let changes: [(&str, Change); 5] = [
        ("digest", |m| m.digest[31] ^= 1),
        ("inner_nodes", |m| m.inner_nodes -= 1),
        ("longest_repeat", |m| m.longest_repeat += 1),
        ("distinct_substrings", |m| m.distinct_substrings += 1 << 64),
        ("notes", |m| m.meta = vec![("b".into(), String::new()), ("a".into(), String::new())]),
    ];
    for (name, change) in changes {
        let mut metadata = file.metadata();
        change(&mut metadata);
        let error = file.with(Section::Metadata, &metadata.encode()).prove(1).unwrap_err();
        assert!(error.section() == Some("metadata") && error.to_string().contains(name), "{error}");
    }
}

/// In a run every stored depth is saturated, so only the order itself can show these.
#[test]
fn faults_deep_within_repeats_are_caught() {
    let mut rng = Rng::with_seed(3);
    for letters in [vec!["A".repeat(5000)], vec!["GATTACA".repeat(400); 2]] {
        let file = File::new(Records::new(Alphabet::Dna), &letters);
        for _ in 0..40 {
            let (rank, sample) = (rng.usize(1..5000), rng.u64(1..file.metadata().samples));
            file.with_values(Section::Leaves, |v| v.swap(rank - 1, rank))
                .assert_blames(Section::Leaves);
            file.with_values(Section::Leaves, |v| v[rank] = v[rank - 1])
                .assert_blames(Section::Leaves);
            let swap_ranks = |ranks: &mut [u64]| {
                let [a, b] =
                    [sample - 1, sample].map(|r| ranks.iter().position(|&v| v == r).unwrap());
                ranks.swap(a, b);
            };
            file.with_values(Section::SampleRanks, swap_ranks).assert_blames(Section::SampleRanks);
            file.with_values(Section::SampleLcps, |v| v[sample as usize] ^= 1)
                .assert_blames(Section::SampleLcps);
        }
        // LCPs that are wrong alike agree with each other, but not with the text.
        let shorten = |lcps: &mut [u64]| lcps.iter_mut().for_each(|l| *l -= u64::from(*l > 1100));
        file.with_values(Section::SampleLcps, shorten).assert_blames(Section::SampleLcps);
    }
}

#[test]
fn the_right_tree_of_another_text_is_caught_by_the_digest() {
    let build = |letters| File::new(Records::new(Alphabet::Dna), &[letters]);
    let (claimed, other) = (build("GATTACA").metadata(), build("GATTACC"));
    let metadata = Metadata { digest: claimed.digest, ..other.metadata() };
    other.with(Section::Metadata, &metadata.encode()).assert_blames(Section::Metadata);
}

#[test]
fn a_longer_or_shorter_nodes_section_is_caught() {
    let file = File::rich(Alphabet::Dna);
    let nodes = file.section(Section::Nodes);
    for changed in [&[nodes, &[0]].concat(), &nodes[..nodes.len() - 1], &nodes[..9], &[]] {
        file.with(Section::Nodes, changed).assert_blames(Section::Nodes);
    }
}

#[test]
fn no_content_makes_it_panic_or_pass() {
    corpus::for_each(24, 3000, |corpus, rng| {
        let file = File::new(Records::new(corpus.alphabet), &corpus.letters);
        for (section, fill) in sections().flat_map(|s| [None, Some(0), Some(0xff)].map(|f| (s, f)))
        {
            // The tail is spared, or the check of the padding would end most of these at once.
            let mut bytes = file.section(section).to_vec();
            let values =
                bytes.len().saturating_sub(if section == Section::Depths { 64 } else { 17 });
            let start = rng.usize(..=values);
            bytes[start..values].fill_with(|| fill.unwrap_or_else(|| rng.u8(..)));
            let outcome = file.with(section, &bytes).prove(2);
            assert_eq!(outcome.is_ok(), bytes == file.section(section), "{section:?}");
        }
    });
}

/// Comparing neighbours by their text alone would take about 10¹¹ steps on these.
#[test]
fn runs_and_satellites_take_linear_time_and_progress_ends_at_the_total() {
    for unit in ["A", "ATTCC"] {
        let file = File::new(Records::new(Alphabet::Text), &[unit.repeat(1_000_000 / unit.len())]);
        let mut reports = Vec::new();
        let index = Index::from_bytes(file.0).unwrap();
        index.verify_deep_with_progress(2, |done, total| reports.push((done, total))).unwrap();
        assert!(reports.len() > 2 && reports.is_sorted());
        assert_eq!(reports.last(), Some(&(1_000_000, 1_000_000)));
    }
}
