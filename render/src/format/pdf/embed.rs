//! A font's objects: the subset of its face, its widths, and the map from its codes back to text.

use std::hash::BuildHasher;

use greenbar_fonts::{Face, FaceId};
use greenbar_message::Code;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Name, Rect, Ref, Str};
use rustc_hash::FxBuildHasher;
use subsetter::GlyphRemapper;

use super::file::{ObjectIds, PdfObjects, deflate};
use super::sfnt::Sfnt;
use crate::Error;
use crate::draw::windows_1252;

const IDENTITY: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
const UNICODE: SystemInfo = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"UCS"), supplement: 0 };
const UNICODE_MAP_NAME: Name = Name(b"Adobe-Identity-UCS");

/// A font of the PDF, and what the pages have used of it.
pub(super) struct EmbeddedFont {
    pub face: FaceId,
    /// The width that the font gives to all its glyphs in place of their own, in thousandths of an em. With gaps
    /// between the glyphs, readers would take each character for a word, and searches would fail.
    pub cell: Option<u16>,
    pub glyphs: FontGlyphs,
}

/// The glyphs that a font must hold.
pub(super) enum FontGlyphs {
    Simple {
        /// By [`windows_1252`] code.
        is_used: Box<[bool; 256]>,
        noted_bytes: usize,
    },
    /// The glyph and the text of each code from 1.
    Composite(Vec<(u16, String)>),
}

/// A glyph's own width, in whole thousandths of an em.
pub(super) fn width(face: &Face, glyph: u16) -> f32 {
    (face.advance(glyph).unwrap_or(0.0) * 1000.0).round()
}

/// Writes a font, and gives its dictionary.
pub(super) fn write(
    font: &EmbeddedFont,
    face: &Face,
    ids: &mut ObjectIds,
    objects: &mut PdfObjects,
) -> Result<Ref, Error> {
    let id = ids.next();
    let mut embedding = Embedding { font, face, ids, objects, numbers: GlyphRemapper::new() };
    let written = match &font.glyphs {
        FontGlyphs::Simple { is_used, .. } => embedding.simple(id, is_used),
        FontGlyphs::Composite(glyphs) => embedding.composite(id, glyphs),
    };
    written.map(|()| id).ok_or_else(|| damaged(face))
}

/// The refusal of a face from which no subset can be made.
pub(super) fn damaged(face: &Face) -> Error {
    Error::unsuitable(
        Code::Missing,
        format!("the font {} is damaged, and cannot be put into a PDF; replace its file", face.name()),
    )
}

struct Embedding<'a> {
    font: &'a EmbeddedFont,
    face: &'a Face,
    ids: &'a mut ObjectIds,
    objects: &'a mut PdfObjects,
    /// The number in the subset of each glyph that is used.
    numbers: GlyphRemapper,
}

impl Embedding<'_> {
    fn width(&self, glyph: u16) -> f32 {
        self.font.cell.map_or_else(|| width(self.face, glyph), f32::from)
    }

    fn simple(&mut self, id: Ref, is_used: &[bool; 256]) -> Option<()> {
        let mut to_unicode = UnicodeCmap::<u8>::new(UNICODE_MAP_NAME, UNICODE);
        let mut widths = Vec::new();
        let mut character_map = Vec::new();
        for code in (b' '..=u8::MAX).filter(|&code| is_used[usize::from(code)]) {
            let character = windows_1252::character(code);
            let glyph = self.face.glyph(character).map_or(0, |(glyph, _)| glyph);
            to_unicode.pair(code, character);
            character_map.push((character as u16, self.numbers.remap(glyph)));
            widths.resize(usize::from(code - b' '), 0.0);
            widths.push(self.width(glyph));
        }
        let mut subset = self.subset()?;
        subset.set_character_map(character_map);
        let (name, descriptor) = self.describe(&subset.into_bytes(), None);
        let to_unicode = self.stream(&to_unicode.finish());

        let mut entries = self.objects.start(id).indirect(id).dict();
        entries.pair(Name(b"Type"), Name(b"Font")).pair(Name(b"Subtype"), Name(b"TrueType"));
        entries.pair(Name(b"BaseFont"), Name(name.as_bytes())).pair(Name(b"Encoding"), Name(b"WinAnsiEncoding"));
        entries.pair(Name(b"FirstChar"), 0x20).pair(Name(b"LastChar"), 0x1F + widths.len() as i32);
        entries.pair(Name(b"FontDescriptor"), descriptor).pair(Name(b"ToUnicode"), to_unicode);
        entries.insert(Name(b"Widths")).array().items(widths);
        Some(())
    }

    fn composite(&mut self, id: Ref, glyphs: &[(u16, String)]) -> Option<()> {
        let mut to_unicode = UnicodeCmap::<u16>::new(UNICODE_MAP_NAME, UNICODE);
        let mut widths = vec![self.width(0)];
        let mut glyph_map = vec![0, 0];
        for (code, (glyph, text)) in (1..).zip(glyphs) {
            // Readers invent a character for a code that has none, so the later glyphs of a cluster get a
            // zero-width space.
            to_unicode.pair_with_multiple(code, if text.is_empty() { "\u{200B}" } else { text }.chars().take(64));
            glyph_map.extend(self.numbers.remap(*glyph).to_be_bytes());
            widths.push(self.width(*glyph));
        }
        let subset = self.subset()?;
        let is_truetype = self.face.is_truetype();
        let program = if is_truetype { subset.into_bytes() } else { subset.into_table(b"CFF ")? };
        let (name, descriptor) = self.describe(&program, Some(widths.len()));
        let glyph_map = is_truetype.then(|| self.stream(&glyph_map));
        let to_unicode = self.stream(&to_unicode.finish());
        let descendant = self.ids.next();

        let mut entries = self.objects.start(descendant).cid_font(descendant);
        entries.subtype(if is_truetype { CidFontType::Type2 } else { CidFontType::Type0 });
        entries.base_font(Name(name.as_bytes())).system_info(IDENTITY).font_descriptor(descriptor);
        if let Some(glyph_map) = glyph_map {
            entries.cid_to_gid_map_stream(glyph_map);
        }
        let mut list = entries.widths();
        for (index, some) in widths.chunks(256).enumerate() {
            list.consecutive(index as u16 * 256, some.iter().copied());
        }
        drop(list);
        drop(entries);

        let mut entries = self.objects.start(id).type0_font(id);
        entries.base_font(Name(name.as_bytes())).encoding_predefined(Name(b"Identity-H"));
        entries.descendant_font(descendant).to_unicode(to_unicode);
        Some(())
    }

    fn subset(&self) -> Option<Sfnt> {
        let mut subset = Sfnt::read(&subsetter::subset(self.face.bytes(), 0, &self.numbers).ok()?)?;
        if let Some(cell) = self.font.cell {
            subset.set_advances(f32::from(cell) / 1000.0)?;
        }
        Some(subset)
    }

    fn stream(&mut self, data: &[u8]) -> Ref {
        let id = self.ids.next();
        self.objects.stream(id, data);
        id
    }

    /// Writes the font program and its descriptor, and gives the subset's name and the descriptor. A composite font
    /// has `codes` codes.
    fn describe(&mut self, program: &[u8], codes: Option<usize>) -> (String, Ref) {
        let hash = FxBuildHasher.hash_one(program).to_be_bytes();
        let tag: String = hash[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        let name = format!("{tag}+{}", self.face.name());
        let code_set = codes.map(|count| {
            let byte = |index: usize| (0xFF00_u16 >> (count - 8 * index).min(8)) as u8;
            self.stream(&(0..count.div_ceil(8)).map(byte).collect::<Vec<u8>>())
        });

        let file = self.ids.next();
        let id = self.ids.next();
        let packed = deflate(program);
        let mut stream = self.objects.start(file).stream(file, &packed);
        stream.filter(Filter::FlateDecode);
        if self.face.is_truetype() {
            stream.pair(Name(b"Length1"), program.len() as i32);
        } else {
            stream.pair(Name(b"Subtype"), Name(b"CIDFontType0C"));
        }
        drop(stream);

        let [left, bottom, right, top] = self.face.bounds().map(|edge| (edge * 1000.0).round());
        let mut entries = self.objects.start(id).font_descriptor(id);
        entries.name(Name(name.as_bytes())).bbox(Rect::new(left, bottom, right, top));
        entries.flags(if codes.is_some() { FontFlags::SYMBOLIC } else { FontFlags::NON_SYMBOLIC });
        // Readers draw a selection from these. One em in all keeps the selections of neighbouring lines apart.
        entries.ascent(800.0).descent(-200.0).cap_height(700.0).italic_angle(0.0).stem_v(80.0);
        if self.face.is_truetype() {
            entries.font_file2(file);
        } else {
            entries.font_file3(file);
        }
        if let Some(code_set) = code_set {
            entries.cid_set(code_set);
        }
        (name, id)
    }
}
