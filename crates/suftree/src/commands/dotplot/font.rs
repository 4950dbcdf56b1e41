//! The built-in font, DejaVu Sans. It measures text for both formats and draws it for PNG.

use ab_glyph::{Font as _, FontRef, PxScaleFont, ScaleFont, point};
use anyhow::Result;

pub struct Font(FontRef<'static>);

impl Font {
    pub fn new() -> Result<Self> {
        Ok(Self(FontRef::try_from_slice(dejavu::sans::regular())?))
    }

    /// `size` is the em, as in SVG; ab_glyph counts from descender to ascender.
    fn scaled(&self, size: f32) -> PxScaleFont<&FontRef<'static>> {
        self.0.as_scaled(size * self.0.height_unscaled() / self.0.units_per_em().unwrap_or(1.0))
    }

    pub fn width(&self, text: &str, size: f32) -> f32 {
        let font = self.scaled(size);
        text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum()
    }

    /// `text`, cut short with an ellipsis if it is wider than `room`.
    pub fn fit(&self, text: &str, size: f32, room: f32) -> String {
        if self.width(text, size) <= room {
            return text.into();
        }
        let mut used = self.width("…", size);
        let fits = |c: &char| {
            used += self.width(c.encode_utf8(&mut [0; 4]), size);
            used <= room
        };
        text.chars().take_while(fits).chain(['…']).collect()
    }

    /// Calls `ink` with each pixel, counted from the start of the baseline, and its coverage.
    pub fn draw(&self, text: &str, size: f32, mut ink: impl FnMut(i32, i32, f32)) {
        let (font, mut pen) = (self.scaled(size), 0.0);
        for c in text.chars() {
            let mut glyph = font.scaled_glyph(c);
            glyph.position = point(pen, 0.0);
            pen += font.h_advance(glyph.id);
            if let Some(outline) = font.outline_glyph(glyph) {
                let corner = outline.px_bounds().min;
                let (left, top) = (corner.x as i32, corner.y as i32);
                outline.draw(|x, y, cover| ink(left + x as i32, top + y as i32, cover));
            }
        }
    }
}
