//! Input that is refused, with the place, the cause and the remedy.

use std::io::{Read, repeat};

use sequence_input::Alphabet::{Dna, Protein, Text};
use sequence_input::ErrorKind::*;
use sequence_input::{
    Batch, Input, PatternOptions, Queries, QueryOptions, ReferenceOptions, limits,
};

use crate::support::*;

#[test]
fn fastq_cut_short_at_any_byte() {
    let fastq = "@a\nACGT\n+\nIIII\n@b\nACGT\n+b\nIIII";
    for length in (5..14).chain(16..fastq.len()) {
        refused_in_every_role(&fastq[..length], Malformed, &["in.fa, line ", "cut short"]);
    }
}

#[test]
fn fastq_that_disagrees_with_itself() {
    for (fastq, message) in [
        ("@a\nACGT\n+\nIIIII\n", "line 4: the qualities of 'a' do not match its 4 letters"),
        ("@a\nACGT\n+\nIII\n@b\nAC\n+\nII\n", "line 4: the qualities of 'a'"),
        ("@a\nACGT\n+b\nIIII\n", "line 3: the '+' line names 'b'"),
        ("@a\nACGT\n@b\nACGT\n+\nIIII\n", "line 3: a header comes"),
        ("@a\nACGT\n+\nIIII\nIIII\n", "line 5: expected a header"),
        ("@a\nACGT\n+\nII\0I\n", "line 4: the byte 0x00"),
    ] {
        refused_in_every_role(fastq, Malformed, &[message]);
    }
}

#[test]
fn files_joined_without_a_newline() {
    let content = ">a\r\nACGT\r\nACGT>b some protein\r\nACGT\r\n";
    refused_in_every_role(content, Malformed, &["in.fa, line 3", "'>'", "line break"]);
}

#[test]
fn a_byte_that_is_no_letter() {
    for (bad, shown) in
        [("?", "'?'"), ("X", "'X'"), ("*", "'*'"), ("\0", "\\u{0}"), ("А", "U+0410")]
    {
        let content = format!(">a\nACGTACGT\n>b\nACGT\n>c\nAC{bad}GT\n");
        refused_in_every_role(content, Alphabet, &["line 6", shown]);
    }
    refused(references(">p\nMKVLE\nMK?LE\n"), Alphabet, &["line 3", "not a protein letter"]);
}

#[test]
fn no_sequence_at_all() {
    for content in ["", "\n \r\n", "\u{FEFF}"] {
        refused_in_every_role(content, Empty, &["in.fa", "no sequence"]);
    }
    refused(references(">a\n>b\n"), Empty, &["no sequence"]);
    refused(references_with("", ReferenceOptions::new().alphabet(Text)), Empty, &[]);
    refused(read_references(vec![], &ReferenceOptions::new()), Empty, &[]);
}

#[test]
fn protein_against_a_dna_index() {
    refused(queries(">p\nMKVLE\n", QueryOptions::new(Dna)), Alphabet, &["line 2", "protein"]);
    for list in [">p\nMKVLE\n", "MKVLE\n", "MKVLEQ\nACGT\n", "name,sequence\np,MKVLE\n", "p1,MKVLE"]
    {
        refused(patterns(list, PatternOptions::new(Dna)), Alphabet, &["line ", "protein"]);
    }
}

#[test]
fn different_alphabets() {
    let dna = format!(">d\n{}\n", "ACGT".repeat(10));
    let protein = format!(">p\n{}\n", "MKVLEQPFIW".repeat(40));
    for (first, second) in [(&*dna, &*protein), (&protein, &dna), (&dna, "words"), ("words", &dna)]
    {
        let inputs = vec![input("one", first), input("two", second)];
        refused(
            read_references(inputs, &ReferenceOptions::new()),
            Alphabet,
            &["two: ", "--alphabet"],
        );
    }
    refused(references(format!("{dna}{protein}")), Alphabet, &["line 4", "protein"]);
    let mixed = format!("{protein}{dna}");
    refused(references(&mixed), Alphabet, &["line 3", "looks like DNA"]);
    let confirmed = references_with(mixed, ReferenceOptions::new().alphabet(Protein));
    assert_eq!(confirmed.unwrap().names(), ["p", "d"]);
}

#[test]
fn other_formats_by_name() {
    let formats: [(&[u8], &str, &str); 12] = [
        (b"LOCUS       X1  4 bp DNA\nORIGIN\n 1 acgt\n//\n", "GenBank", "seqret"),
        (b"ID   X1; SV 1; linear; DNA; 4 BP.\nXX\n", "EMBL", "seqret"),
        (b"\x43\x27\x41\x1A\0\0\0\0", "2bit", "twoBitToFa"),
        (&crate::compressed::gzip(b"BAM\x01\0\0\0\0"), "BAM", "samtools fasta"),
        (b"@HD\tVN:1.6\n", "SAM", "samtools fasta"),
        (b"PK\x03\x04....genome.fa", "zip", "unzip"),
        (b"PK\x03\x04....word/document.xml", "Word", "plain text"),
        (b"PK\x03\x04....xl/workbook.xml", "Excel", "CSV"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "Word or Excel", "CSV"),
        (b"{\\rtf1\\ansi >a\\par ACGT}", "RTF", "plain text"),
        (b"\n<!DOCTYPE HTML>\n<title>404</title>", "HTML", "download"),
        (b"\x89STX\r\n\x1a\n\x01\0\0\0", "suftree index", "suftree extract"),
    ];
    for (content, name, remedy) in formats {
        refused_in_every_role(content, ForeignFormat, &["in.fa", name, remedy]);
    }
    let index = formats[11].0;
    refused(queries(index, QueryOptions::new(Text)), ForeignFormat, &["suftree index"]);
    refused(queries(index, QueryOptions::lenient()), ForeignFormat, &["suftree index"]);
    refused(patterns(index, PatternOptions::new(Text)), ForeignFormat, &["suftree index"]);
}

fn endless(start: &'static str) -> Vec<Input> {
    vec![Input::reader("endless", start.as_bytes().chain(repeat(b'A')))]
}

#[test]
fn endless_lines() {
    let limit = limits::MAX_HEADER_BYTES.to_string();
    for start in [">", ">a\nAC\n;", "@a\nAC\n+"] {
        let dna = ReferenceOptions::new().alphabet(Dna);
        refused(read_references(endless(start), &dna), Limit, &["line ", &limit]);
    }
    refused(read_references(endless(">"), &ReferenceOptions::new()), Limit, &["header line"]);
    refused(read_queries(endless("@a\nAC\n+\n"), &QueryOptions::new(Dna)), Malformed, &["line 4"]);
    let limit = limits::MAX_PATTERN_BYTES.to_string();
    for (start, alphabet) in [(">a\n", Dna), ("", Dna), ("", Text)] {
        refused(read_patterns(endless(start), &PatternOptions::new(alphabet)), Limit, &[&limit]);
    }
}

#[test]
fn the_limit_on_names_is_exact() {
    let name = "n".repeat(limits::MAX_NAME_BYTES);
    reads_as(format!(">{name}\nA\n"), &[&format!("{name}||A")]);
    refused_in_every_role(format!(">{name}n\nA\n>b\nA\n"), Limit, &["line 1", "name"]);
}

#[test]
fn an_error_is_final() {
    let inputs = [input("in.fa", ">a\nAC\n>b\nA?\n>c\nAC\n")];
    let mut reader = Queries::open(inputs, &QueryOptions::new(Dna)).unwrap();
    let mut batch = Batch::new();
    for _ in 0..2 {
        assert_eq!(reader.read_batch(&mut batch).unwrap_err().line(), Some(4));
        assert!(batch.is_empty());
    }
}
