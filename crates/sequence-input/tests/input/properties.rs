//! Random records, written in random styles, come back as they were.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sequence_input::*;

use crate::support::*;

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(6);
    ProptestConfig { cases: 200, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn records_survive_any_style(
        records in prop::collection::vec(("[ab]{1,2}|read[0-9]|long_name_[01]", "[ACGTNacgtu]{0,70}"), 0..12),
        width in prop_oneof![1..40usize, Just(100)],
        line_end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n", "\u{A0}\n"][..]),
        fastq: bool,
    ) {
        let first = ("0".to_owned(), "ACGT".to_owned());
        let (mut file, mut expected, mut taken) = (String::new(), Vec::new(), HashSet::new());
        let end = if fastq && line_end.len() > 2 { "\n" } else { line_end };
        let wrap = |text: &str| -> String {
            text.as_bytes().chunks(width).map(|line| format!("{}{end}", line.escape_ascii())).collect()
        };
        for (name, letters) in [&first].into_iter().chain(&records) {
            file += &format!("{}{name}{end}{}", if fastq { '@' } else { '>' }, wrap(letters));
            if fastq {
                file += &format!("+{end}{}", wrap(&"@+>;".repeat(20)[..letters.len()]));
            }
            let mut tries = [name.clone()].into_iter().chain((2..).map(|n| format!("{name}~{n}")));
            let unique = tries.find(|name| taken.insert(name.clone())).unwrap();
            expected.push(format!("{unique}||{letters}"));
        }
        for outcome in in_every_role(&file) {
            prop_assert_eq!(&outcome.unwrap().records, &expected);
        }
    }
}

/// The vector test for plain letters must agree with the alphabets at every byte and place.
#[test]
fn every_byte_in_a_sequence_line() {
    let dna = "ACGTUNRYSWKMBDHV-.";
    for (alphabet, letters) in
        [(Alphabet::Dna, dna), (Alphabet::Protein, "ABCDEFGHIJKLMNOPQRSTUVWXYZ*-.")]
    {
        for (byte, place) in (0..=255u8).flat_map(|byte| [1, 15, 16, 34].map(|place| (byte, place)))
        {
            let mut line = [b'A'; 35];
            line[place] = byte;
            let file = [b">a\n", &line[..], b"\n>b\nA\n"].concat();
            let read = read_patterns(vec![input("in", file)], &PatternOptions::new(alphabet));
            let expected = match byte {
                _ if letters.as_bytes().contains(&byte.to_ascii_uppercase()) => Some(35),
                b'\t'..=b'\r' | b' ' | 0xA0 | b'0'..=b'9' => Some(34),
                _ => None,
            };
            assert_eq!(read.ok().map(|outcome| outcome.records[0].len() - 3), expected, "{byte}");
        }
    }
}
