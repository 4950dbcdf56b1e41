//! `dotplot`: where the ink goes, and how large the files get.

use std::io::Cursor;

use crate::support::{Sandbox, random_dna};

const FORWARD: [u8; 3] = [0x00, 0x72, 0xB2];
const REVERSE: [u8; 3] = [0xD5, 0x5E, 0x00];
/// The legend lies above this row of pixels.
const LEGEND_END: usize = 80;

/// The column and row of each pixel of `colour` below the legend.
fn pixels(file: &[u8], colour: [u8; 3]) -> Vec<(i64, i64)> {
    let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
    let mut image = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut image).unwrap().width as usize;
    let all = image.chunks(3).enumerate().skip(LEGEND_END * width);
    let found = all.filter(|(_, pixel)| *pixel == colour);
    found.map(|(at, _)| ((at % width) as i64, (at / width) as i64)).collect()
}

fn svg(sandbox: &Sandbox, options: &str) -> String {
    sandbox.ok(&format!("dotplot x.stx q.fa -o plot.svg {options}"));
    String::from_utf8(sandbox.read("plot.svg")).unwrap()
}

#[test]
fn an_inversion_is_a_falling_line_in_the_other_colour() {
    let (first, second) = (random_dna(1, 6000), random_dna(2, 6000));
    let complement = |base| char::from(b"TGCA"["ACGT".find(base).unwrap()]);
    let inverted: String = second.chars().rev().map(complement).collect();
    let sandbox = Sandbox::with_dna(format!(">a\n{first}\n>b\n{second}\n"));
    sandbox.write("q.fa", format!(">c\n{first}\n>d\n{inverted}\n"));
    sandbox.ok("dotplot x.stx q.fa -o plot.PNG");
    let [rising, falling] = [FORWARD, REVERSE].map(|c| pixels(&sandbox.read("plot.PNG"), c));
    // The first line runs from the origin to the centre, the second from the top to the right.
    let (left, bottom) = *rising.last().unwrap();
    let near = |a: i64, b: i64| (a - b).abs() < 8;
    assert!(rising.iter().all(|&(x, y)| near(x - left, bottom - y) && x - left < 728));
    assert!(falling.iter().all(|&(x, y)| near(x - left + bottom - y, 2160) && x - left > 712));
    assert!(rising.len() > 3 * 720 && falling.len() > 3 * 720);

    let svg = svg(&sandbox, "");
    for part in [">a<", ">d<", ">12 kb<", "MUMs ≥ 20 bp", "forward (1)", "reverse (1)"] {
        assert!(svg.contains(part), "no {part}");
    }
    assert!(svg.contains("M0 1439.5h1") && svg.contains("M1439 719.5h1"));
}

#[test]
fn names_stay_text() {
    let genome = random_dna(3, 500);
    let sandbox = Sandbox::with_dna(format!("><b>&amp; ]]> \u{FFFF}\n{genome}\n"));
    sandbox.write("q.fa", format!("></text>\n{genome}\n>{}\n{genome}\n", "w".repeat(500)));
    let svg = svg(&sandbox, "");
    assert!(svg.contains(">&lt;b&gt;&amp;amp; ]]&gt; \u{FFFD}<"));
    assert!(svg.contains(">&lt;/text&gt;<") && svg.contains("ww…<"));
}

#[test]
fn a_million_matches_and_a_thousand_contigs_make_small_files() {
    let sandbox = Sandbox::with_dna(format!(">r\n{}\n", random_dna(4, 50_000)));
    let contigs = (0..1000).map(|n| format!(">contig{n}\n{}\n", random_dna(5 + n, 70)));
    sandbox.write("q.fa", contigs.collect::<String>());
    let counts = sandbox.rows("match x.stx q.fa -l 6").len();
    assert!(counts > 1_000_000, "{counts}");
    let svg = svg(&sandbox, "--mode mem -l 6");
    assert!(svg.len() < 1_500_000 && svg.contains("q.fa, 1,000 records"), "{}", svg.len());
    assert!((20..60).contains(&svg.matches(">contig").count()));
    sandbox.ok("dotplot x.stx q.fa --mode mem -l 6 -o plot.png");
    assert!(sandbox.read("plot.png").len() < 1_200_000);
}

#[test]
fn a_text_has_one_strand_and_an_empty_plot_says_so() {
    let sandbox = Sandbox::with_texts(&["banana"]);
    sandbox.write("q.fa", "a");
    let svg = svg(&sandbox, "--mode mem -l 1");
    assert!(svg.contains("forward (3)") && !svg.contains("reverse"));
    sandbox.run("dotplot x.stx q.fa -o plot.png").exits(0).says(&["nothing matches"]);
    assert_eq!(pixels(&sandbox.read("plot.png"), FORWARD), []);
}

#[test]
fn a_bad_output_is_refused() {
    let sandbox = Sandbox::with_dna(">r\nGATTACA\n");
    sandbox.refuses("dotplot x.stx in.fa -o plot.pdf", &["plot.pdf", ".svg or .png"]);
    sandbox.refuses("dotplot x.stx absent.fa -o plot.png", &["absent.fa"]);
    assert_eq!(sandbox.files(), ["in.fa", "x.stx"]);
    sandbox.write("q.svg", ">q\nGATTACA\n").refuses("dotplot x.stx q.svg -o q.svg", &["q.svg"]);
}
