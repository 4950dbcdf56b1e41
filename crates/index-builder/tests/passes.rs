//! A text that is large enough for the scans' fast paths gives the same bytes however it is cut.

use index_builder::{Alphabet, Builder, Records};

/// Synthetic: random bases with runs of N, a satellite and a copy.
fn records() -> Records {
    let mut state = 1u64;
    let mut base = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        b"ACGT"[(state >> 62) as usize]
    };
    let mut letters: Vec<u8> = std::iter::repeat_with(&mut base).take(600_000).collect();
    (1..60).for_each(|run| letters[run * 9973..][..run].fill(b'N'));
    let mut records = Records::new(Alphabet::Dna);
    records.push("random", &letters).unwrap();
    records.push("satellite", "GGAAT".repeat(20_000)).unwrap();
    records.push("copy", &letters[5_000..55_000]).unwrap();
    records
}

#[test]
fn passes_pieces_and_threads_change_no_byte() {
    let whole = Builder::new().threads(1).build_in_memory(records()).unwrap();
    for (threads, piece, pass) in [(2, 1 << 18, 200_000), (7, 2000, 30_000)] {
        let builder = Builder::new().threads(threads).force_granularity(piece, pass);
        assert!(builder.build_in_memory(records()).unwrap() == whole, "{threads} threads");
    }
}
