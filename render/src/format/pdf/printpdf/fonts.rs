//! Font subsets for printpdf, which would otherwise embed each face whole.

use std::collections::{BTreeMap, BTreeSet};

use greenbar_fonts::{Face, FaceId, Typesetter};
use printpdf::{FontId, ParsedFont, PdfDocument, PdfFont, PdfFontHandle};
use subsetter::GlyphRemapper;

use crate::Error;
use crate::draw::windows_1252;
use crate::format::pdf::embed;
use crate::format::pdf::sfnt::Sfnt;

/// What is used of each face.
#[derive(Default)]
pub(super) struct FontSubsets(BTreeMap<FaceId, UsedGlyphs>);

#[derive(Default)]
struct UsedGlyphs {
    /// The number in the subset of each glyph that is asked for by number.
    numbers: GlyphRemapper,
    /// The [`windows_1252`] codes of the characters that are asked for as text.
    typed: BTreeSet<u8>,
}

fn id(face: FaceId) -> FontId {
    FontId(format!("Face{}", face.index()))
}

/// What operations call a face's subset.
pub(super) fn handle(face: FaceId) -> PdfFontHandle {
    PdfFontHandle::External(id(face))
}

impl FontSubsets {
    /// A glyph's number in the subset of its face.
    pub fn number(&mut self, face: FaceId, glyph: u16) -> u16 {
        self.0.entry(face).or_default().numbers.remap(glyph)
    }

    /// The text of typewriter codes, which the subset will have.
    pub fn text(&mut self, face: FaceId, codes: &[u8]) -> String {
        self.0.entry(face).or_default().typed.extend(codes);
        codes.iter().map(|&code| windows_1252::character(code)).collect()
    }

    pub fn add_to(self, document: &mut PdfDocument, typesetter: &Typesetter) -> Result<(), Error> {
        for (face_id, used) in self.0 {
            let face = typesetter.face(face_id);
            let font = used.subset(face).ok_or_else(|| embed::damaged(face))?;
            document.resources.fonts.map.insert(id(face_id), PdfFont::new(font));
        }
        Ok(())
    }
}

impl UsedGlyphs {
    fn subset(mut self, face: &Face) -> Option<ParsedFont> {
        let characters = self.typed.iter().map(|&code| windows_1252::character(code));
        let pairs = characters.filter_map(|own| Some((own as u16, self.numbers.remap(face.glyph(own)?.0)))).collect();
        let mut subset = Sfnt::read(&subsetter::subset(face.bytes(), 0, &self.numbers).ok()?)?;
        subset.set_character_map(pairs);
        ParsedFont::from_bytes(&subset.into_bytes(), 0, &mut Vec::new())
    }
}
