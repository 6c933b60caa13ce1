//! Glyphs downloaded to the printer as bitmaps, each just before its first use.

use greenbar_fonts::{FaceId, Glyph};
use greenbar_page::Length;
use rustc_hash::FxHashMap;
use tiny_skia::{FillRule, Mask, Transform};

use super::commands::Commands;
use super::{FIRST_ID, HIGHEST_VALUE};
use crate::draw::TypesetRun;
use crate::limits::PCL_GLYPH_DOTS;
use crate::raster::GlyphOutline;

/// Dots an inch.
const RESOLUTION: u16 = 600;

/// Units of length in a dot, and in the quarter dots that advances are given in.
const DOT: f32 = 12.0;
const QUARTER_DOT: i32 = 3;

/// When the printer holds this many bytes of glyphs, or this many fonts, they are all deleted before the next page.
const MOST_BYTES: usize = 8 << 20;
const MOST_FONTS: u16 = 1000;

/// A face at one size and turn: its glyphs' matrix in whole units of length, and whether they are made bold.
type SizedFace = (FaceId, [i32; 4], bool);

/// A glyph in the printer.
#[derive(Clone, Copy)]
pub(super) struct SoftCharacter {
    pub font: u16,
    pub code: u8,
    /// How far it moves the cursor.
    pub advance: Length,
}

/// The fonts of a sized face that have room.
#[derive(Default)]
struct OpenFonts {
    /// One in which Latin-1 characters have their own codes, so that the text can be read in the file.
    latin: Option<(u16, Vec<u8>)>,
    /// One for all other glyphs, and its last code.
    other: Option<(u16, u8)>,
}

#[derive(Default)]
pub(super) struct SoftFonts {
    /// By sized face, glyph and advance in quarter dots. `None` is a glyph that cannot be downloaded.
    characters: FxHashMap<(SizedFace, u16, u16), Option<SoftCharacter>>,
    open: FxHashMap<SizedFace, OpenFonts>,
    font_count: u16,
    bytes: usize,
}

impl SoftFonts {
    /// Keeps a long job within a printer's memory. Call it only between pages.
    pub fn make_room(&mut self, commands: &mut Commands) {
        if self.bytes > MOST_BYTES || self.font_count > MOST_FONTS {
            commands.escape(b"*c1F");
            commands.forget_font();
            *self = SoftFonts::default();
        }
    }

    /// A glyph that `linear` maps from ems to units of length. It is downloaded if it is new.
    #[inline]
    pub fn character(
        &mut self,
        text: &TypesetRun,
        glyph: &Glyph,
        linear: [f32; 4],
        advance: f32,
        commands: &mut Commands,
    ) -> Option<SoftCharacter> {
        let sized_face = (glyph.face, linear.map(|value| (value + 0.5_f32.copysign(value)) as i32), glyph.embolden);
        let quarter_dots = ((advance / QUARTER_DOT as f32 + 0.5) as u16).min(HIGHEST_VALUE);
        let key = (sized_face, glyph.id, quarter_dots);
        self.characters.get(&key).copied().unwrap_or_else(|| {
            let character = self.download(text, glyph, sized_face, quarter_dots, commands);
            self.characters.insert(key, character);
            character
        })
    }

    fn download(
        &mut self,
        text: &TypesetRun,
        glyph: &Glyph,
        sized_face: SizedFace,
        quarter_dots: u16,
        commands: &mut Commands,
    ) -> Option<SoftCharacter> {
        let [a, b, c, d] = sized_face.1.map(|value| value as f32 / DOT);
        let outline = GlyphOutline::new(text.typesetter.face(glyph.face), glyph);
        let bitmap = Bitmap::new(&outline, GlyphOutline::transform([a, b, c, d, 0.0, 0.0]))?;
        commands.dots += u64::from(bitmap.width) * u64::from(bitmap.height);
        let own_code = text.text_of(glyph).chars().next().and_then(|character| u8::try_from(character).ok());
        let (font, code) =
            self.free_code(sized_face, own_code.filter(|code| matches!(code, 0x20..0x7F | 0xA0..)), commands)?;

        // Format 4, not a continuation, a descriptor of 14 bytes, not compressed, upright.
        let mut block = vec![4, 0, 14, 1, 0, 0];
        let measures = [bitmap.left as u16, bitmap.top as u16, bitmap.width, bitmap.height, quarter_dots];
        block.extend(measures.into_iter().flat_map(u16::to_be_bytes));
        commands.number(b"*c", font.into(), b'D');
        commands.number(b"*c", code.into(), b'E');
        // A command holds only so much data. The rest follows in blocks that are marked as continuations.
        for some in bitmap.rows.chunks(usize::from(HIGHEST_VALUE) - block.len()) {
            block.extend_from_slice(some);
            commands.data(b"(s", &block);
            block = vec![4, 1];
        }
        self.bytes += bitmap.rows.len() + 32;
        Some(SoftCharacter { font, code, advance: Length(i32::from(quarter_dots) * QUARTER_DOT) })
    }

    fn free_code(&mut self, sized_face: SizedFace, own_code: Option<u8>, commands: &mut Commands) -> Option<(u16, u8)> {
        let open = self.open.entry(sized_face).or_default();
        let mut new_font = || {
            let id = Some(FIRST_ID + self.font_count).filter(|&id| id <= HIGHEST_VALUE)?;
            self.font_count += 1;
            commands.number(b"*c", id.into(), b'D');
            commands.data(b")s", &header(sized_face));
            Some(id)
        };
        if let Some(code) = own_code {
            if open.latin.is_none() {
                open.latin = Some((new_font()?, Vec::new()));
            }
            if let Some((font, taken)) = open.latin.as_mut().filter(|(_, taken)| !taken.contains(&code)) {
                taken.push(code);
                return Some((*font, code));
            }
        }
        open.other = Some(match open.other {
            None | Some((_, u8::MAX)) => (new_font()?, b'!'),
            Some((font, last)) => (font, last + 1),
        });
        open.other
    }
}

/// The header of a proportional bitmap font with its own resolution (format 20).
fn header((_, linear, _): SizedFace) -> Vec<u8> {
    let em = linear.into_iter().map(i32::unsigned_abs).max().unwrap_or(0) / DOT as u32;
    let em = em.clamp(1, 4000) as u16;
    let mut header = vec![0; 68];
    let words = [
        (0, 68),
        // The format, and the type in which all codes but the controls print.
        (2, 20 << 8 | 2),
        // A cell with room for a glyph that is turned any way: its baseline, width and height.
        (6, 2 * em),
        (8, 4 * em),
        (10, 4 * em),
        // Upright, and proportional.
        (12, 1),
        // Symbol set 0N. Because Courier is asked for with another, the printer never takes this font for it.
        (14, 14),
        // The pitch and the height, in quarter dots.
        (16, 2 * em),
        (18, 4 * em),
        // The first and the last code.
        (36, 0x20),
        (38, 0xFF),
        (64, RESOLUTION),
        (66, RESOLUTION),
    ];
    for (at, word) in words {
        header[at..at + 2].copy_from_slice(&u16::to_be_bytes(word));
    }
    header[48..64].copy_from_slice(b"Greenbar        ");
    header
}

/// A glyph's dots. Its top left dot is `left` to the right of the cursor and `top` above it.
struct Bitmap {
    left: i16,
    top: i16,
    width: u16,
    height: u16,
    /// Each starts a new byte.
    rows: Vec<u8>,
}

impl Bitmap {
    fn new(outline: &GlyphOutline, transform: Transform) -> Option<Bitmap> {
        // The last path is the outermost.
        let bounds = outline.paths.last().and_then(|path| path.bounds().transform(transform)?.round_out());
        let Some(bounds) = bounds else { return Some(Bitmap { left: 0, top: 0, width: 1, height: 1, rows: vec![0] }) };
        let extents = [bounds.width(), bounds.height(), bounds.x().unsigned_abs(), bounds.y().unsigned_abs()];
        if extents.iter().any(|&dots| dots > PCL_GLYPH_DOTS) {
            return None;
        }
        let mut mask = Mask::new(bounds.width(), bounds.height())?;
        let transform = transform.post_translate(-bounds.x() as f32, -bounds.y() as f32);
        outline.paths.iter().for_each(|path| mask.fill_path(path, FillRule::Winding, true, transform));
        let byte = |eight: &[u8]| eight.iter().enumerate().map(|(at, cover)| (cover & 0x80) >> at).sum::<u8>();
        Some(Bitmap {
            left: bounds.x() as i16,
            top: -bounds.y() as i16,
            width: bounds.width() as u16,
            height: bounds.height() as u16,
            rows: mask.data().chunks(bounds.width() as usize).flat_map(|row| row.chunks(8)).map(byte).collect(),
        })
    }
}
