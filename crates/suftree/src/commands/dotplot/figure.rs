//! The frame, ticks, borders, names and legend, as boxes and labels that either format can draw.
//!
//! Lengths are in points, which are the SVG's units, from the top left.

use index_reader::Alphabet;

use super::axis::{Axis, Name, grouped};
use super::font::Font;
use super::grid::{Grid, STRAND_COLOURS};

pub type Colour = [u8; 3];

pub const PIXELS_A_POINT: f32 = 2.0;
pub const WHITE: Colour = [0xFF; 3];
const INK: Colour = [0x22; 3];
const SOFT_INK: Colour = [0x55; 3];
const BORDER: Colour = [0xC8; 3];

const TITLE_SIZE: f32 = 14.0;
const TEXT_SIZE: f32 = 13.0;
const NAME_SIZE: f32 = 11.0;
/// The distance from the middle of a digit to its baseline, in ems.
const HALF_DIGIT: f32 = 0.36;
const MARGIN: f32 = 16.0;
const TICK: f32 = 5.0;
/// From the frame to the text around it.
const GAP: f32 = 9.0;
const LONGEST_NAME: f32 = 190.0;
/// Lines between narrower records would grey out the plot.
const NARROWEST_RULED: f32 = 5.0;

pub fn blend(under: Colour, over: Colour, share: f32) -> Colour {
    let mix = |under: f32, over: f32| (under + (over - under) * share + 0.5) as u8;
    std::array::from_fn(|channel| mix(under[channel].into(), over[channel].into()))
}

/// A filled box. Its edges fall between pixels, so that thin ones are sharp.
pub struct Bar {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub colour: Colour,
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// Text that has its anchor at `x`, `y` on its baseline.
pub struct Label {
    pub text: String,
    pub x: f32,
    pub y: f32,
    pub size: f32,
    pub anchor: Anchor,
    /// Whether it reads from bottom to top.
    pub upwards: bool,
    pub colour: Colour,
}

pub struct Figure {
    pub title: String,
    pub width: f32,
    pub height: f32,
    /// The edges of the plot itself.
    pub left: f32,
    pub top: f32,
    right: f32,
    bottom: f32,
    pub bars: Vec<Bar>,
    pub labels: Vec<Label>,
}

impl Figure {
    pub fn new(
        grid: &Grid,
        [across, up]: [&Axis<'_>; 2],
        alphabet: Alphabet,
        caption: &str,
        font: &Font,
    ) -> Self {
        let [wide, high] = [grid.width, grid.height].map(|cells| cells as f32 / PIXELS_A_POINT);
        let (x_ticks, y_ticks) = (across.ticks(wide, alphabet), up.ticks(high, alphabet));
        let (x_names, y_names) = (across.names(wide), up.names(high));
        let name_width = |name: &Name| font.width(&name.text, NAME_SIZE);
        let widest = |names: &[Name]| names.iter().map(name_width).fold(0.0, f32::max);
        let lie_flat = x_names.iter().all(|name| name_width(name) + TICK <= name.room);
        let names_above = match x_names.is_empty() {
            true => 0.0,
            false if lie_flat => GAP + NAME_SIZE,
            false => GAP + widest(&x_names).min(LONGEST_NAME),
        };
        let tick_width = y_ticks.iter().map(|t| font.width(&t.1, TEXT_SIZE)).fold(0.0, f32::max);
        let left = (MARGIN + TITLE_SIZE + MARGIN + tick_width + GAP).ceil();
        let top = (MARGIN + TEXT_SIZE + MARGIN + names_above).ceil();
        let (right, bottom) = (left + wide, top + high);
        // The last tick's label may reach past the frame.
        let beside = (GAP + widest(&y_names).min(LONGEST_NAME)).max(MARGIN);
        let mut figure = Self {
            title: format!("{caption}: {} against {}", up.title, across.title),
            width: (right + beside + MARGIN).ceil(),
            height: bottom + GAP + TEXT_SIZE + MARGIN + TITLE_SIZE + MARGIN,
            left,
            top,
            right,
            bottom,
            bars: Vec::new(),
            labels: Vec::new(),
        };
        figure.borders(across.borders(wide), up.borders(high));
        figure.frame(x_ticks, y_ticks);
        figure.names(x_names, y_names, lie_flat, font);
        figure.titles(&across.title, &up.title, font);
        figure.legend(grid.matches(), alphabet, caption, font);
        figure
    }

    fn bar(&mut self, [x, y]: [f32; 2], [width, height]: [f32; 2], colour: Colour) {
        let snap = |length: f32| (length * PIXELS_A_POINT).round() / PIXELS_A_POINT;
        self.bars.push(Bar { x: snap(x), y: snap(y), width, height, colour });
    }

    fn label(&mut self, text: String, [x, y]: [f32; 2], size: f32, anchor: Anchor) -> &mut Label {
        let colour = if size == NAME_SIZE { SOFT_INK } else { INK };
        self.labels.push(Label { text, x, y, size, anchor, upwards: false, colour });
        self.labels.last_mut().expect("a label was just added")
    }

    /// A border between narrow records is only marked outside the frame.
    fn borders(&mut self, across: Vec<(f32, f32)>, up: Vec<(f32, f32)>) {
        for (at, room) in across {
            let inside = if room < NARROWEST_RULED { 0.0 } else { self.bottom - self.top };
            self.bar([self.left + at, self.top - TICK], [0.5, TICK + inside], BORDER);
        }
        for (at, room) in up {
            let inside = if room < NARROWEST_RULED { 0.0 } else { self.right - self.left };
            self.bar([self.right - inside, self.bottom - at], [inside + TICK, 0.5], BORDER);
        }
    }

    fn frame(&mut self, across: Vec<(f32, String)>, up: Vec<(f32, String)>) {
        let Self { left, top, right, bottom, .. } = *self;
        for y in [top - 1.0, bottom] {
            self.bar([left - 1.0, y], [right - left + 2.0, 1.0], SOFT_INK);
        }
        for x in [left - 1.0, right] {
            self.bar([x, top], [1.0, bottom - top], SOFT_INK);
        }
        for (at, text) in across {
            self.bar([left + at - 1.0, bottom], [1.0, TICK + 1.0], SOFT_INK);
            self.label(text, [left + at, bottom + GAP + TEXT_SIZE], TEXT_SIZE, Anchor::Middle);
        }
        for (at, text) in up {
            self.bar([left - TICK - 1.0, bottom - at], [TICK + 1.0, 1.0], SOFT_INK);
            let baseline = bottom - at + HALF_DIGIT * TEXT_SIZE;
            self.label(text, [left - GAP, baseline], TEXT_SIZE, Anchor::End);
        }
    }

    fn names(&mut self, across: Vec<Name>, up: Vec<Name>, lie_flat: bool, font: &Font) {
        let fitted = |name: &Name| font.fit(&name.text, NAME_SIZE, LONGEST_NAME);
        for name in across {
            let (x, y) = (self.left + name.middle, self.top - GAP);
            if lie_flat {
                self.label(name.text, [x, y], NAME_SIZE, Anchor::Middle);
            } else {
                let place = [x + HALF_DIGIT * NAME_SIZE, y];
                self.label(fitted(&name), place, NAME_SIZE, Anchor::Start).upwards = true;
            }
        }
        for name in up {
            let place = [self.right + GAP, self.bottom - name.middle + HALF_DIGIT * NAME_SIZE];
            self.label(fitted(&name), place, NAME_SIZE, Anchor::Start);
        }
    }

    fn titles(&mut self, across: &str, up: &str, font: &Font) {
        let text = font.fit(across, TITLE_SIZE, self.right - self.left);
        let place = [self.left.midpoint(self.right), self.height - MARGIN - 3.0];
        self.label(text, place, TITLE_SIZE, Anchor::Middle);
        let text = font.fit(up, TITLE_SIZE, self.bottom - self.top);
        let place = [MARGIN + TITLE_SIZE - 2.0, self.top.midpoint(self.bottom)];
        self.label(text, place, TITLE_SIZE, Anchor::Middle).upwards = true;
    }

    /// One line above the plot, which widens the picture if it has to.
    fn legend(&mut self, matches: [u64; 2], alphabet: Alphabet, caption: &str, font: &Font) {
        const KEY: f32 = 20.0;
        let baseline = MARGIN + TEXT_SIZE;
        self.label(caption.into(), [self.left, baseline], TEXT_SIZE, Anchor::Start);
        let mut x = self.left + font.width(caption, TEXT_SIZE);
        let strands = if alphabet == Alphabet::Dna { 2 } else { 1 };
        for (strand, name) in ["forward", "reverse"].into_iter().enumerate().take(strands) {
            let text = format!("{name} ({})", grouped(matches[strand]));
            x += KEY + TICK;
            let top = baseline - HALF_DIGIT * TEXT_SIZE - 1.5;
            self.bar([x, top], [KEY, 3.0], STRAND_COLOURS[strand]);
            let start = x + KEY + TICK;
            x = start + font.width(&text, TEXT_SIZE);
            self.label(text, [start, baseline], TEXT_SIZE, Anchor::Start);
        }
        self.width = self.width.max((x + MARGIN).ceil());
    }
}
