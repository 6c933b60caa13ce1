//! One font file. All its measures are in ems, with `y` running up.

use std::sync::{Arc, OnceLock};

use greenbar_page::Resource;
use skrifa::charmap::MappingIndex;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::raw::TableProvider;
use skrifa::string::StringId;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

pub(crate) type FontBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// Why a font file cannot be used.
#[derive(Debug, thiserror::Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum FontError {
    /// The file is damaged, or is no font.
    #[error("it is not a whole TrueType or OpenType font; copy the file again, in binary mode")]
    Damaged,
    /// The file has only bitmaps, or outlines of a kind that PDF cannot hold.
    #[error("it has no TrueType or CFF outlines; use a static .ttf or .otf of the font")]
    NoOutlines,
    /// The file does not say which glyph is which character.
    #[error("it maps no Unicode characters; use a Unicode version of the font")]
    NoCharacters,
    /// The font's maker forbids putting it into documents.
    #[error("its licence flags forbid embedding a subset of it in documents; ask its maker for an embeddable version")]
    NoEmbedding,
}

/// Tells whether a user's font file can be measured, drawn and embedded.
pub fn check(file: &Resource) -> Result<(), FontError> {
    open(file.bytes()).map(drop)
}

/// The names by which FONTNAME may ask for a font file: its full names, then its PostScript name.
pub fn names_of(file: &Resource) -> Vec<String> {
    let Ok(font) = open(file.bytes()) else { return Vec::new() };
    let names = [StringId::FULL_NAME, StringId::POSTSCRIPT_NAME].map(|id| font.localized_strings(id));
    let mut names: Vec<String> = names.into_iter().flatten().map(|name| name.to_string()).collect();
    names.dedup();
    names
}

/// The first font in a file.
fn open(bytes: &[u8]) -> Result<FontRef<'_>, FontError> {
    let font = FontRef::from_index(bytes, 0).map_err(|_| FontError::Damaged)?;
    let is_whole = font
        .table_directory
        .table_records()
        .iter()
        .all(|table| table.offset().checked_add(table.length()).is_some_and(|end| end as usize <= bytes.len()));
    let has_metrics = font.head().is_ok_and(|head| head.units_per_em() >= 16) && font.hmtx().is_ok();
    if !is_whole || !has_metrics {
        Err(FontError::Damaged)
    } else if font.cff().is_err() && (font.glyf().is_err() || font.loca(None).is_err()) {
        Err(FontError::NoOutlines)
    } else if !font.charmap().has_map() {
        Err(FontError::NoCharacters)
    } else if font.os2().is_ok_and(|os2| forbids_embedding(os2.fs_type())) {
        Err(FontError::NoEmbedding)
    } else {
        Ok(font)
    }
}

/// Whether a font's licence flags rule out what documents hold: a subset of its outlines.
fn forbids_embedding(flags: u16) -> bool {
    const RESTRICTED: u16 = 0x2;
    const NO_SUBSETS: u16 = 0x100;
    const BITMAPS_ONLY: u16 = 0x200;
    flags & 0xF == RESTRICTED || flags & (NO_SUBSETS | BITMAPS_ONLY) != 0
}

/// A piece of a glyph's outline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathStep {
    /// Starts a contour.
    Move([f32; 2]),
    /// A straight line.
    Line([f32; 2]),
    /// A quadratic curve: its control point and its end.
    Quadratic([f32; 4]),
    /// A cubic curve: its two control points and its end.
    Cubic([f32; 6]),
    /// Closes the contour.
    Close,
}

/// A font file, ready to measure and draw.
pub struct Face {
    bytes: FontBytes,
    mapping: MappingIndex,
    units_per_em: f32,
    pub(crate) bold: bool,
    pub(crate) italic: bool,
    shaper: OnceLock<Option<harfrust::Font>>,
}

impl Face {
    pub(crate) fn read(bytes: FontBytes) -> Result<Face, FontError> {
        let font = open((*bytes).as_ref())?;
        let attributes = font.attributes();
        Ok(Face {
            mapping: MappingIndex::new(&font),
            units_per_em: font.head().map_or(1000, |head| head.units_per_em()).into(),
            bold: attributes.weight.value() >= 600.0,
            italic: attributes.style != skrifa::attribute::Style::Normal,
            shaper: OnceLock::new(),
            bytes,
        })
    }

    pub(crate) fn of_resource(file: &Arc<Resource>) -> Result<Face, FontError> {
        struct Shared(Arc<Resource>);
        impl AsRef<[u8]> for Shared {
            fn as_ref(&self) -> &[u8] {
                self.0.bytes()
            }
        }
        Face::read(Arc::new(Shared(Arc::clone(file))))
    }

    fn font(&self) -> FontRef<'_> {
        FontRef::from_index(self.bytes(), 0).expect("the font opened before")
    }

    /// The file. The face is the first font in it.
    pub fn bytes(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }

    /// The PostScript name, cut down to ASCII letters, digits and hyphens.
    pub fn name(&self) -> String {
        let name = self.font().localized_strings(StringId::POSTSCRIPT_NAME).english_or_first().map(|n| n.to_string());
        let is_plain = |character: &char| character.is_ascii_alphanumeric() || *character == '-';
        let name: String = name.unwrap_or_default().chars().filter(is_plain).take(63).collect();
        if name.is_empty() { "Font".into() } else { name }
    }

    /// Whether the outlines are TrueType's, and not CFF.
    pub fn is_truetype(&self) -> bool {
        self.font().table_data(Tag::new(b"glyf")).is_some()
    }

    /// The box that holds every glyph: left, bottom, right, top.
    pub fn bounds(&self) -> [f32; 4] {
        let edges = self.font().head().map(|head| [head.x_min(), head.y_min(), head.x_max(), head.y_max()]);
        edges.unwrap_or_default().map(|edge| self.ems(edge.into()))
    }

    /// A character's glyph and its advance, if the face has one.
    pub fn glyph(&self, character: char) -> Option<(u16, f32)> {
        let id = self.mapping.charmap(&self.font()).map(character)?.to_u32();
        let id = u16::try_from(id).ok().filter(|&id| id != 0)?;
        Some((id, self.advance(id)?))
    }

    /// A glyph's own advance, if the face has the glyph.
    pub fn advance(&self, glyph: u16) -> Option<f32> {
        let font = self.font();
        let advance = font.hmtx().ok()?.advance(GlyphId::from(glyph))?;
        (glyph < font.maxp().ok()?.num_glyphs()).then(|| self.ems(advance.into()))
    }

    /// Traces a glyph's unhinted outline. A damaged glyph is empty or incomplete.
    pub fn outline(&self, glyph: u16, step: &mut dyn FnMut(PathStep)) {
        if let Some(outline) = self.font().outline_glyphs().get(GlyphId::from(glyph)) {
            let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
            let _ = outline.draw(settings, &mut OutlineTracer { scale: 1.0 / self.units_per_em, step });
        }
    }

    pub(crate) fn ems(&self, font_units: i32) -> f32 {
        font_units as f32 / self.units_per_em
    }

    pub(crate) fn shaper(&self) -> Option<&harfrust::Font> {
        self.shaper.get_or_init(|| harfrust::Font::new(Arc::clone(&self.bytes), 0)).as_ref()
    }
}

struct OutlineTracer<'a> {
    scale: f32,
    step: &'a mut dyn FnMut(PathStep),
}

impl OutlinePen for OutlineTracer<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        (self.step)(PathStep::Move([x, y].map(|value| value * self.scale)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        (self.step)(PathStep::Line([x, y].map(|value| value * self.scale)));
    }

    fn quad_to(&mut self, x0: f32, y0: f32, x: f32, y: f32) {
        (self.step)(PathStep::Quadratic([x0, y0, x, y].map(|value| value * self.scale)));
    }

    fn curve_to(&mut self, x0: f32, y0: f32, x1: f32, y1: f32, x: f32, y: f32) {
        (self.step)(PathStep::Cubic([x0, y0, x1, y1, x, y].map(|value| value * self.scale)));
    }

    fn close(&mut self) {
        (self.step)(PathStep::Close);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SERIF: &[u8] = include_bytes!("../faces/LiberationSerif-Bold.ttf");

    #[test]
    fn a_whole_font_passes_and_tells_its_names() {
        let file = Resource::new("a.ttf", SERIF.to_vec()).unwrap();
        assert_eq!(check(&file), Ok(()));
        assert_eq!(names_of(&file), ["Liberation Serif Bold", "LiberationSerif-Bold"]);
    }

    #[test]
    fn the_licence_flags_must_allow_a_subset_of_the_outlines() {
        let records = FontRef::new(SERIF).unwrap().table_directory.table_records();
        let at = records.iter().find(|table| table.tag() == Tag::new(b"OS/2")).unwrap().offset() as usize + 8;
        for (flags, is_allowed) in [(0x4, true), (0x8, true), (0x2, false), (0x108, false), (0x204_u16, false)] {
            let mut bytes = SERIF.to_vec();
            bytes[at..at + 2].copy_from_slice(&flags.to_be_bytes());
            let wanted = if is_allowed { Ok(()) } else { Err(FontError::NoEmbedding) };
            assert_eq!(check(&Resource::new("a.ttf", bytes).unwrap()), wanted, "{flags:#x}");
        }
    }

    #[test]
    fn a_font_that_was_cut_short_is_damaged() {
        for length in [4, 100, 5_000, SERIF.len() - 100] {
            assert_eq!(check(&Resource::new("a.ttf", SERIF[..length].to_vec()).unwrap()), Err(FontError::Damaged));
        }
    }
}
