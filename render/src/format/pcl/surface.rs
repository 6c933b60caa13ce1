//! Painting in PCL.

use std::collections::VecDeque;

use greenbar_page::{Color, Length, Page, Point, Rect, Rotation, Run, Style, StyleId};

use super::commands::{Commands, SelectedFont};
use super::macros::Macros;
use super::printer_data::PrinterDataEffects;
use super::soft_fonts::SoftFonts;
use crate::draw::{PlacedPage, PlacedPicture, Side, SideCost, Surface, Transform, TypesetRun, is_typed};
use crate::memory::DocumentMemory;
use crate::picture::{PictureError, PicturePlacement, overlap};

/// How much taller or flatter than the printer's Courier a text may be, and still use it.
const COURIER_SHAPES: std::ops::RangeInclusive<f64> = 0.85..=1.16;

/// The advances, in units of length, for which it is used. Larger type would look too unlike that of the PDF.
const COURIER_ADVANCES: std::ops::RangeInclusive<f64> = 80.0..=900.0;

/// How far a glyph may be from its place before the cursor is moved: half a dot at 600 an inch.
const DRIFT: f64 = 6.0;

/// A colour whose darkest component is at least this is a tint, which is printed as a pattern of dots: a
/// black-and-white printer would make it solid black.
const PALE: u8 = 96;

/// A tinted rule thinner than this is printed solid, since the dots of a pattern could miss it altogether.
const THINNEST_TINT: Length = Length(150);

pub(super) struct PclSurface<'a> {
    commands: &'a mut Commands,
    fonts: &'a mut SoftFonts,
    macros: &'a mut Macros,
    page: Transform,
    /// The style of the last typewriter text, and the point of the page where its next character would go.
    typing: Option<(StyleId, Point)>,
    /// The sender's own commands that are still to go out on this side, in order.
    printer_data: VecDeque<PlacedData<'a>>,
    pub has_lost_glyphs: bool,
}

/// A sender's commands, with the number of their page and the index of their placeholder there.
struct PlacedData<'a> {
    place: (u64, usize),
    data: &'a [u8],
}

impl<'a> PclSurface<'a> {
    pub fn new(commands: &'a mut Commands, fonts: &'a mut SoftFonts, macros: &'a mut Macros) -> PclSurface<'a> {
        PclSurface {
            commands,
            fonts,
            macros,
            page: Transform::IDENTITY,
            typing: None,
            printer_data: VecDeque::new(),
            has_lost_glyphs: false,
        }
    }

    /// Has the sender's own commands go out with the side, each where it stood among the text. Call it before painting.
    pub fn pass_printer_data(&mut self, side: &'a Side) {
        for placed in &side.pages {
            let page = &placed.page;
            let pieces: Vec<_> = page.printer_data().collect();
            // Graphics are painted before the text. So commands that set up the sheet before any text must go out now,
            // with all those before them, and so must commands that have no place.
            let first_text = page.runs.iter().position(|run| run.text.len > 0).unwrap_or(usize::MAX);
            let is_early = |&(data, place): &(&[u8], Option<usize>)| {
                place.is_none_or(|index| index < first_text && PrinterDataEffects::of(data).sets_up_sheet)
            };
            let early = pieces.iter().rposition(is_early).map_or(0, |last| last + 1);
            self.begin(placed);
            for (number, &(data, place)) in pieces.iter().enumerate() {
                match place {
                    None => self.commands.foreign(data, false),
                    Some(index) if number < early => self.send_printer_data(page, &page.runs[index], data),
                    Some(index) => self.printer_data.push_back(PlacedData { place: (page.number, index), data }),
                }
            }
        }
    }

    /// Sends a sender's commands at their placeholder. The font and the cursor are set first, since setting them
    /// afterwards would undo what the commands do to the text that follows.
    fn send_printer_data(&mut self, page: &Page, placeholder: &Run, data: &[u8]) {
        let style = page.style(placeholder);
        let is_in_courier = is_typed(style) && self.typed(placeholder, style, &[]);
        let at = self.page.point(placeholder.at);
        if !is_in_courier && self.commands.reach(at.x, at.x) {
            self.commands.move_to(at);
        }
        let effects = PrinterDataEffects::of(data);
        // A downloaded font has codes of its own, so no other font can stand for it.
        self.commands.foreign(data, is_in_courier && effects.leaves_font);
        self.typing = self.typing.filter(|_| is_in_courier && effects.leaves_cursor);
    }

    /// Fills a rectangle of the side with a pattern: 0 is solid, 1 is white and 2 is the current shading.
    fn rectangle(&mut self, rect: Rect, pattern: i64) {
        let Some(rect) = overlap(rect, self.commands.sheet()) else { return };
        if self.commands.reach(rect.x, rect.x + rect.width) {
            self.commands.move_to(Point { x: rect.x, y: rect.y });
            self.commands
                .decipoints(b"*c", [(rect.width, b'h'), (rect.height, b'v'), (Length(pattern as i32 * 10), b'P')]);
        } else if rect.width > Length::POINT {
            // The rectangle is wider than the logical page, so it is filled in halves.
            let half = rect.width / 2;
            self.rectangle(Rect { width: half, ..rect }, pattern);
            self.rectangle(Rect { x: rect.x + half, width: rect.width - half, ..rect }, pattern);
        }
    }

    /// Moves to the start of typewriter text and selects its font, if the printer's Courier can print it there.
    fn start_typing(&mut self, run: &Run, style: &Style, advance: Length, end: Length) -> bool {
        let advance = f64::from(advance.0) * self.page.scale[0];
        let shape = f64::from(style.font.height.0) * self.page.scale[1] / (advance / 0.6);
        let at = self.page.point(run.at);
        let is_possible = COURIER_SHAPES.contains(&shape)
            && COURIER_ADVANCES.contains(&advance)
            && (Length::ZERO..=self.commands.sheet().height).contains(&at.y)
            && self.commands.reach(at.x, end);
        if is_possible {
            self.commands.set_text_color(style.color);
            self.commands.select(SelectedFont::Courier { advance, bold: style.font.bold, italic: style.font.italic });
            self.commands.move_to(at);
        }
        is_possible
    }
}

impl Surface for PclSurface<'_> {
    fn begin(&mut self, placed: &PlacedPage) {
        self.page = placed.transform;
        self.typing = None;
    }

    fn fill(&mut self, rects: &[Rect], color: Color) {
        self.typing = None;
        let is_area = || rects.iter().any(|rect| rect.width.min(rect.height) >= THINNEST_TINT);
        let pattern = match color.red.min(color.green).min(color.blue) {
            255 => {
                self.commands.set_color(Color::BLACK);
                1
            }
            darkest @ PALE.. if is_area() => {
                // A tint is a full-strength ink, printed through a pattern that covers only part of the paper.
                let depth = u32::from(255 - darkest);
                let deepen = |value: u8| 255 - (u32::from(255 - value) * 255 / depth) as u8;
                self.commands.set_color(Color::rgb(deepen(color.red), deepen(color.green), deepen(color.blue)));
                self.commands.number(b"*c", (depth * 100).div_ceil(255).into(), b'G');
                2
            }
            _ => {
                self.commands.set_color(color);
                0
            }
        };
        rects.iter().for_each(|&rect| self.rectangle(self.page.rect(rect), pattern));
    }

    /// A few overlapping rectangles make a small disc.
    fn discs(&mut self, centres: &[Point], radius: Length, color: Color) {
        let corner = |degrees: f64| Point {
            x: radius.scaled(degrees.to_radians().cos()),
            y: radius.scaled(degrees.to_radians().sin()),
        };
        let corners = [15.0, 30.0, 45.0, 60.0, 75.0].map(corner);
        let parts = |&centre| corners.map(|far| Rect::between(centre + Rotation::Half.turn(far), centre + far));
        self.fill(&centres.iter().flat_map(parts).collect::<Vec<_>>(), color);
    }

    fn picture(&mut self, picture: &PlacedPicture, memory: &DocumentMemory) -> Result<(), PictureError> {
        self.typing = None;
        let Some(shown) = overlap(picture.on_side.shown, self.commands.sheet()) else { return Ok(()) };
        self.macros.print(picture.file, PicturePlacement { shown, ..picture.on_side }, self.commands, memory)
    }

    #[inline]
    fn typed(&mut self, run: &Run, style: &Style, codes: &[u8]) -> bool {
        let Some(advance) = style.advance else { return false };
        let pen = Point { x: run.at.x + advance * codes.len() as i32, ..run.at };
        let end = self.page.point(pen).x;
        // A run that goes on from the last, a whole number of cells later, needs only blanks before it.
        let continued = self.typing.take().filter(|&(known, from)| known == run.style && from.y == run.at.y);
        let gap = continued.map(|(_, from)| (run.at.x - from.x).0).filter(|gap| *gap >= 0 && gap % advance.0 == 0);
        // The printer rounds the advance to a unit of length, and the error would grow along the line.
        let exact_advance = f64::from(advance.0) * self.page.scale[0];
        let error = (exact_advance - f64::from((exact_advance + 0.5) as i32)).abs();
        match gap {
            Some(gap) if error < 0.01 && self.commands.covers(end, end) => {
                self.commands.bytes.resize(self.commands.bytes.len() + (gap / advance.0) as usize, b' ');
            }
            _ if !self.start_typing(run, style, advance, end) => return false,
            _ => {}
        }
        // The cursor is put right again before the error has grown enough to show.
        let cells_in_place = (DRIFT / error.max(0.001)) as usize;
        for (index, some) in codes.chunks(cells_in_place).enumerate() {
            if index > 0 {
                let x = run.at.x + advance * (index * cells_in_place) as i32;
                self.commands.move_to(self.page.point(Point { x, ..run.at }));
            }
            self.commands.bytes.extend_from_slice(some);
        }
        self.typing = Some((run.style, pen));
        true
    }

    fn glyphs(&mut self, text: &TypesetRun) {
        self.typing = None;
        self.commands.set_text_color(text.style.color);
        let [across, down] = self.page.scale.map(|scale| scale as f32);
        let Rect { width, height, .. } = self.commands.sheet();
        let mut cursor: Option<Point> = None;
        for glyph in text.glyphs {
            let [a, b, c, d, x, y] = text.matrix(glyph);
            let at = self.page.point(Point { x: Length((x + 0.5) as i32), y: Length((y + 0.5) as i32) });
            if !(Length::ZERO..width).contains(&at.x) || !(Length::ZERO..=height).contains(&at.y) {
                continue;
            }
            let advance = if text.style.rotation == Rotation::None { glyph.advance * across } else { 0.0 };
            let linear = [a * across, b * down, c * across, d * down];
            let Some(character) = self.fonts.character(text, glyph, linear, advance, self.commands) else {
                self.has_lost_glyphs = true;
                continue;
            };
            // The printer drops a character that would carry the cursor off the logical page.
            let end = (at.x + character.advance).max(at.x + Length(1));
            if !self.commands.covers(at.x, end) {
                cursor = None;
                if !self.commands.reach(at.x, end) {
                    continue;
                }
            }
            self.commands.select(SelectedFont::Soft(character.font));
            let near = cursor.filter(|cursor| cursor.y == at.y && f64::from((cursor.x - at.x).0).abs() <= DRIFT);
            if near.is_none() {
                self.commands.move_to(at);
            }
            self.commands.bytes.push(character.code);
            cursor = Some(Point { x: near.unwrap_or(at).x + character.advance, ..at });
        }
    }

    fn placeholder(&mut self, page: &Page, index: usize) {
        if let Some(&PlacedData { place, data }) = self.printer_data.front()
            && place == (page.number, index)
        {
            self.printer_data.pop_front();
            self.send_printer_data(page, &page.runs[index], data);
        }
    }

    fn cost(&self) -> SideCost {
        SideCost { bytes: self.commands.waiting_bytes(), dots: self.commands.dots }
    }
}
