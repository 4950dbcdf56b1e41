//! `locate` against bowtie and seqkit, and its output in samtools and bedtools.

use std::collections::HashMap;

use crate::peer::{agree, fields, letters, number, peer, reverse_complement, sorted};
use crate::support::{Sandbox, random_dna};

/// Escherichia coli in two records with a gap, and synthetic reads from it: `reads.fq` has 14 to
/// 100 bases a read, from both strands, with up to four substitutions, N among them.
fn genome_and_reads() -> (Sandbox, HashMap<String, String>) {
    let genome = letters("ecoli-k12.fa");
    let (first, second) = genome.split_at(3_000_000);
    let gapped = format!("{}{}{}", &second[..500_000], "N".repeat(50), &second[500_000..]);
    let sandbox = Sandbox::with_dna(format!(">first\n{first}\n>second\n{gapped}\n"));
    let (mut reads, mut fastq) = (HashMap::new(), String::new());
    for n in 0..1500 {
        let len = [20, 23, 36, 50, 100, 18, 14][n % if n < 100 { 7 } else { 6 }];
        // The first reads run over the border between the records, or into the gap.
        let start = [2_999_990, 3_499_990].get(n).copied().unwrap_or(n * 3089);
        let mut read = genome[start..start + len].to_owned();
        for (change, base) in random_dna(n as u64, n % 5).chars().enumerate() {
            let at = (n * 7 + change * 11) % len;
            read.replace_range(at..=at, &if n % 31 == 0 { 'N' } else { base }.to_string());
        }
        let read = if n % 4 < 2 { read } else { reverse_complement(&read) };
        // bowtie would list such a read on both strands.
        assert_ne!(read, reverse_complement(&read));
        let qualities: String = ('A'..='J').cycle().take(len).collect();
        fastq += &format!("@r{n}\n{read}\n+\n{qualities}\n");
        reads.insert(format!("r{n}"), read);
    }
    sandbox.write("reads.fq", fastq);
    (sandbox, reads)
}

#[test]
fn hits_with_mismatches_agree_with_bowtie() {
    let (sandbox, _) = genome_and_reads();
    peer(&sandbox, "bowtie-build -q in.fa bt");
    for k in 1..=3 {
        let table = peer(&sandbox, &format!("bowtie -v {k} -a -x bt reads.fq"));
        let theirs = sorted(fields(&table).map(|row| {
            let mismatches = row.get(7).map_or(0, |list| list.split(',').count());
            (row[0], row[2], number(row[3]), row[1], mismatches)
        }));
        let table = sandbox.ok(&format!("locate x.stx -f reads.fq -k {k} --ambiguous mismatch"));
        let hits = fields(&table).map(|r| (r[3], r[0], number(r[1]), r[5], number(r[4])));
        agree(&format!("-k {k}"), &sorted(hits), &theirs, 500);
    }
}

#[test]
fn degenerate_primers_agree_with_seqkit() {
    let sandbox = Sandbox::with_dna(format!(">k12\n{}\n", letters("ecoli-k12.fa")));
    // The 16S primers 27F, 341F, 515F, 806R and 1492R, then motifs that use the other codes.
    let primers = [
        "AGAGTTTGATCMTGGCTCAG",
        "CCTACGGGNGGCWGCAG",
        "GTGYCAGCMGCCGCGGTAA",
        "GGACTACNVGGGTWTCTAAT",
        "TACGGYTACCTTGTTACGACTT",
        "TTGACRNNNNNNNNNNNNNNNNNTAHAAT",
        "GCBDKSRAAAHC",
    ];
    sandbox.write("p.fa", primers.map(|primer| format!(">{primer}\n{primer}\n")).concat());
    let theirs = peer(&sandbox, "seqkit locate -d --bed -f p.fa in.fa");
    let ours = sandbox.ok("locate x.stx -f p.fa");
    agree("primers", &sorted(fields(&ours)), &sorted(fields(&theirs)), 100);
}

#[test]
fn samtools_finds_nothing_to_correct() {
    let (sandbox, _) = genome_and_reads();
    let sam = sandbox.ok("locate x.stx -f reads.fq -k 3 --ambiguous mismatch --format sam");
    sandbox.write("hits.sam", &sam);
    // With the tags taken off, calmd has to work each one out.
    let bare = "samtools view -h -x NM -x MD hits.sam | samtools calmd - in.fa";
    for line in [bare, "samtools calmd hits.sam in.fa 2> complaints"] {
        let rows = |sam| {
            let tags_sorted = fields(sam).map(|mut row| {
                row[11..].sort_unstable();
                row
            });
            tags_sorted.collect::<Vec<_>>()
        };
        let corrected = peer(&sandbox, line);
        agree(line, &rows(&sam), &rows(&corrected), 1500);
    }
    assert_eq!(String::from_utf8_lossy(&sandbox.read("complaints")), "");

    let checksums = |header: &str| -> Vec<String> {
        header.split_whitespace().filter(|tag| tag.starts_with("M5:")).map(Into::into).collect()
    };
    agree("M5", &checksums(&sam), &checksums(&peer(&sandbox, "samtools dict in.fa")), 2);
}

#[test]
fn bedtools_gives_back_the_matched_strings() {
    let (sandbox, reads) = genome_and_reads();
    let table = sandbox.ok("locate x.stx -f reads.fq -k 2 --ambiguous mismatch");
    sandbox.write("hits.bed", &table);
    let strings = peer(&sandbox, "bedtools getfasta -s -tab -fi in.fa -bed hits.bed");
    let counted = fields(&table).zip(fields(&strings)).map(|(hit, found)| {
        let (read, found) = (&reads[hit[3]], found[1]);
        (found.len(), read.bytes().zip(found.bytes()).filter(|(a, b)| a != b).count())
    });
    let claimed: Vec<_> = fields(&table).map(|hit| (reads[hit[3]].len(), number(hit[4]))).collect();
    agree("lengths and mismatches", &claimed, &counted.collect::<Vec<_>>(), 500);
}
