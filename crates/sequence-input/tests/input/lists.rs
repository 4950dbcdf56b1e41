//! Pattern lists: lines, sheets and single patterns.

use sequence_input::Alphabet::{Dna, Protein, Text};
use sequence_input::*;

use crate::support::*;

fn dna(list: impl AsRef<[u8]>) -> Result<Outcome> {
    patterns(list, PatternOptions::new(Dna))
}

const NAMED: [&str; 2] = ["p1||ACGTAC", "p 2||GGNRTT"];
const UNNAMED: [&str; 2] = ["ACGTAC||ACGTAC", "GGNRTT||GGNRTT"];

#[test]
fn sheets_with_names() {
    for sheet in [
        "p1,ACGTAC\np 2,GGNRTT\n",
        "ACGTAC,p1\nGGNRTT,p 2",
        "name,sequence\np1,ACGTAC\np 2,GGNRTT\n",
        "#name,seq\np1,ACGTAC\n# a remark\np 2,GGNRTT\n",
        "Primers of May,,\n,,\nNo.,DNA,Primer name\n1,ACGTAC,p1\n\n,,\n2,GGNRTT,p 2\n",
        "Order 17\n1,p1,ACGTAC,+,60.1\n2,p 2,GGNRTT,-,58\n",
        "\u{FEFF}\"p1\", \"ACG TAC\" \r\n\"p 2\",\"GGN\r\nRTT\"\r\n",
        "note,ID,Sequence (5'-3')\n\"a, \"\"b\"\"; c\",p1,5'-ACGTAC-3'\n, p 2 ,5′–GGN RTT–3′\n",
        "sep=,\n,p1,ACGTAC\n,p 2,GGNRTT\n",
        "name,sequence,tm\n,,°C\np1,ACGTAC,60\np 2,GGNRTT,58\n",
        "Bezeichnung,Folge\np1,ACGTAC\np 2,GGNRTT\n",
    ] {
        for delimiter in [",", ";", "\t"] {
            let sheet = sheet.replace(',', delimiter);
            assert_eq!(dna(&sheet).map(|outcome| outcome.records).unwrap(), NAMED, "{sheet}");
        }
    }
    assert_eq!(dna("name,sequence\np1,ACGTAC\n").unwrap().notices, []);
    assert_eq!(dna(b"M\xFCller;ACGT\n").unwrap().records, ["Müller||ACGT"]);
    assert_eq!(dna("a1,AC\na1,GT\n,TT\n").unwrap().names(), ["a1", "a1~2", "TT"]);
}

#[test]
fn lists_without_names() {
    for list in [
        "ACGTAC\nGGNRTT\n",
        "\n ACG TAC \r\rGGN\u{A0}RTT",
        "ACGTAC,\nGGNRTT,\n",
        "ACGTAC\t\nGGNRTT\n",
        "\"ACGTAC\"\n5'-GGNRTT-3'\n",
        "Sequence\nACGTAC\nGGNRTT\n",
        "My probes, May\n; remark\nACGTAC\n# remark\nGGNRTT\n",
        "ACGTAC,60.1\nGGNRTT,58\n",
    ] {
        assert_eq!(dna(list).unwrap().records, UNNAMED, "{list}");
    }
    assert_eq!(dna("AC\nAC\nac\n").unwrap().names(), ["AC", "AC", "ac"]);
}

#[test]
fn a_header_spelt_in_iupac_letters_is_never_searched_silently() {
    for header in ["DNA", "dna", "cDNA", "sgRNA", "RNA", "Mark", "Bands"] {
        let outcome = dna(format!("{header}\nACGTAC\nGGNRTT\n")).unwrap();
        assert_eq!(outcome.records, UNNAMED);
        assert!(outcome.notice(NoticeKind::DoubtfulHeader).contains(header));
    }
    for header in ["TAG", "Tag", "MARK", "DATA"] {
        let outcome = dna(format!("{header}\nACGTAC\nGGATTT\n")).unwrap();
        assert!(outcome.notice(NoticeKind::DoubtfulHeader).contains(header));
    }
    assert_eq!(dna("name,tag\np1,ACGTAC\np 2,GGNRTT\n").unwrap().records, NAMED);
    let forced = patterns("DNA\n", PatternOptions::new(Dna).format(ListFormat::Lines));
    assert_eq!(forced.unwrap().records, ["DNA||DNA"]);
}

#[test]
fn two_columns_could_be_the_sequence() {
    let sheet = "name,forward,reverse\np1,ACGTAC,TTGGCC\n";
    refused(dna(sheet), ErrorKind::Column, &["2 ('forward')", "3 ('reverse')", "--column"]);
    refused(dna("name,gene sequence,rc\np1,ACGTT,AACGT\n"), ErrorKind::Column, &["'rc'"]);
    refused(dna("ACGTAC\tTTGGCC\n"), ErrorKind::Column, &["1 ('ACGTAC')", "2 ('TTGGCC')"]);
    for column in ["3", "Reverse"] {
        let outcome = patterns(sheet, PatternOptions::new(Dna).column(column));
        assert_eq!(outcome.unwrap().records, ["p1||TTGGCC"]);
    }
    for column in ["0", "4", "left"] {
        let outcome = patterns(sheet, PatternOptions::new(Dna).column(column));
        refused(outcome, ErrorKind::Column, &["'forward'", "1 to 3"]);
    }
    refused(patterns(">a\nA\n", PatternOptions::new(Dna).column("1")), ErrorKind::Usage, &[]);
}

#[test]
fn names_spelt_in_the_alphabet() {
    let outcome = dna("A,ACGTAC\nB,GGATTT\n").unwrap();
    assert_eq!(outcome.records, ["A||ACGTAC", "B||GGATTT"]);
    outcome.notice(NoticeKind::ColumnChosen);
    assert_eq!(dna("name,seq\ncat,ACGTAC\n").unwrap().records, ["cat||ACGTAC"]);
    for sheet in [
        "Name,Peptide\nflag,DYKDDDDK\nmyc,EQKLISEEDL\n",
        "Protein,Sequence\nflag,DYKDDDDK\nmyc,EQKLISEEDL\n",
        "DYKDDDDK\tflag\nEQKLISEEDL\tmyc\n",
        "My tags\nname;sequence;note\nflag;DYKDDDDK;good\nmyc;EQKLISEEDL;bad\n",
    ] {
        let outcome = patterns(sheet, PatternOptions::new(Protein)).unwrap();
        assert_eq!(outcome.records, ["flag||DYKDDDDK", "myc||EQKLISEEDL"], "{sheet}");
    }
    let outcome = patterns("PEPTIDE\nMKVLE\n", PatternOptions::new(Protein)).unwrap();
    assert_eq!(outcome.names(), ["PEPTIDE", "MKVLE"]);
}

#[test]
fn no_faulty_row_is_dropped() {
    for (sheet, message) in [
        ("p1,ACGTXACGT\np2,ACGT\n", "line 1: 'X'"),
        ("ACGT1\nACGT\n", "line 1: '1'"),
        ("name,seq\np1,oops\np2,ACGT\np3,ACGT\n", "line 2: 'o'"),
        ("name,seq\np1,\np2,ACGT\n", "line 2: column 2 has no sequence"),
        ("p1,ACGT\np2,\n", "line 2: column 2 has no sequence"),
        ("p1,ACGT\n\"p2,ACGT\np3,ACGT\n", "line 2: a quote"),
        ("ACGT\nACGT\nACGT\np4,ACGT\n", "--column"),
        ("ACGT\nACGT\nACGT\nACGT,TTTT\n", "--column"),
        ("ACGT\n3'-ACGT-5'\n", "line 2"),
        ("p1 ACGTACGT\np2 ACGTACGT\n", "line 1"),
    ] {
        let error = dna(sheet).expect_err(sheet).to_string();
        assert!(error.contains(message), "{sheet}: {error}");
    }
}

#[test]
fn text_lines_are_taken_as_they_are() {
    let text =
        |list: &str, format| patterns(list, PatternOptions::new(Text).format(format)).unwrap();
    let lines = text("name,\"a\"\r\n\n b \n;c\n#d", ListFormat::Auto);
    assert_eq!(lines.names(), ["name,\"a\"", " b ", ";c", "#d"]);
    assert_eq!(text("@home\n@work\n", ListFormat::Auto).names(), ["@home", "@work"]);
    assert_eq!(text(">=\n>>\n", ListFormat::Auto).names(), [">=", ">>"]);
    let fasta = text(">q\n to be; 1 > 0\n", ListFormat::Auto);
    assert_eq!(fasta.records, ["q|| to be; 1 > 0"]);
    assert!(fasta.notice(NoticeKind::ListFormatChosen).contains("--list-format lines"));
    assert_eq!(text(">q\nto be\n", ListFormat::Lines).names(), [">q", "to be"]);
}

#[test]
fn empty_reads_and_very_long_patterns() {
    let outcome = dna(">e\n>\n").unwrap();
    assert_eq!(outcome.records, ["e||", "2||"]);
    outcome.notice(NoticeKind::EmptyPattern);
    let long = "ACGT".repeat(250_000);
    let outcome =
        read_patterns(vec![input("in", format!("p1,{long}\n"))], &PatternOptions::new(Dna));
    assert!(outcome.unwrap().records == [format!("p1||{long}")]);
}

#[test]
fn one_pattern_as_an_argument() {
    assert_eq!(clean_pattern(" 5’- acg URY -3’ ".as_bytes(), Dna).unwrap(), b"acgURY");
    assert_eq!(clean_pattern(b"MKV LE*", Protein).unwrap(), b"MKVLE*");
    assert_eq!(clean_pattern(b" 5'-\xFF\n", Text).unwrap(), b" 5'-\xFF\n");
    for (pattern, alphabet) in [("", Dna), (" ", Protein), ("", Text), ("5'--3'", Dna)] {
        assert_eq!(
            clean_pattern(pattern.as_bytes(), alphabet).unwrap_err().kind(),
            ErrorKind::Empty
        );
    }
    let message = clean_pattern(b"MKVLE", Dna).unwrap_err().to_string();
    assert!(message.contains("'MKVLE'") && message.contains("protein"), "{message}");
}

/// `tm` is spelt in IUPAC letters.
#[test]
fn a_header_alone_is_no_pattern() {
    for sheet in ["name,sequence,tm\n", "sequence,tm\n", "DNA\n"] {
        refused(dna(sheet), ErrorKind::Empty, &["no pattern"]);
    }
}

#[test]
fn a_name_before_a_space_is_not_joined_silently() {
    for list in
        ["gyrA GAATTC\ndnaK GGATCC\n", "ACGT\nGAATTC gyrA\n", "GYRA GAATTC\n", "cat GAA TTC\n"]
    {
        assert!(dna(list).unwrap().notice(NoticeKind::DoubtfulSpace).contains("a tab or a comma"));
    }
    let peptides = |list| patterns(list, PatternOptions::new(Protein)).unwrap();
    peptides("FLAG DYKDDDDK\n").notice(NoticeKind::DoubtfulSpace);
    assert_eq!(peptides("MKVLEDYKDD DDK\n").notices, []);
    for list in
        ["GAA TTC\n", "GC GAATTC\n", "ATG NNK GCN TR\n", "5'- gaattc -3'\n", "p,gc GAATTC\n"]
    {
        assert_eq!(dna(list).unwrap().notices, [], "{list}");
    }
}

#[test]
fn a_row_that_is_commented_out_is_skipped_with_a_notice() {
    for sheet in [
        "name,seq\nx,GAATTC\n# old,GGATCC\n",
        "#name,seq\n#old,GGATCC\nx,GAATTC\n",
        "# old,GGATCC\nname,seq\nx,GAATTC\n",
        "note,name,seq\n# no,old,GGATCC\nyes,x,GAATTC\n",
    ] {
        let outcome = dna(sheet).unwrap();
        assert_eq!(outcome.records, ["x||GAATTC"], "{sheet}");
        assert!(outcome.notice(NoticeKind::CommentSkipped).contains("'GGATCC'"));
    }
    let numbered = dna("#name,seq\n#1,GAATTC\n# a remark\n#2,GGATCC\n").unwrap();
    assert_eq!(numbered.names(), ["#1", "#2"]);
    assert_eq!(numbered.notices, []);
}

#[test]
fn a_modified_sequence_is_no_title() {
    for first in ["p1,/5Phos/GAATTC", "p1,/5Phos/ GAA TTC", "p1,/5Phos/gaattc"] {
        refused(dna(format!("{first}\np2,GGATCC\n")), ErrorKind::Alphabet, &["line 1: '/'"]);
    }
    refused(dna("/5Phos/GAATTC\nGGATCC\n"), ErrorKind::Alphabet, &["line 1: '/'"]);
    let peptides = patterns("p1,SIINFEKL(ox)\np2,DYKDDDDK\n", PatternOptions::new(Protein));
    refused(peptides, ErrorKind::Alphabet, &["line 1: '('"]);
    dna("GAATTC sites\nGGATCC\n").unwrap().notice(NoticeKind::TitleSkipped);
}
