//! The picture as SVG.

use std::fmt::{self, Write};

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};

use super::figure::{Anchor, Bar, Colour, Figure, Label, PIXELS_A_POINT};
use super::font::Font;
use super::grid::{Dot, Grid, SHADES};
use super::raster;

/// More dots than this make viewers slow, so they go into an embedded image.
const MOST_VECTOR_DOTS: usize = 50_000;

pub fn draw(figure: &Figure, grid: &Grid, _: &Font) -> Result<Vec<u8>> {
    let Figure { width, height, left, top, .. } = *figure;
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif">"#
    )?;
    writeln!(svg, "<title>{}</title>", escaped(&figure.title))?;
    writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;

    let (dots, scale) = (grid.dots(), 1.0 / PIXELS_A_POINT);
    let in_cells = format!(r#"transform="translate({left} {top}) scale({scale})""#);
    if dots.len() > MOST_VECTOR_DOTS {
        let (width, height) = (grid.width, grid.height);
        let image = BASE64_STANDARD.encode(raster::draw_dots(grid, &dots)?);
        writeln!(
            svg,
            r#"<image {in_cells} width="{width}" height="{height}" xlink:href="data:image/png;base64,{image}"/>"#
        )?;
        // The image is opaque, so here the borders lie on top.
        write_bars(&mut svg, &figure.bars)?;
    } else {
        write_bars(&mut svg, &figure.bars)?;
        writeln!(svg, r#"<g {in_cells} fill="none" stroke-linecap="round">"#)?;
        write_dots(&mut svg, &dots)?;
        writeln!(svg, "</g>")?;
    }
    figure.labels.iter().try_for_each(|label| write_label(&mut svg, label))?;
    writeln!(svg, "</svg>")?;
    Ok(svg.into_bytes())
}

fn write_bars(svg: &mut String, bars: &[Bar]) -> fmt::Result {
    for alike in bars.chunk_by(|a, b| a.colour == b.colour) {
        write!(svg, r#"<path fill="{}" d=""#, hex(alike[0].colour))?;
        for Bar { x, y, width, height, .. } in alike {
            write!(svg, "M{x} {y}h{width}v{height}h-{width}z")?;
        }
        writeln!(svg, r#""/>"#)?;
    }
    Ok(())
}

/// Each dot is a stroke one cell long with round ends: some viewers drop strokes of no length.
fn write_dots(svg: &mut String, dots: &[Dot]) -> fmt::Result {
    for (number, shade) in (0..).zip(&SHADES) {
        for strand in 0..2 {
            let alike = |dot: &&Dot| (dot.shade, dot.strand) == (number, strand);
            let mut dots = dots.iter().filter(alike).peekable();
            if dots.peek().is_none() {
                continue;
            }
            let (colour, width) = (hex(shade.colour(strand.into())), 2.0 * shade.radius - 0.5);
            write!(svg, r#"<path stroke="{colour}" stroke-width="{width:.1}" d=""#)?;
            dots.try_for_each(|Dot { x, y, .. }| write!(svg, "M{x} {y}.5h1"))?;
            writeln!(svg, r#""/>"#)?;
        }
    }
    Ok(())
}

fn write_label(svg: &mut String, label: &Label) -> fmt::Result {
    let Label { x, y, size, .. } = *label;
    let anchor = match label.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let fill = hex(label.colour);
    write!(svg, r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{fill}""#)?;
    if label.upwards {
        write!(svg, r#" transform="rotate(-90 {x:.1} {y:.1})""#)?;
    }
    writeln!(svg, r#" text-anchor="{anchor}">{}</text>"#, escaped(&label.text))
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// For the content of an element. The axes have replaced what XML cannot hold.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
