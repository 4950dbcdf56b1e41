//! Forms that give the same result as the clean file, in every role.

use sequence_input::*;

use crate::support::*;

const CLEAN: &str = ">a café\nACGTAC\nGT\n>b\nTTGA\n";
const RECORDS: &[&str] = &["a|café|ACGTACGT", "b||TTGA"];

#[test]
fn a_clean_file_gives_no_notice_but_the_alphabet() {
    reads_as(CLEAN, RECORDS);
    assert_eq!(in_every_role(CLEAN).map(|outcome| outcome.unwrap().notices.len()), [1, 0, 0]);
}

#[test]
fn line_ends_blank_lines_and_widths() {
    for end in ["\r\n", "\r", "\n\n", "\r\r\n", " \t\n \n"] {
        reads_as(CLEAN.replace('\n', end), RECORDS);
    }
    reads_as(CLEAN.trim_end(), RECORDS);
    reads_as("\n\n>a café\nA\nCGTACGT\n>b\nT\nT\nG\nA", RECORDS);
    let long = "ACGT".repeat(100_000);
    reads_as(format!(">a\n{long}\n>b\nA\n"), &[&format!("a||{long}"), "b||A"]);
}

#[test]
fn byte_order_marks_utf16_and_windows_1252() {
    let marked = format!("\u{FEFF}{CLEAN}");
    reads_as(&marked, RECORDS);
    for text in [&marked, CLEAN] {
        reads_as(utf16(text, u16::to_le_bytes), RECORDS);
        reads_as(utf16(text, u16::to_be_bytes), RECORDS);
    }
    reads_as(CLEAN.replace(">", "\u{FEFF}>"), RECORDS);
    reads_as(b">a caf\xE9\nACGTACGT\n>b\nTTGA\n", RECORDS);
    reads_as(b">\x93M\xFCller\x94\xA0x\nACGT\n", &["“Müller”|x|ACGT"]);
}

#[test]
fn case_u_codes_and_gaps_are_kept() {
    reads_as(">a\nacguACGUacgt\nNnRy-.\n", &["a||acguACGUacgtNnRy-."]);
}

#[test]
fn spaces_and_position_numbers() {
    reads_as(">a café\n   1 ACG\tT\u{A0}AC 6\n  7\u{202F}GT\n  >b\nTT\u{200B}GA\n", RECORDS);
    reads_as(b">a caf\xE9\n\xA0ACGT\xA0ACGT\xA0\n>b\nTTGA\n", RECORDS);
    let protein = references(">p\n  1 mkvlaagivg lllaqwepsf\n 21 dhk*\n").unwrap();
    assert_eq!(protein.records, ["p||mkvlaagivglllaqwepsfdhk*"]);
}

#[test]
fn comments_and_spaces_in_headers() {
    reads_as("; made > by hand\n>  a\t café \n;note\nACGTAC\n ; more\nGT\n> b\nTTGA\n;", RECORDS);
    reads_as(">a one  two >three\nACGT\n", &["a|one  two >three|ACGT"]);
}

#[test]
fn fastq_wrapped_tricky_and_empty() {
    let fastq = "@a x\nACG\nTA\n+a x\n@II\n+I\n@e\n\n+\n\n@f\n+\n\n@b\nGG\n+\n+@";
    for fastq in [fastq, &fastq.replace('\n', "\r\n"), &fastq.replace('\n', " \n\n")] {
        reads_as(fastq, &["a|x|ACGTA", "e||", "f||", "b||GG"]);
        for outcome in in_every_role(fastq).into_iter().skip(1) {
            assert_eq!(outcome.unwrap().qualities, ["@II+I", "", "", "+@"]);
        }
    }
}

#[test]
fn empty_and_all_n_records() {
    reads_as(">e\n>n\nNNNN\nNN\n>a\nACGT\n>z", &["e||", "n||NNNNNN", "a||ACGT", "z||"]);
}

#[test]
fn lenient_queries_keep_any_letter_and_repeated_names() {
    let outcome = queries(">a\nAC GT?7\r\n>a x\nEFxq_\n", QueryOptions::lenient()).unwrap();
    assert_eq!(outcome.records, ["a||ACGT?7", "a|x|EFxq_"]);
    assert_eq!(outcome.notices, []);
}

#[test]
fn a_record_comes_in_bounded_pieces() {
    use std::io::{Read, repeat};
    let length = 1 << 26;
    let input = Input::reader("long.fa", (&b">a\n"[..]).chain(repeat(b'N').take(length)));
    let mut reader = References::open([input], &ReferenceOptions::new()).unwrap();
    reader.next_record().unwrap();
    let mut seen = 0;
    while let Some(piece) = reader.next_letters().unwrap() {
        assert!(piece.len() <= 1 << 17);
        seen += piece.len() as u64;
    }
    assert_eq!(seen, length);
}

#[test]
fn readers_and_batches_can_move_between_threads() {
    let list = input("list", "ACGT\n");
    let mut patterns = Patterns::open(list, &PatternOptions::new(Alphabet::Dna)).unwrap();
    let batch = std::thread::spawn(move || {
        let mut batch = Batch::new();
        patterns.read_batch(&mut batch).map(|_| batch)
    });
    assert_eq!(batch.join().unwrap().unwrap().total_letters(), 4);
}
