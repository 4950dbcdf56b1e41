//! `suftree mummer` against MUMmer 3.23.

use crate::peer::{agree, data, letters, peer, reverse_complement};
use crate::support::Sandbox;

const MODES: [&str; 5] = ["", "-mum", "-mumreference", "-mumcand", "-maxmatch"];
const FLAGS: [&str; 8] =
    ["", "-n", "-b", "-r -s", "-b -c", "-r -c -L -n", "-F -L -l 14", "-n -b -c -s -F -L -l 31"];

/// The lines of a listing. `-maxmatch` leaves the order open among matches that start at one
/// place in the query, so those are sorted, each with its string.
fn settled(listing: &str, flags: &str) -> Vec<String> {
    let mut lines = listing.split_inclusive('\n');
    let mut rows = Vec::new();
    while let Some(line) = lines.next() {
        let is_match = !line.starts_with('>');
        let string = if is_match && flags.contains("-s") { lines.next().unwrap() } else { "" };
        let place = line.split_whitespace().nth_back(1).filter(|_| is_match);
        rows.push((place, format!("{line}{string}")));
    }
    if flags.contains("-maxmatch") {
        rows.chunk_by_mut(|a, b| a.0.is_some() && a.0 == b.0).for_each(<[_]>::sort);
    }
    rows.into_iter().map(|(_, row)| row).collect()
}

/// MUMmer reads `ref.fa`; we read each of `references`.
#[track_caller]
fn compare(sandbox: &Sandbox, flags: &str, references: &[&str], queries: &str) {
    let theirs = settled(&peer(sandbox, &format!("mummer {flags} ref.fa {queries}")), flags);
    assert!(theirs.iter().any(|row| row.starts_with(' ')), "{flags}: nothing matches");
    for reference in references {
        let line = format!("mummer {flags} {reference} {queries}");
        agree(&line, &settled(&sandbox.ok(&line), flags), &theirs, 1);
    }
}

fn pylori() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", data("pylori-g27.fa")).write("query.fa", data("pylori-els37.fa"));
    sandbox.ok("build ref.fa -o ref.stx");
    sandbox
}

#[test]
fn each_mode_and_flag_agrees_on_two_strains() {
    let sandbox = pylori();
    for flags in [
        "",
        "-mum -b -c",
        "-mum -r -s -L -l 30",
        "-mumreference -n -b -F -s",
        "-mumcand -r -c -L",
        "-maxmatch -b -l 16",
        "-maxmatch -n -b -c -s -F -L -l 40",
    ] {
        compare(&sandbox, flags, &["ref.fa", "ref.stx"], "query.fa");
    }
}

/// Pieces of a genome as a draft assembly: gaps, ambiguity codes, lower case, an empty record, a
/// repeated name, a repeated piece and an inverted one. `rare` stands among the codes.
fn draft(genome: &str, rare: &str) -> String {
    let mut fasta = String::new();
    let names = ["one", "a_long_name with a description", "3", "one"];
    for (name, piece) in names.iter().zip(genome.as_bytes().chunks(6000)) {
        let piece = std::str::from_utf8(piece).unwrap();
        // Marks that depend on the sequence fall at the same places in both strains.
        let piece = piece.replace("GAGCG", &"N".repeat(33)).replace("TTAGC", "RYKMSWBDHVN");
        let piece = piece.replace("CGCTC", "NNN").replace("AAGCC", rare);
        let (upper, lower) = piece.split_at(4000);
        let inverted = reverse_complement(&upper[1000..]);
        fasta += &format!(">{name}\n{upper}\n{}\n", lower.to_lowercase());
        fasta += &format!(">{}_copy\n{}\n{inverted}\n", fasta.len(), &upper[..300]);
    }
    fasta.replacen(">3\n", ">empty\n>3\n", 1)
}

#[test]
fn each_mode_and_flag_agrees_on_many_records_with_n() {
    let (sandbox, g27) = (Sandbox::new(), letters("pylori-g27.fa"));
    sandbox.write("ref.fa", draft(&g27, "N-N"));
    sandbox.write("a.fa", draft(&letters("pylori-els37.fa"), "N-N"));
    sandbox.write("b.fa", draft(&g27[3000..], "XN*"));
    for mode in MODES {
        for flags in FLAGS {
            compare(&sandbox, &format!("{mode} {flags}"), &["ref.fa"], "a.fa b.fa");
        }
    }
}

#[test]
fn an_index_with_n_agrees_under_dash_n() {
    let sandbox = Sandbox::new();
    let reference = draft(&letters("pylori-g27.fa"), "N-N").replacen(">one", ">first", 1);
    sandbox.write("ref.fa", reference).ok("build ref.fa -o ref.stx");
    sandbox.write("query.fa", draft(&letters("pylori-els37.fa"), "N-N"));
    for mode in MODES {
        compare(&sandbox, &format!("{mode} -n -b -c -s"), &["ref.stx"], "query.fa");
    }
}

#[test]
fn uracil_is_not_thymine() {
    let (sandbox, dna) = (Sandbox::new(), letters("pylori-g27.fa")[..20_000].to_owned());
    let rna = dna.replace("GTA", "GUA");
    sandbox.write("query.fa", format!(">dna\n{dna}\n>rna\n{rna}\n"));
    for reference in [dna, rna] {
        sandbox.write("ref.fa", format!(">r\n{reference}\n"));
        for flags in ["-b -s -l 12", "-n -b -s -l 12"] {
            compare(&sandbox, flags, &["ref.fa"], "query.fa");
        }
    }
}

#[test]
fn each_mode_and_flag_agrees_on_proteins() {
    let (sandbox, proteins) = (Sandbox::new(), data("proteins.fa"));
    let records: Vec<String> = proteins[1..].split("\n>").map(|r| format!(">{r}\n")).collect();
    sandbox.write("ref.fa", records[..400].concat()).write("query.fa", records[350..800].concat());
    for mode in MODES {
        for flags in ["", "-l 7 -s -L", "-b -c -l 6 -F", "-r -s -l 5", "-n -b -s -l 5"] {
            compare(&sandbox, &format!("{mode} {flags}"), &["ref.fa"], "query.fa");
        }
    }
    let without_blanks = records[..400]
        .iter()
        .filter(|record| !record.lines().skip(1).any(|line| line.contains(['X', '*'])));
    sandbox.write("ref.fa", without_blanks.cloned().collect::<String>());
    sandbox.ok("build ref.fa -o ref.stx");
    for flags in ["-mum -b -s -l 6", "-maxmatch -n -b -l 5"] {
        compare(&sandbox, flags, &["ref.stx"], "query.fa");
    }
}

#[test]
fn mgaps_finds_the_same_clusters_and_mummerplot_the_same_lines() {
    let sandbox = pylori();
    for flags in ["-mumreference -b -n", "-maxmatch -b -n"] {
        sandbox.write("ours", sandbox.ok(&format!("mummer {flags} ref.stx query.fa")));
        peer(&sandbox, &format!("mummer {flags} ref.fa query.fa > theirs"));
        let [ours, theirs] =
            ["ours", "theirs"].map(|name| peer(&sandbox, &format!("mgaps < {name}")));
        agree(flags, &settled(&ours, ""), &settled(&theirs, ""), 10_000);
    }

    sandbox.write("ours", sandbox.ok("mummer -mum -b -c ref.stx query.fa"));
    peer(&sandbox, "mummer -mum -b -c ref.fa query.fa > theirs");
    // mummerplot writes the coordinates of its lines whether or not gnuplot is there.
    let [ours, theirs] = ["ours", "theirs"].map(|name| {
        let plot = format!("mummerplot --postscript -p {name} {name} >&2");
        peer(&sandbox, &format!("{plot} && cat {name}.fplot {name}.rplot"))
    });
    agree("mummerplot", &settled(&ours, ""), &settled(&theirs, ""), 10_000);
}
