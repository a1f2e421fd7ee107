//! The one font of figures, DejaVu Sans, which is built into the program.

use resvg::usvg::{Font, FontData, FontKey, FontResolver};
use skrifa::instance::{LocationRef, Size};
use skrifa::{FontRef, MetadataProvider};

/// The advance of a line of text, without kerning.
pub(super) fn width(text: &str, size: f64) -> f64 {
    let font = FontRef::new(dejavu::sans::regular()).expect("the built-in font is valid");
    let (glyphs, metrics) = (font.charmap(), font.glyph_metrics(Size::new(100.0), LocationRef::default()));
    let advances =
        text.chars().filter_map(|sign| metrics.advance_width(glyphs.map(sign).unwrap_or_default()));
    f64::from(advances.sum::<f32>()) * size / 100.0
}

pub(super) struct Embedded;

impl FontResolver for Embedded {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}
