//! The fonts of a PDF, and the code of each glyph in them.
//!
//! A face becomes up to two kinds of font. Western text uses a simple font with one-byte codes, which is smaller and
//! quicker to compress. All else uses a composite font with two-byte codes.

use greenbar_fonts::{FaceId, Glyph, Typesetter};
use greenbar_page::{Family, Rotation, Style};
use pdf_writer::{Name, Ref};
use rustc_hash::FxHashMap;

use super::embed::{self, EmbeddedFont, FontGlyphs};
use super::file::{ObjectIds, PdfObjects};
use crate::Error;
use crate::draw::{TypesetRun, windows_1252};

/// Once a simple font has set this much typewriter text, all of ASCII is put into its subset. That saves noting each
/// character of a long report.
const NOTED_BYTES: usize = 32 << 10;

/// The font that content streams call `/F` and this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FontNumber(pub usize);

/// How a glyph is written.
#[derive(Clone, Copy)]
pub(super) struct GlyphCode {
    pub font: FontNumber,
    pub code: u16,
    /// The code has two bytes.
    pub is_wide: bool,
    /// How far it moves the pen, in thousandths of an em.
    pub width: f32,
}

/// A glyph, its first character, the width of its cell in thousandths of an em, and whether a simple font may hold it.
type GlyphKey = (FaceId, u16, char, u16, bool);

#[derive(Default)]
pub(super) struct EmbeddedFonts {
    fonts: Vec<EmbeddedFont>,
    /// The font that takes new glyphs, by face, cell and whether it is composite.
    open: FxHashMap<(FaceId, Option<u16>, bool), FontNumber>,
    codes: FxHashMap<GlyphKey, GlyphCode>,
}

impl EmbeddedFonts {
    /// The simple font for typewriter text in a style.
    pub fn typewriter(&mut self, style: &Style) -> FontNumber {
        self.font(FaceId::bundled(Family::Mono, style), None, false)
    }

    /// Notes the codes of a typewriter font that a page uses.
    #[inline]
    pub fn note_typed(&mut self, font: FontNumber, codes: &[u8]) {
        let FontGlyphs::Simple { is_used, noted_bytes } = &mut self.fonts[font.0].glyphs else { return };
        if *noted_bytes < NOTED_BYTES {
            *noted_bytes += codes.len();
            if *noted_bytes >= NOTED_BYTES {
                is_used[usize::from(b' ')..=usize::from(b'~')].fill(true);
            }
        } else if codes.is_ascii() {
            return;
        }
        codes.iter().for_each(|&code| is_used[usize::from(code)] = true);
    }

    #[inline]
    pub fn code(&mut self, text: &TypesetRun, glyph: &Glyph) -> GlyphCode {
        let style = text.style;
        let characters = text.text_of(glyph);
        let has_cell = style.advance.is_some() && style.shaping.is_none() && style.glyph_rotation == Rotation::None;
        let cell = if has_cell { (glyph.advance * 1000.0 / glyph.matrix[0] + 0.5).min(8000.0) as u16 } else { 0 };
        let may_be_simple = !style.double_byte && style.shaping.is_none() && !glyph.missing;
        let key = (glyph.face, glyph.id, characters.chars().next().unwrap_or('\0'), cell, may_be_simple);
        self.codes.get(&key).copied().unwrap_or_else(|| {
            let code = self.assign(key, characters, text.typesetter);
            self.codes.insert(key, code);
            code
        })
    }

    fn assign(&mut self, key: GlyphKey, characters: &str, typesetter: &Typesetter) -> GlyphCode {
        let (face_id, glyph, character, cell, may_be_simple) = key;
        let face = typesetter.face(face_id);
        let own_width = embed::width(face, glyph);
        // The widths in CFF outlines cannot be rewritten.
        let cell =
            Some(cell).filter(|&cell| cell > 0 && face.is_truetype() && (f32::from(cell) - own_width).abs() > 1.0);
        let simple_code = windows_1252::code(character).filter(|_| may_be_simple && face.is_truetype());
        let font = self.font(face_id, cell, simple_code.is_none());
        let code = match &mut self.fonts[font.0].glyphs {
            FontGlyphs::Simple { is_used, .. } => {
                let code = simple_code.unwrap_or(b' ');
                is_used[usize::from(code)] = true;
                code.into()
            }
            // In a CFF font the code is the glyph's number, so one glyph cannot have two.
            FontGlyphs::Composite(glyphs) if !face.is_truetype() && glyph == 0 => 0,
            FontGlyphs::Composite(glyphs) => {
                let known = if face.is_truetype() { None } else { glyphs.iter().position(|known| known.0 == glyph) };
                let index = known.unwrap_or_else(|| {
                    glyphs.push((glyph, characters.into()));
                    glyphs.len() - 1
                });
                if glyphs.len() == usize::from(u16::MAX - 1) {
                    self.open.remove(&(face_id, cell, true));
                }
                index as u16 + 1
            }
        };
        GlyphCode { font, code, is_wide: simple_code.is_none(), width: cell.map_or(own_width, f32::from) }
    }

    fn font(&mut self, face: FaceId, cell: Option<u16>, is_composite: bool) -> FontNumber {
        *self.open.entry((face, cell, is_composite)).or_insert_with(|| {
            let glyphs = if is_composite {
                FontGlyphs::Composite(Vec::new())
            } else {
                // Blanks fill the gaps between fields without being noted.
                FontGlyphs::Simple { is_used: Box::new(std::array::from_fn(|code| code == 0x20)), noted_bytes: 0 }
            };
            self.fonts.push(EmbeddedFont { face, cell, glyphs });
            FontNumber(self.fonts.len() - 1)
        })
    }

    pub fn count(&self) -> usize {
        self.fonts.len()
    }

    /// Writes every font, and the dictionary `list` that names them.
    pub fn write(
        &self,
        list: Ref,
        typesetter: &Typesetter,
        ids: &mut ObjectIds,
        objects: &mut PdfObjects,
    ) -> Result<(), Error> {
        let written = self.fonts.iter().map(|font| embed::write(font, typesetter.face(font.face), ids, objects));
        let written = written.collect::<Result<Vec<Ref>, Error>>()?;
        let mut names = objects.start(list).indirect(list).dict();
        for (index, font) in written.into_iter().enumerate() {
            names.pair(Name(format!("F{index}").as_bytes()), font);
        }
        Ok(())
    }
}
