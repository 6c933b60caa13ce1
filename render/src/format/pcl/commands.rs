//! PCL's escape sequences, and the printer's state, so that only changes are sent.

use std::io::{self, Write};
use std::sync::Arc;

use greenbar_page::{Color, Length, Point, Rect, Size};

use crate::number;

/// Text whose darkest component is at least this is meant for a dark ground, and is printed white.
const NEARLY_WHITE: u8 = 230;

/// A font that the printer has selected.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SelectedFont {
    /// The printer's own Courier, with characters so many units of length apart.
    Courier { advance: f64, bold: bool, italic: bool },
    /// The downloaded font with this number.
    Soft(u16),
}

#[derive(Default)]
pub(super) struct Commands {
    pub bytes: Vec<u8>,
    /// Commands that documents share, each with its place in `bytes`, and their length in all.
    inserted: Vec<(usize, Arc<Vec<u8>>)>,
    inserted_bytes: usize,
    /// The dots that were drawn for this side's glyphs and pictures.
    pub dots: u64,
    /// The side as the reader holds it, and its PCL orientation.
    sheet: Size,
    orientation: i64,
    /// The strip at the left and right that is outside the logical page, which is all that the cursor can reach.
    border: Length,
    /// How far to the right the logical page has been moved.
    shift: Length,
    /// The side is the back of a sheet that is bound at its left or right, where the printer reverses that move.
    is_mirrored: bool,
    /// The cursor's line, if it is known.
    line: Option<Length>,
    font: Option<SelectedFont>,
    /// `None` is a colour that is not known.
    color: Option<Color>,
    has_palette: bool,
    /// The current pattern is opaque white.
    is_reversed: bool,
}

impl Commands {
    pub fn escape(&mut self, sequence: &[u8]) {
        self.bytes.push(0x1B);
        self.bytes.extend_from_slice(sequence);
    }

    pub fn number(&mut self, group: &[u8], value: i64, letter: u8) {
        self.escape(group);
        self.value(value, 0, letter);
    }

    /// Adds commands that documents share, without copying them.
    pub fn insert(&mut self, shared: &Arc<Vec<u8>>) {
        self.inserted.push((self.bytes.len(), Arc::clone(shared)));
        self.inserted_bytes += shared.len();
    }

    /// The length of the commands that have not been written.
    pub fn waiting_bytes(&self) -> usize {
        self.bytes.len() + self.inserted_bytes
    }

    /// Writes the commands so far, and forgets them.
    pub fn write(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let mut written = 0;
        for (place, shared) in self.inserted.drain(..) {
            out.write_all(&self.bytes[written..place])?;
            out.write_all(&shared)?;
            written = place;
        }
        out.write_all(&self.bytes[written..])?;
        self.bytes.clear();
        self.inserted_bytes = 0;
        Ok(())
    }

    /// A command that is followed by binary data.
    pub fn data(&mut self, group: &[u8], data: &[u8]) {
        self.number(group, data.len() as i64, b'W');
        self.bytes.extend_from_slice(data);
    }

    /// A command whose values are in 1/720 inch. In any finer unit, PCL's highest value would not reach across a sheet.
    pub fn decipoints<const N: usize>(&mut self, group: &[u8], values: [(Length, u8); N]) {
        self.escape(group);
        values.into_iter().for_each(|(length, letter)| self.value(length.0.into(), 1, letter));
    }

    fn value(&mut self, value: i64, decimals: usize, letter: u8) {
        number::fixed(&mut self.bytes, value, decimals);
        self.bytes.push(letter);
    }

    pub fn reset(&mut self) {
        *self = Commands { bytes: std::mem::take(&mut self.bytes), color: Some(Color::BLACK), ..Commands::default() };
        self.escape(b"E");
        // The printer rounds every advance to its unit of measure, which is only 1/300 inch unless it is set.
        self.number(b"&u", Length::INCH.0.into(), b'D');
    }

    pub fn start_page(&mut self, sheet: Size, border: Length, orientation: i64, is_mirrored: bool) {
        self.sheet = sheet;
        self.border = border;
        self.is_mirrored = is_mirrored;
        self.line = None;
        self.dots = 0;
        // A change of orientation resets the advance.
        if std::mem::replace(&mut self.orientation, orientation) != orientation {
            self.font = None;
        }
        // No perforation skip, which would feed a blank sheet after a full page, and no top margin.
        self.escape(b"&l0l0E");
    }

    pub fn end_page(&mut self) {
        self.shift_to(Length::ZERO);
        self.bytes.extend_from_slice(b"\r\x0C");
    }

    /// Passes on a sender's own commands, which may change anything. With `keeps_font`, the font that they leave stands
    /// for the one that was selected, and lasts until the text needs another.
    pub fn foreign(&mut self, data: &[u8], keeps_font: bool) {
        self.bytes.extend_from_slice(data);
        self.line = None;
        self.font = self.font.filter(|_| keeps_font);
    }

    pub fn sheet(&self) -> Rect {
        Rect { width: self.sheet.width, height: self.sheet.height, ..Rect::default() }
    }

    /// The logical page when it has not been moved.
    pub fn logical_page(&self) -> Rect {
        Rect { x: self.border, width: self.sheet.width - self.border * 2, ..self.sheet() }
    }

    /// Whether the logical page, as it lies now, covers the sheet from `left` to `right`.
    #[inline]
    pub fn covers(&self, left: Length, right: Length) -> bool {
        left - self.shift >= self.border && right - self.shift <= self.sheet.width - self.border
    }

    /// Moves the logical page, if need be, so that it covers the sheet from `left` to `right`. Gives whether it can.
    ///
    /// The printer would put whatever starts outside it at its edge, where neighbouring fields then collide.
    pub fn reach(&mut self, left: Length, right: Length) -> bool {
        let page = self.logical_page();
        if left < Length::ZERO || right > self.sheet.width || right - left > page.width {
            return false;
        }
        if !self.covers(left, right) {
            self.shift_to(Length::ZERO.max(right - page.far_corner().x).min(left - page.x));
        }
        true
    }

    /// Offset registration moves the logical page along the physical sheet, whatever the orientation.
    fn shift_to(&mut self, shift: Length) {
        if std::mem::replace(&mut self.shift, shift) != shift {
            let (offset, letter) = match self.orientation {
                0 => (shift, b'U'),
                1 => (-shift, b'Z'),
                2 => (-shift, b'U'),
                _ => (shift, b'Z'),
            };
            self.decipoints(b"&l", [(if self.is_mirrored { -offset } else { offset }, letter)]);
        }
    }

    /// Puts the cursor at a point of the side that the logical page covers.
    pub fn move_to(&mut self, at: Point) {
        let x = at.x - self.shift - self.border;
        if self.line.replace(at.y) == Some(at.y) {
            self.decipoints(b"&a", [(x, b'H')]);
        } else {
            self.decipoints(b"&a", [(x, b'h'), (at.y, b'V')]);
        }
    }

    pub fn select(&mut self, font: SelectedFont) {
        if self.font.replace(font) == Some(font) {
            return;
        }
        match font {
            SelectedFont::Soft(id) => self.number(b"(", id.into(), b'X'),
            SelectedFont::Courier { advance, bold, italic } => {
                self.escape(b"(19U");
                self.escape(b"(s0p");
                self.value((f64::from(Length::INCH.0) * 100.0 / advance).round() as i64, 2, b'h');
                self.value(italic.into(), 0, b's');
                self.value(if bold { 3 } else { 0 }, 0, b'b');
                self.value(4099, 0, b'T');
                // The pitch is too coarse to keep 198 columns in place, so the advance is given in 1/120 inch.
                self.escape(b"&k");
                self.value((advance / 60.0 * 10_000.0).round() as i64, 4, b'H');
            }
        }
    }

    /// Says that the selected font is gone.
    pub fn forget_font(&mut self) {
        self.font = None;
    }

    /// Sets the ink of text. Nearly white text uses the white pattern, since a black-and-white printer would print any
    /// colour as black.
    pub fn set_text_color(&mut self, color: Color) {
        if color.red.min(color.green).min(color.blue) >= NEARLY_WHITE {
            self.set_reversed(true);
        } else {
            self.set_color(color);
        }
    }

    fn set_reversed(&mut self, is_reversed: bool) {
        if std::mem::replace(&mut self.is_reversed, is_reversed) != is_reversed {
            self.escape(if is_reversed { b"*v1o1T" } else { b"*v0o0T" });
        }
    }

    pub fn set_color(&mut self, color: Color) {
        self.set_reversed(false);
        if self.color != Some(color) {
            self.ensure_palette();
            self.send_color(color);
        }
    }

    /// Configures a palette of two RGB entries, so that rasters still have one bit a dot.
    pub fn ensure_palette(&mut self) {
        if !std::mem::replace(&mut self.has_palette, true) {
            self.data(b"*v", &[0, 0, 1, 8, 8, 8]);
        }
    }

    /// Puts a colour into the palette's second entry, and makes it the ink.
    pub fn send_color(&mut self, color: Color) {
        self.color = Some(color);
        self.escape(b"*v");
        for (value, letter) in [(color.red, b'a'), (color.green, b'b'), (color.blue, b'c'), (1, b'i'), (1, b'S')] {
            self.value(value.into(), 0, letter);
        }
    }

    /// Readies the printer for a macro that sets its own inks.
    pub fn forget_color(&mut self) {
        self.set_reversed(false);
        self.color = None;
    }
}
