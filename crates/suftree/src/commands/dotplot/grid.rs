//! Matches summed in cells, so that neither memory nor the picture grows with their number.

use index_reader::Strand;

use super::figure::{Colour, PIXELS_A_POINT, WHITE};

/// The cells on the longer side, and the least on the shorter one. A cell is a pixel of the PNG.
const LONG_SIDE: usize = 1440;
const SHORT_SIDE: usize = 720;
/// A match that crosses this many cells fills them, so drawing it twice changes nothing.
const LONG_MATCH: usize = 8;

/// Blue for forward and vermilion for reverse, from Okabe and Ito's colour-blind-safe palette.
pub const STRAND_COLOURS: [Colour; 2] = [[0x00, 0x72, 0xB2], [0xD5, 0x5E, 0x00]];

/// How a cell is drawn if matches cover at least `cover` of a path through it. Chance matches
/// stay pale and small, so that collinear runs stand out among any number of them.
pub struct Shade {
    cover: f32,
    strength: f32,
    /// In cells.
    pub radius: f32,
}

/// In the order of painting.
pub const SHADES: [Shade; 3] = [
    Shade { cover: 0.0, strength: 0.5, radius: 1.6 },
    Shade { cover: 0.05, strength: 0.75, radius: 2.0 },
    Shade { cover: 0.25, strength: 1.0, radius: 2.6 },
];

impl Shade {
    pub fn colour(&self, strand: usize) -> Colour {
        super::figure::blend(WHITE, STRAND_COLOURS[strand], self.strength)
    }
}

/// A cell with matches, counted from the top left.
#[derive(Clone, Copy)]
pub struct Dot {
    pub x: u16,
    pub y: u16,
    /// An index into [`STRAND_COLOURS`]: the strand that covers more of the cell.
    pub strand: u8,
    /// An index into [`SHADES`].
    pub shade: u8,
}

pub struct Grid {
    pub width: usize,
    pub height: usize,
    /// Cells a symbol, across and up.
    scale: [f64; 2],
    /// Each strand's cover, row by row from the bottom.
    cells: Vec<[f32; 2]>,
    matches: [u64; 2],
    /// The ends of the last long match. A tandem repeat gives the same ones over and over.
    last_long: Option<[usize; 2]>,
}

impl Grid {
    /// Both axes have the same scale, unless one is less than half as long as the other.
    pub fn new(across: u64, up: u64) -> Self {
        let side = |len: u64| {
            let cells = LONG_SIDE as f64 * len as f64 / across.max(up) as f64;
            (cells as usize).max(SHORT_SIDE).next_multiple_of(PIXELS_A_POINT as usize)
        };
        let (width, height) = (side(across), side(up));
        let scale = [width as f64 / across as f64, height as f64 / up as f64];
        let cells = vec![[0.0; 2]; width * height];
        Self { width, height, scale, cells, matches: [0; 2], last_long: None }
    }

    /// Adds the match of `len` symbols whose intervals start at `x` and `y`.
    #[inline]
    pub fn add(&mut self, x: u64, y: u64, len: u64, strand: Strand) {
        let is_reverse = strand == Strand::Reverse;
        self.matches[usize::from(is_reverse)] += 1;
        let [run, rise] = self.scale.map(|scale| len as f64 * scale);
        let (left, bottom) = (x as f64 * self.scale[0], y as f64 * self.scale[1]);
        let crossed = run.max(rise);
        let steps = (crossed as usize).min(LONG_SIDE) + 1;
        let (from, rise) = if is_reverse { (bottom + rise, -rise) } else { (bottom, rise) };
        let (width, height) = (self.width, self.height);
        let cell = |step: usize| {
            let along = (step as f64 + 0.5) / steps as f64;
            let (column, row) = ((left + along * run) as usize, (from + along * rise) as usize);
            row.min(height - 1) * width + column.min(width - 1)
        };
        if steps > LONG_MATCH {
            let ends = [cell(0), cell(steps - 1)];
            if self.last_long.replace(ends) == Some(ends) {
                return;
            }
        }
        for step in 0..steps {
            self.cells[cell(step)][usize::from(is_reverse)] += (crossed / steps as f64) as f32;
        }
    }

    /// How many matches were added on each strand.
    pub fn matches(&self) -> [u64; 2] {
        self.matches
    }

    /// Row by row from the top.
    pub fn dots(&self) -> Vec<Dot> {
        let mut dots = Vec::new();
        for (y, row) in (0..).zip(self.cells.chunks(self.width).rev()) {
            for (x, &[forward, reverse]) in (0..).zip(row) {
                let cover = forward.max(reverse);
                if let Some(shade) = SHADES.iter().rposition(|shade| cover > shade.cover) {
                    // Ties alternate, or a crowded plot would take the colour of one strand.
                    let is_reverse = reverse > forward || (reverse == forward && (x + y) % 2 == 1);
                    dots.push(Dot { x, y, strand: is_reverse.into(), shade: shade as u8 });
                }
            }
        }
        dots
    }
}
