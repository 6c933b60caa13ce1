//! The SNA character string, which is what a `DEVTYPE(*SCS)` spooled file holds.

mod formatting;
mod token;

use std::io::Read;

use greenbar_ccsid::{CodePage, SHIFT_IN, SHIFT_OUT};
use greenbar_input::{Error, varies_by_country};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Axis, Figure, GridRule, Length};

use self::token::{LONGEST_CONTROL, ScsToken};
use super::line_printer::{LinePrinter, PrintHead};
use crate::limits::{RULED_CELLS, RULED_CELLS_A_BYTE};

pub(super) use self::token::is_scs;

const PIECE_BYTES: u64 = 64 << 10;
/// The code page assumed for double-byte text when nothing names one: Japanese, with lower-case Latin letters.
const ASSUMED_MIXED: u32 = 1399;

/// Prints a stream. `code_page` is the user's, and overrules the stream's own. Gives the one that it ended in.
pub(super) fn read(
    mut input: impl Read,
    code_page: Option<&'static CodePage>,
    line_printer: &mut LinePrinter<'_>,
) -> Result<&'static CodePage, Error> {
    line_printer.space(1);
    let mut printer = ScsPrinter::new(code_page, line_printer);
    let mut buffer = Vec::new();
    loop {
        let read = input.by_ref().take(PIECE_BYTES).read_to_end(&mut buffer).map_err(Error::reading)?;
        printer.cells_to_rule += RULED_CELLS_A_BYTE * read as u64;
        let mut rest = buffer.as_slice();
        while let Some((token, after)) = token::split(rest) {
            printer.obey(token)?;
            rest = after;
        }
        debug_assert!(rest.len() < LONGEST_CONTROL);
        if read == 0 {
            printer.warn_of_code_page();
            if !rest.is_empty() {
                printer
                    .line_printer
                    .warnings
                    .warn(Code::LeftOut, "the SCS stream ends inside a control: it may have been cut short");
            }
            return Ok(printer.code_page);
        }
        buffer.drain(..buffer.len() - rest.len());
    }
}

/// The state of an SCS printer, beside that of its paper.
struct ScsPrinter<'a, 'p> {
    line_printer: &'a mut LinePrinter<'p>,
    code_page: &'static CodePage,
    /// Who named the code page.
    named_by: NamedBy,
    shifted: bool,
    /// The first byte of a double-byte character whose second is still to come.
    half: Option<u8>,
    margin: PrintHead,
    /// Where an indent tab has moved the margin to, until the next required new line.
    indent: Option<PrintHead>,
    /// The columns of the tab stops, in order.
    tab_stops: Vec<u32>,
    /// The lines that a new line moves by.
    spacing: u32,
    /// Where vertical ruled lines are running.
    vertical_rules: Vec<Length>,
    /// The font is bold in itself.
    has_bold_font: bool,
    /// Emphasis has begun, which makes any font bold until it ends.
    is_emphasised: bool,
    /// The pitch as it would be without double width.
    single_pitch: Length,
    width_factor: i32,
    /// How many more cells the stream may rule.
    cells_to_rule: u64,
    /// Some text would be different in another code page.
    varies: bool,
    text: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NamedBy {
    User,
    Stream,
    Nobody,
}

impl<'a, 'p> ScsPrinter<'a, 'p> {
    fn new(code_page: Option<&'static CodePage>, line_printer: &'a mut LinePrinter<'p>) -> Self {
        ScsPrinter {
            single_pitch: line_printer.pitch(),
            has_bold_font: line_printer.style.font.bold,
            is_emphasised: false,
            line_printer,
            code_page: code_page.unwrap_or(CodePage::us()),
            named_by: if code_page.is_some() { NamedBy::User } else { NamedBy::Nobody },
            shifted: false,
            half: None,
            margin: PrintHead::HOME,
            indent: None,
            tab_stops: Vec::new(),
            spacing: 1,
            vertical_rules: Vec::new(),
            width_factor: 1,
            cells_to_rule: RULED_CELLS,
            varies: false,
            text: String::new(),
        }
    }

    fn obey(&mut self, token: ScsToken<'_>) -> Result<(), Error> {
        match token {
            ScsToken::Text(bytes) if self.shifted => self.print_double(bytes),
            ScsToken::Text(bytes) | ScsToken::Transparent(bytes) => self.print(bytes),
            ScsToken::Short(control) => self.obey_short(control),
            ScsToken::Position(function, operand) => self.position(function, operand),
            ScsToken::Counted(class, parameters) => self.format(class, parameters),
            ScsToken::PrinterData(bytes) => {
                self.line_printer
                    .warnings
                    .warn(Code::LeftOut, "the stream has commands for an ASCII printer, which are not shown");
                self.line_printer.pass_on(bytes)
            }
        }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let replacement = self.line_printer.settings.replacement;
        let characters = bytes.iter().map(|&byte| self.code_page.character(byte));
        self.text.clear();
        self.text
            .extend(characters.map(|each| if each.is_control() || each == '\u{FFFD}' { replacement } else { each }));
        self.varies = self.varies || (self.named_by == NamedBy::Nobody && varies_by_country(&self.text));
        self.line_printer.print(&self.text)
    }

    fn print_double(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        self.text.clear();
        if let Some((first, (&second, rest))) = self.half.take().zip(bytes.split_first()) {
            self.code_page.decode_graphic(&[first, second], &mut self.text);
            bytes = rest;
        }
        let (codes, odd) = bytes.as_chunks::<2>();
        self.half = odd.first().copied();
        self.code_page.decode_graphic(codes.as_flattened(), &mut self.text);
        self.line_printer.print_double(&self.text)
    }

    fn warn_of_code_page(&mut self) {
        if self.varies {
            let words = format!(
                "the stream does not name its code page and was read as {:?}: if characters look wrong, give ",
                self.code_page
            );
            self.line_printer.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::ENCODING));
        }
    }

    fn obey_short(&mut self, control: u8) -> Result<(), Error> {
        match control {
            // Carriage return.
            0x0D => self.line_printer.head = self.indent.unwrap_or(self.margin),
            // Line feed and vertical tab.
            0x25 | 0x0B => self.feed(self.spacing)?,
            // New line and record separator; and required new line and index return, which also end an indent.
            0x15 | 0x1E | 0x06 | 0x33 => {
                self.indent = self.indent.filter(|_| matches!(control, 0x15 | 0x1E));
                self.line_printer.head = self.indent.unwrap_or(self.margin);
                self.feed(self.spacing)?;
            }
            // Form feed and required form feed.
            0x0C | 0x3A => {
                self.rule_line()?;
                self.vertical_rules.clear();
                self.line_printer.form_feed()?;
                self.line_printer.head = self.margin;
                self.indent = None;
            }
            // Horizontal tab, and indent tab, which also indents the lines that follow.
            0x05 | 0x39 => {
                let column = self.line_printer.head.column;
                let stop = self.tab_stops.iter().find(|&&stop| stop > column).map_or(column + 1, |&stop| stop);
                self.line_printer.move_head((stop - column) as i32);
                self.indent = if control == 0x39 { Some(self.line_printer.head) } else { self.indent };
            }
            // Backspace, and numeric backspace, which is as wide in a font of fixed pitch.
            0x16 | 0x36 => self.line_printer.move_head(-1),
            // Vertical channel select.
            0x04 => self.feed(1)?,
            // Graphic escape and substitute, which print as the replacement character.
            0x08 | 0x3F => self.print(&[control])?,
            SHIFT_OUT | SHIFT_IN => self.shift(control == SHIFT_OUT),
            _ => {}
        }
        Ok(())
    }

    fn shift(&mut self, out: bool) {
        if out && !self.code_page.is_mixed() {
            let katakana = self.code_page.ccsid() == 290;
            self.code_page =
                CodePage::from_ccsid(if katakana { 1390 } else { ASSUMED_MIXED }).unwrap_or(self.code_page);
            if self.named_by == NamedBy::User {
                self.line_printer.warnings.warn(
                    Code::Guessed,
                    format!(
                        "the stream has double-byte text, which the given code page lacks: it was read on as {:?}",
                        self.code_page
                    ),
                );
            }
            self.varies |= self.named_by != NamedBy::User;
        }
        self.shifted = out;
        self.half = None;
        self.line_printer.move_head(self.line_printer.settings.shift_columns[usize::from(!out)]);
    }

    fn position(&mut self, function: u8, operand: u8) -> Result<(), Error> {
        let line = u32::from(operand);
        match function {
            // C0 and C8 move across, to a column or by columns. 4C and C4 move down, by lines or to a line.
            0xC0 => self.line_printer.head = PrintHead::HOME.moved(i32::from(operand.max(1)) - 1, self.single_pitch),
            0xC8 => self.line_printer.move_head(operand.into()),
            0x4C => self.feed(line)?,
            0xC4 if line >= self.line_printer.line() => self.feed(line - self.line_printer.line())?,
            0xC4 if line > 0 => self.line_printer.skip_to(line)?,
            _ => {}
        }
        Ok(())
    }

    /// Moves down, drawing the vertical rules on each line that is left.
    fn feed(&mut self, lines: u32) -> Result<(), Error> {
        if self.vertical_rules.is_empty() {
            self.line_printer.space(lines);
            return Ok(());
        }
        for _ in 0..lines {
            self.rule_line()?;
            self.line_printer.space(1);
        }
        Ok(())
    }

    fn rule_line(&mut self) -> Result<(), Error> {
        for index in 0..self.vertical_rules.len() {
            self.rule(Axis::Vertical, self.vertical_rules[index], Length::ZERO)?;
        }
        Ok(())
    }

    /// Rules the current line from `x`: down its height, or along its foot for `length`.
    fn rule(&mut self, axis: Axis, x: Length, length: Length) -> Result<(), Error> {
        self.cells_to_rule = self.cells_to_rule.checked_sub(1).ok_or_else(|| {
            Error::limit(format!(
                "the stream's ruled lines are past the limit of {RULED_CELLS} cells, \
                 and {RULED_CELLS_A_BYTE} for each byte"
            ))
        })?;
        let last_column = self.line_printer.settings.last_column as i32;
        self.line_printer.draw(|line, grid| {
            let cells = |distance: Length| distance.nearest_steps(grid.column_width).clamp(0, last_column) as u16;
            Figure::Rule(GridRule { axis, line, column: cells(x) + 1, cells: cells(length).max(1) })
        })
    }
}
