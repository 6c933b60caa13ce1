//! A side's content stream, as short as it can be while its text still copies well.
//!
//! The fields of a line of typewriter text become one string with blanks between them, and the next line follows with
//! the `'` operator, so a listing's content is little more than its text.

use greenbar_fonts::Glyph;
use greenbar_page::{Color, Length, Point, Rect, Run, Style, StyleId};
use pdf_writer::Ref;

use super::file::ObjectIds;
use super::fonts::{EmbeddedFonts, FontNumber, GlyphCode};
use super::glyph_sequence::GlyphSequence;
use super::pictures::EmbeddedPictures;
use crate::draw::{PlacedPage, PlacedPicture, SideCost, Surface, Transform, TypesetRun};
use crate::limits::PAPER_INCHES;
use crate::memory::DocumentMemory;
use crate::number;
use crate::picture::PictureError;

/// The first four numbers of a text matrix that neither turns nor stretches.
const UPRIGHT: [f32; 4] = [1.0, 0.0, 0.0, 1.0];

/// The most blanks that stand for a gap in a line.
const LONGEST_GAP: i32 = 400;
const BLANKS: [u8; LONGEST_GAP as usize] = [b' '; _];

/// A string may have 32,767 bytes. One of this many takes no further run, and a longer run is set as glyphs.
const LONG_STRING: usize = 16_000;

/// PDF/A allows no number above 32,767, and nothing so far out is on the page.
const FARTHEST: Length = Length(3_200_000);

/// The parts of the document that a content stream adds to.
pub(super) struct SharedParts<'a> {
    pub fonts: &'a mut EmbeddedFonts,
    pub pictures: &'a mut EmbeddedPictures,
    pub ids: &'a mut ObjectIds,
}

pub(super) struct ContentStream<'a> {
    out: &'a mut Vec<u8>,
    /// Where in `out` the side begins.
    start: usize,
    shared: SharedParts<'a>,
    side_height: Length,
    page_height: Length,
    used_pictures: Vec<Ref>,
    state: GraphicsState,
}

/// What the operators written so far have set.
#[derive(Default)]
struct GraphicsState {
    color: Color,
    in_text: bool,
    font: Option<(FontNumber, f32)>,
    /// The colour and width of the stroke that makes text bold.
    emboldening: Option<(Color, f32)>,
    leading: Length,
    /// The start of the current line and the turn and stretch of its text.
    line: Option<(Point, [f32; 4])>,
    /// The lowest baseline so far.
    lowest: Length,
    open: Option<OpenString>,
}

/// A string of typewriter text that the next run may continue.
struct OpenString {
    style: StyleId,
    font: FontNumber,
    /// Where the next character would go.
    pen: Point,
    /// Where its characters start in the output. They are escaped all at once, when it is closed.
    start: usize,
    /// The operator that will show it.
    operator: &'static [u8],
}

impl<'a> ContentStream<'a> {
    pub fn new(out: &'a mut Vec<u8>, side_height: Length, shared: SharedParts<'a>) -> ContentStream<'a> {
        ContentStream {
            start: out.len(),
            out,
            shared,
            side_height,
            page_height: side_height,
            used_pictures: Vec::new(),
            state: GraphicsState::default(),
        }
    }

    /// The pictures that the page's resources must list.
    pub fn into_pictures(mut self) -> Vec<Ref> {
        self.used_pictures.sort_unstable();
        self.used_pictures.dedup();
        self.used_pictures
    }

    fn put(&mut self, bytes: &[u8]) {
        self.out.extend_from_slice(bytes);
    }

    fn lengths<const N: usize>(&mut self, lengths: [Length; N], operator: &[u8]) {
        for length in lengths {
            number::fixed(self.out, length.clamp(-FARTHEST, FARTHEST).0.into(), 2);
            self.out.push(b' ');
        }
        self.put(operator);
    }

    fn reals<const N: usize>(&mut self, values: [f64; N], operator: &[u8]) {
        for value in values {
            number::rounded(self.out, value, 5);
            self.out.push(b' ');
        }
        self.put(operator);
    }

    fn rect(&mut self, rect: Rect) {
        self.lengths([rect.x, self.page_height - rect.y - rect.height, rect.width, rect.height], b"re\n");
    }

    fn components(&mut self, color: Color, operator: &[u8]) {
        self.reals([color.red, color.green, color.blue].map(|value| f64::from(value) / 255.0), operator);
    }

    fn set_color(&mut self, color: Color) {
        if std::mem::replace(&mut self.state.color, color) != color {
            if color == Color::BLACK { self.put(b"0 g\n") } else { self.components(color, b"rg\n") }
        }
    }

    fn close_string(&mut self) {
        if let Some(open) = self.state.open.take() {
            // Typewriter text has no line ends, so only these three characters can need escaping.
            if memchr::memchr3(b'(', b')', b'\\', &self.out[open.start..]).is_some() {
                let characters = self.out.split_off(open.start);
                self.put_escaped(&characters);
            }
            self.put(open.operator);
        }
    }

    fn end_text(&mut self) {
        self.close_string();
        if std::mem::take(&mut self.state.in_text) {
            self.put(b"ET\n");
        }
    }

    /// Readies everything for a string but its place.
    fn set_text_state(&mut self, font: FontNumber, size: f32, color: Color, embolden: bool) {
        if !std::mem::replace(&mut self.state.in_text, true) {
            self.put(b"BT\n");
            self.state.line = Some((Point { x: Length::ZERO, y: self.page_height }, UPRIGHT));
        }
        self.set_color(color);
        if self.state.font.replace((font, size)) != Some((font, size)) {
            self.put(b"/F");
            number::fixed(self.out, font.0 as i64, 0);
            self.put(b" ");
            self.reals([f64::from(size) / 100.0], b"Tf\n");
        }
        let emboldening = embolden.then_some((color, size * Glyph::EMBOLDENING));
        if std::mem::replace(&mut self.state.emboldening, emboldening) != emboldening {
            if let Some((color, width)) = emboldening {
                self.components(color, b"RG ");
                self.lengths([Length(width as i32)], b"w 1 j ");
            }
            self.put(if embolden { b"2 Tr\n" } else { b"0 Tr\n" });
        }
    }

    fn start_line(&mut self, at: Point, shape: [f32; 4]) {
        // The next move is relative to this point. Keeping both within half the range keeps their distance within it.
        let [x, y] = [at.x, at.y].map(|length| length.clamp(-FARTHEST / 2, FARTHEST / 2));
        let at = Point { x, y };
        match self.state.line.replace((at, shape)) {
            Some((from, UPRIGHT)) if shape == UPRIGHT => self.lengths([at.x - from.x, from.y - at.y], b"Td"),
            _ => {
                self.reals(shape.map(f64::from), b"");
                self.lengths([at.x, self.page_height - at.y], b"Tm");
            }
        }
    }

    /// Opens a string for typewriter text at `at`, and gives the number of blanks that must lead it.
    #[inline(never)]
    fn open_string(&mut self, run: &Run, style: &Style, advance: Length) -> i32 {
        // The typewriter face's glyphs are 0.6 em wide, so this size fills the cells exactly.
        let width = advance.0 as f32 / 0.6;
        let (size, shape) = match style.font.height.0 as f32 {
            height if (width - height).abs() <= 2.0 => (width, UPRIGHT),
            height => (height, [width / height, 0.0, 0.0, 1.0]),
        };
        let font = match self.state.open.as_ref() {
            Some(open) if open.style == run.style => open.font,
            _ => self.shared.fonts.typewriter(style),
        };
        self.close_string();
        self.set_text_state(font, size, style.color, false);

        // A line below all earlier text starts at the page's left edge and is padded with blanks, so that the short `'`
        // operator can move from line to line. Higher up, the blanks could be laid over earlier text.
        let blanks = blanks_for(run.at.x, advance).filter(|_| run.at.y > self.state.lowest);
        let start = Point { x: if blanks.is_some() { Length::ZERO } else { run.at.x }, ..run.at };
        self.state.lowest = self.state.lowest.max(run.at.y);
        let operator: &[u8] = match self.state.line {
            Some((from, known)) if known == shape && from.x == start.x && from.y < start.y => {
                if std::mem::replace(&mut self.state.leading, start.y - from.y) != start.y - from.y {
                    self.lengths([start.y - from.y], b"TL");
                }
                self.state.line = Some((start, shape));
                b")'\n"
            }
            _ => {
                self.start_line(start, shape);
                b")Tj\n"
            }
        };
        self.put(b"(");
        self.state.open = Some(OpenString { style: run.style, font, pen: start, start: self.out.len(), operator });
        blanks.unwrap_or(0)
    }

    #[inline]
    fn put_escaped(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            match byte {
                b'\r' => self.put(b"\\r"),
                b'\n' => self.put(b"\\n"),
                b'(' | b')' | b'\\' => self.put(&[b'\\', byte]),
                byte => self.out.push(byte),
            }
        }
    }
}

/// The number of cells that fill a gap exactly.
#[inline]
fn blanks_for(gap: Length, advance: Length) -> Option<i32> {
    let count = gap.0 / advance.0;
    (count * advance.0 == gap.0 && (0..=LONGEST_GAP).contains(&count)).then_some(count)
}

impl Surface for ContentStream<'_> {
    fn begin(&mut self, placed: &PlacedPage) {
        self.page_height = placed.page.setup.size.height;
        self.state = GraphicsState::default();
        self.put(b"q\n");
        if placed.transform != Transform::IDENTITY || self.page_height != self.side_height {
            let Transform { scale: [across, down], offset } = placed.transform;
            self.reals([across, 0.0, 0.0, down], b"");
            self.lengths([offset.x, self.side_height - offset.y - self.page_height.scaled(down)], b"cm\n");
        }
    }

    fn fill(&mut self, rects: &[Rect], color: Color) {
        self.end_text();
        self.set_color(color);
        rects.iter().for_each(|&rect| self.rect(rect));
        self.put(b"f\n");
    }

    /// A line with round ends and no length is a disc.
    fn discs(&mut self, centres: &[Point], radius: Length, color: Color) {
        self.end_text();
        self.put(b"q 1 J ");
        self.components(color, b"RG ");
        self.lengths([radius * 2], b"w\n");
        for centre in centres {
            self.lengths([centre.x, self.page_height - centre.y], b"m ");
            self.lengths([centre.x + Length(1), self.page_height - centre.y], b"l\n");
        }
        self.put(if centres.is_empty() { b"Q\n" } else { b"S Q\n" });
    }

    fn picture(&mut self, picture: &PlacedPicture, memory: &DocumentMemory) -> Result<(), PictureError> {
        let placement = picture.on_page;
        let stored = self.shared.pictures.store(picture.file, self.shared.ids, memory)?;
        // In PDF both the picture and the page have their origin at the bottom.
        let [a, b, c, d, x, y] = placement.matrix(picture.file.orientation()).map(|value| value / 100.0);
        let [width, height] = stored.extent;
        let top = f64::from(self.page_height.0) / 100.0;
        let matrix = [a / width, -b / width, -c / height, d / height, x + c, top - y - d];
        if matrix.iter().any(|value| value.abs() > FARTHEST.points().into()) {
            return Err(
                format!("it is far larger than PDF's limit of {PAPER_INCHES} inches a side; make it smaller").into()
            );
        }
        self.used_pictures.push(stored.id);
        self.end_text();
        // A form that sets no colour expects black.
        self.set_color(Color::BLACK);
        self.put(b"q ");
        if placement.shown != placement.whole {
            self.rect(placement.shown);
            self.put(b"W n ");
        }
        self.reals(matrix, b"cm/X");
        number::fixed(self.out, stored.id.get().into(), 0);
        self.put(b" Do Q\n");
        Ok(())
    }

    #[inline]
    fn typed(&mut self, run: &Run, style: &Style, codes: &[u8]) -> bool {
        let Some(advance) = style.advance.filter(|_| codes.len() <= LONG_STRING) else { return false };
        let continued = self.state.open.as_ref().filter(|open| open.style == run.style && open.pen.y == run.at.y);
        let continued = continued.filter(|open| self.out.len() - open.start < LONG_STRING);
        let gap = continued.and_then(|open| blanks_for(run.at.x - open.pen.x, advance));
        let blanks = gap.unwrap_or_else(|| self.open_string(run, style, advance));
        self.put(&BLANKS[..blanks as usize]);
        self.put(codes);
        if let Some(open) = &mut self.state.open {
            open.pen.x = run.at.x + advance * codes.len() as i32;
            self.shared.fonts.note_typed(open.font, codes);
        }
        true
    }

    fn glyphs(&mut self, text: &TypesetRun) {
        self.close_string();
        self.state.lowest = self.state.lowest.max(text.run.at.y);
        let size = text.style.font.height.0 as f32;
        let mut current: Option<(FontNumber, GlyphSequence)> = None;
        for glyph in text.glyphs {
            let GlyphCode { font, code, is_wide, width } = self.shared.fonts.code(text, glyph);
            let matrix @ [a, b, c, d, x, y] = text.matrix(glyph);
            match current.as_mut().filter(|(own, _)| *own == font).and_then(|(_, own)| own.extend(matrix, width)) {
                Some(0.0) => {}
                Some(gap) => {
                    self.put(b")");
                    number::fixed(self.out, -gap as i64, 0);
                    self.put(b"(");
                }
                None => {
                    if current.is_some() {
                        self.put(b")]TJ\n");
                    }
                    self.set_text_state(font, size, text.style.color, glyph.embolden);
                    let at = Point { x: Length(x.round() as i32), y: Length(y.round() as i32) };
                    self.start_line(at, [a / size, -b / size, c / size, -d / size]);
                    self.put(b"[(");
                    current = Some((font, GlyphSequence::new(matrix, width)));
                }
            }
            self.put_escaped(&code.to_be_bytes()[usize::from(!is_wide)..]);
        }
        if current.is_some() {
            self.put(b")]TJ\n");
        }
    }

    fn end(&mut self) {
        self.end_text();
        self.put(b"Q\n");
    }

    fn cost(&self) -> SideCost {
        SideCost { bytes: self.out.len() - self.start, dots: 0 }
    }
}
