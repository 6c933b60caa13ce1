//! The counted controls, which start with `2B`: page size, pitch, font, code page, paper handling and ruled lines.

use greenbar_ccsid::CodePage;
use greenbar_fonts::Typeface;
use greenbar_input::Error;
use greenbar_message::Code;
use greenbar_page::{Axis, Drawer, Duplex, Family, Length, PageRotation, Rotation, Style};

use super::{NamedBy, ScsPrinter};
use crate::line_printer::PrintHead;

/// No printer has a pitch or a line distance below this, so a smaller one is ignored.
const SMALLEST_STEP: Length = Length(100);

/// A distance in 1/1440 inch.
fn distance(high: u8, low: u8) -> Length {
    Length::INCH / 1440 * u16::from_be_bytes([high, low]).into()
}

impl ScsPrinter<'_, '_> {
    /// Obeys a counted control. One that is unknown, or that leaves a setting as it is, does nothing.
    pub(super) fn format(&mut self, class: u8, parameters: &[u8]) -> Result<(), Error> {
        let setup = self.line_printer.settings.setup;
        match (class, parameters) {
            // C1 sets the columns of a page and C2 its lines. With no number they return to 132 and 66.
            (0xC1, &[columns @ 1..=255, ..]) => self.set_size(self.single_pitch * columns.into(), Length::ZERO),
            (0xC1, _) => self.set_size(Length::INCH * 132 / 10, Length::ZERO),
            (0xC2, &[lines @ 1..=255, ..]) => self.set_size(Length::ZERO, setup.grid.line_height * lines.into()),
            (0xC2, _) => self.set_size(Length::ZERO, setup.grid.line_height * 66),
            // The distance between lines, in points.
            (0xC6, &[points, ..]) => self.set_line_height(Length::POINT * points.into()),
            // The character that prints for one that cannot.
            (0xC8, &[substitute @ 0x40..=0xFE, ..]) => {
                let character = self.code_page.character(substitute);
                self.line_printer.settings.replacement = if character.is_control() { ' ' } else { character };
            }
            (0xD1, _) => self.set_characters(parameters),
            (0xD2, _) => self.set_layout(parameters),
            // The orientation of the text.
            (0xD3, &[0xF6, _, _, high, low, ..]) => self.set_rotation(u16::from_be_bytes([high, low])),
            // The beginning or the end of underlining.
            (0xD4, &[function @ (0x0A | 0x0E), ..]) => self.line_printer.style.underline = function == 0x0A,
            // FD has the controls of double-byte printers: ruled lines, double width, and the columns that shifts take.
            (0xFD, &[0x00, _, option, ref positions @ ..]) => self.define_grid_lines(option, positions)?,
            (0xFD, &[0x02, width, ..]) => {
                self.width_factor = if width == 0x20 { 2 } else { 1 };
                self.set_pitch(self.single_pitch);
            }
            (0xFD, &[0x03, _, columns @ 0..=2, ..]) => {
                self.line_printer.settings.shift_columns = [[0, 0], [1, 1], [0, 2]][usize::from(columns)];
            }
            (0xFE, _) => {
                self.line_printer.warnings.warn(Code::Changed, "user-drawn characters print as the code page's own")
            }
            _ => {}
        }
        Ok(())
    }

    fn set_characters(&mut self, parameters: &[u8]) {
        match *parameters {
            // The code page.
            [0x01, _, _, high, low, ..] => self.set_code_page(u16::from_be_bytes([high, low])),
            // The font, by its number and its width.
            [0x05, high, low, width_high, width_low, ..] => {
                self.set_font(u16::from_be_bytes([high, low]));
                self.set_pitch(distance(width_high, width_low));
            }
            // The beginning or the end of emphasis.
            [function @ (0x8A | 0x8E), ..] => {
                self.is_emphasised = function == 0x8A;
                self.set_weight();
            }
            _ => {}
        }
    }

    fn set_font(&mut self, number: u16) {
        let named = Typeface::numbered(number.into(), None).map(|typeface| typeface.font);
        let font = &mut self.line_printer.style.font;
        // The stream lines up its columns with blanks, so the typewriter face stands in for a proportional one.
        let family = named.map(|named| named.family).filter(|family| matches!(family, Family::OcrA | Family::OcrB));
        font.family = family.unwrap_or(Family::Mono);
        font.italic = named.is_some_and(|named| named.italic);
        self.has_bold_font = named.is_some_and(|named| named.bold);
        self.set_weight();
    }

    fn set_weight(&mut self) {
        self.line_printer.style.font.bold = self.has_bold_font || self.is_emphasised;
    }

    fn set_layout(&mut self, parameters: &[u8]) {
        match *parameters {
            // The tab stops.
            [0x01, _, ref stops @ ..] => {
                let columns =
                    stops.as_chunks::<3>().0.iter().map(|&[_, high, low]| u16::from_be_bytes([high, low]).into());
                self.tab_stops = columns.collect();
                self.tab_stops.sort_unstable();
            }
            // The line spacing, in half lines.
            [0x09, half_lines @ 1..=255, ..] => self.spacing = u32::from(half_lines).div_ceil(2),
            // The left margin.
            [0x11, high, low, ..] if [high, low] != [0, 0] => {
                let was_at_margin = self.line_printer.head == self.margin;
                self.margin =
                    PrintHead::HOME.moved(distance(high, low).nearest_steps(self.single_pitch), self.single_pitch);
                self.line_printer.head = if was_at_margin { self.margin } else { self.line_printer.head };
            }
            // The distance between lines.
            [0x15, high, low, ..] => self.set_line_height(distance(high, low)),
            // The characters in an inch, with a few codes that are not the number itself.
            [0x29, _, density @ 1..=255, ..] => self.set_pitch(match density {
                0xFF => Length::INCH / 10,
                0x0B => Length::INCH / 12,
                0x0D => Length::INCH * 3 / 40,
                0x11 => Length::INCH * 3 / 50,
                per_inch => Length::INCH / per_inch.into(),
            }),
            // The size of the page, which may give only its width.
            [0x40, wide, w, long, l, ..] => self.set_size(distance(wide, w), distance(long, l)),
            [0x40, wide, w, ..] => self.set_size(distance(wide, w), Length::ZERO),
            [0x48, _, _, ref media @ ..] => self.set_media(media),
            _ => {}
        }
    }

    /// Sets the size of the page. A side that is given as zero is not changed.
    fn set_size(&mut self, width: Length, height: Length) {
        let size = &mut self.line_printer.settings.setup.size;
        size.width = if width > Length::ZERO { width } else { size.width };
        size.height = if height > Length::ZERO { height } else { size.height };
    }

    fn set_line_height(&mut self, height: Length) {
        if height >= SMALLEST_STEP {
            self.line_printer.set_line_height(height);
        }
    }

    fn set_pitch(&mut self, pitch: Length) {
        if pitch < SMALLEST_STEP {
            return;
        }
        self.single_pitch = pitch;
        self.line_printer.settings.setup.grid.column_width = pitch;
        let old = self.line_printer.style;
        let mut style = Style::fixed(pitch * self.width_factor);
        style.font.family = old.font.family;
        style.font.bold = old.font.bold;
        style.font.italic = old.font.italic;
        style.underline = old.underline;
        self.line_printer.style = style;
    }

    fn set_code_page(&mut self, number: u16) {
        // 1027 is the single-byte half of the Japanese CCSIDs that have lower-case letters.
        match CodePage::from_ccsid(if number == 1027 { 1399 } else { number.into() }) {
            _ if self.named_by == NamedBy::User || number == 0 || number == u16::MAX => {}
            Some(code_page) => {
                self.code_page = code_page;
                self.named_by = NamedBy::Stream;
            }
            None => self.line_printer.warnings.warn(
                Code::Guessed,
                format!(
                    "the stream asks for code page {number}, which Greenbar lacks, and was read as {:?}",
                    self.code_page
                ),
            ),
        }
    }

    fn set_rotation(&mut self, code: u16) {
        // The degrees are in the high nine bits.
        self.line_printer.settings.setup.rotation = match Rotation::from_degrees(u32::from(code >> 7)) {
            Some(rotation) => PageRotation::Fixed(rotation),
            None if code == 0xFFFE => PageRotation::Reduced,
            None => self.line_printer.settings.default_rotation,
        };
    }

    /// PPM's parameters are forms control, source drawer, output offset, output drawer, quality and duplex.
    fn set_media(&mut self, media: &[u8]) {
        let sheet = &mut self.line_printer.settings.setup.sheet;
        if let Some(&tray @ 1..=0xFD) = media.get(1) {
            sheet.drawer = Some(Drawer::Tray(tray));
        }
        if let Some(&bin @ 1..=0xFD) = media.get(3) {
            sheet.bin = Some(bin.into());
        }
        if let Some(&duplex @ 1..=3) = media.get(5) {
            sheet.duplex = [Duplex::No, Duplex::Yes, Duplex::Tumble][usize::from(duplex - 1)];
        }
    }

    fn define_grid_lines(&mut self, option: u8, positions: &[u8]) -> Result<(), Error> {
        let positions: Vec<Length> =
            positions.as_chunks::<2>().0.iter().map(|&[high, low]| distance(high, low)).collect();
        if let (true, Some(&from), Some(&to)) = (option & 0x80 != 0, positions.iter().min(), positions.iter().max()) {
            self.rule(Axis::Horizontal, from, to - from)?;
        }
        if option != 0x80 {
            self.vertical_rules = if option & 0x40 == 0 { Vec::new() } else { positions };
        }
        Ok(())
    }
}
