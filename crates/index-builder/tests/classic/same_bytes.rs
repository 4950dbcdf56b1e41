//! Every algorithm writes the same file, or refuses before it starts.

use std::ops::ControlFlow;

use index_builder::{Algorithm, Alphabet, Builder, Error, Part, Source};
use proptest::prelude::*;

use crate::texts::{Collection, collections, config};

const TEXTBOOK: [Algorithm; 2] = [Algorithm::Dc3, Algorithm::Ukkonen];

fn assert_all_agree(collection: &Collection, piece: u64) {
    let expected = collection.build(Builder::new().algorithm(Algorithm::Dc3));
    let others = [
        ("ukkonen", Builder::new().algorithm(Algorithm::Ukkonen)),
        ("sort", Builder::new()),
        ("sort in small pieces", Builder::new().force_granularity(piece, 5 * piece)),
    ];
    for (name, builder) in others {
        assert!(collection.build(builder) == expected, "{name} differs from dc3");
    }
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn on_many_short_records(collection in collections(12, 90), piece in 8..200u64) {
        assert_all_agree(&collection, piece);
    }

    #[test]
    fn on_long_repeats(collection in collections(2500, 4), piece in 200..2000u64) {
        assert_all_agree(&collection, piece);
    }
}

#[test]
fn on_texts_that_are_hard_for_some_algorithm() {
    let (mut shorter, mut fibonacci) = (b"A".to_vec(), b"AC".to_vec());
    while fibonacci.len() < 10_000 {
        (fibonacci, shorter) = ([&fibonacci[..], &shorter].concat(), fibonacci);
    }
    let thue_morse = (0..8192u32).map(|i| b"GT"[i.count_ones() as usize % 2]).collect();
    let every_byte: Vec<u8> = (0..=255).cycle().take(3000).collect();
    let texts = [
        vec![],
        vec![vec![]],
        vec![b"NNN".to_vec()],
        vec![b"A".to_vec()],
        vec![vec![b'A'; 9000]],
        vec![[vec![b'A'; 3000], vec![b'C'], vec![b'T'; 3000]].concat(); 2],
        vec![b"ACGT".to_vec(); 3000],
        vec![fibonacci],
        vec![thue_morse],
        vec![every_byte],
    ];
    for records in texts {
        for alphabet in [Alphabet::Dna, Alphabet::Text] {
            assert_all_agree(&Collection::of(alphabet, records.clone()), 700);
        }
    }
}

#[test]
fn with_wide_positions_and_notes() {
    let collection = Collection::of(Alphabet::Dna, vec![b"GATTACAN".repeat(40), b"ACA".repeat(99)]);
    let builder = Builder::new().force_position_bits(40).meta("source", "synthetic");
    for algorithm in TEXTBOOK {
        assert!(
            collection.build(builder.clone().algorithm(algorithm))
                == collection.build(builder.clone())
        );
    }
}

#[test]
fn what_the_textbook_algorithms_cannot_do_is_refused_and_nothing_is_written() {
    let collection = Collection::of(Alphabet::Dna, vec![b"GATTACA".repeat(300_000)]);
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (path, prepared) = (folder.path().join("out"), other.path().join("prepared"));
    let small = || Collection::of(Alphabet::Dna, vec![b"GATTACA".to_vec()]).to_records();
    Builder::new().prepare(small(), &prepared).unwrap();
    for algorithm in TEXTBOOK {
        let builder = Builder::new().algorithm(algorithm);
        let capped = builder.clone().memory(80 << 20).build(collection.to_records(), &path);
        assert!(matches!(capped, Err(Error::Memory { needed, .. }) if needed > 80 << 20));
        let refusals = [
            builder.build_part(small(), Part::new(1, 2).unwrap(), &path),
            builder.prepare(small(), &path),
            builder.build(Source::prepared(&prepared).unwrap(), &path),
        ];
        for refusal in refusals {
            assert!(refusal.unwrap_err().to_string().contains("use --algorithm sort"));
        }
        let cancelled = builder.progress(|_| ControlFlow::Break(())).build(small(), &path);
        assert!(matches!(cancelled, Err(Error::Cancelled)));
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
