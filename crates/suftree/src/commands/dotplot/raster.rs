//! The picture as PNG.

use anyhow::Result;

use super::figure::{Anchor, Bar, Colour, Figure, Label, PIXELS_A_POINT, WHITE, blend};
use super::font::Font;
use super::grid::{Dot, Grid, SHADES};

pub fn draw(figure: &Figure, grid: &Grid, font: &Font) -> Result<Vec<u8>> {
    let mut canvas = Canvas::new(pixels(figure.width), pixels(figure.height));
    figure.bars.iter().for_each(|bar| canvas.bar(bar));
    canvas.dots(&grid.dots(), pixels(figure.left), pixels(figure.top));
    figure.labels.iter().for_each(|label| canvas.label(label, font));
    canvas.encode()
}

/// The plot alone, one pixel a cell.
pub fn draw_dots(grid: &Grid, dots: &[Dot]) -> Result<Vec<u8>> {
    let mut canvas = Canvas::new(grid.width as i32, grid.height as i32);
    canvas.dots(dots, 0, 0);
    canvas.encode()
}

fn pixels(points: f32) -> i32 {
    (points * PIXELS_A_POINT).round() as i32
}

/// Edges are smoothed in this many steps. So few colours make a small file.
const EDGE_STEPS: f32 = 8.0;
/// More dots of one shade than this would merge into a blot, so each is drawn as one pixel.
const MOST_DISCS: usize = 50_000;

struct Canvas {
    width: i32,
    height: i32,
    pixels: Vec<Colour>,
}

impl Canvas {
    fn new(width: i32, height: i32) -> Self {
        Self { width, height, pixels: vec![WHITE; (width * height) as usize] }
    }

    #[inline]
    fn paint(&mut self, x: i32, y: i32, colour: Colour, cover: f32) {
        if (0..self.width).contains(&x) && (0..self.height).contains(&y) {
            let pixel = &mut self.pixels[(y * self.width + x) as usize];
            *pixel = if cover < 1.0 { blend(*pixel, colour, cover) } else { colour };
        }
    }

    fn bar(&mut self, bar: &Bar) {
        for y in pixels(bar.y)..pixels(bar.y + bar.height) {
            for x in pixels(bar.x)..pixels(bar.x + bar.width) {
                self.paint(x, y, bar.colour, 1.0);
            }
        }
    }

    fn dots(&mut self, dots: &[Dot], left: i32, top: i32) {
        for (number, shade) in (0..).zip(&SHADES) {
            let dots = dots.iter().filter(|dot| dot.shade == number);
            let is_crowd = dots.clone().count() > MOST_DISCS;
            let disc = if is_crowd { vec![(0, 0, 1.0)] } else { disc(shade.radius) };
            let colours = [shade.colour(0), shade.colour(1)];
            for dot in dots {
                let (x, y) = (left + i32::from(dot.x), top + i32::from(dot.y));
                for &(right, down, cover) in &disc {
                    self.paint(x + right, y + down, colours[usize::from(dot.strand)], cover);
                }
            }
        }
    }

    fn label(&mut self, label: &Label, font: &Font) {
        let width = font.width(&label.text, label.size);
        let before = match label.anchor {
            Anchor::Start => 0,
            Anchor::Middle => pixels(width / 2.0),
            Anchor::End => pixels(width),
        };
        let (x, y) = (pixels(label.x), pixels(label.y));
        font.draw(&label.text, label.size * PIXELS_A_POINT, |along, down, cover| {
            let along = along - before;
            let (x, y) = if label.upwards { (x + down, y - along) } else { (x + along, y + down) };
            self.paint(x, y, label.colour, in_steps(cover));
        });
    }

    fn encode(&self) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_deflate_compression(png::DeflateCompression::Level(4));
        // Flat colours repeat exactly, and filters would hide that from the compressor.
        encoder.set_filter(png::Filter::NoFilter);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(self.pixels.as_flattened())?;
        writer.finish()?;
        Ok(file)
    }
}

fn in_steps(cover: f32) -> f32 {
    (cover.clamp(0.0, 1.0) * EDGE_STEPS).round() / EDGE_STEPS
}

/// The pixels around a dot's centre, and how much of each it covers.
fn disc(radius: f32) -> Vec<(i32, i32, f32)> {
    let reach = radius.ceil() as i32;
    let square = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (x, y)));
    let cover =
        |(x, y): (i32, i32)| (x, y, in_steps(radius + 0.5 - ((x * x + y * y) as f32).sqrt()));
    square.map(cover).filter(|&(_, _, cover)| cover > 0.0).collect()
}
