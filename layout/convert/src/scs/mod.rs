//! The SNA character string, which is what a `DEVTYPE(*SCS)` spooled file holds.

mod formatting;
mod token;

use std::io::Read;

use greenbar_ccsid::{CodePage, SHIFT_IN, SHIFT_OUT};
use greenbar_input::{Error, varies_by_country};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Axis, Figure, GridRule, Length};

use self::token::{LONGEST_CONTROL, Token};
use super::paper::{Head, Paper};
use crate::limits::{RULED_CELLS, RULED_CELLS_A_BYTE};

pub(super) use self::token::is_scs;

const PIECE_BYTES: u64 = 64 << 10;
/// The code page assumed for double-byte text when nothing names one: Japanese, with lower-case Latin letters.
const ASSUMED_MIXED: u32 = 1399;

/// Prints a stream. `code_page` is the user's, and overrules the stream's own.
pub(super) fn read(
    mut input: impl Read,
    code_page: Option<&'static CodePage>,
    paper: &mut Paper<'_>,
) -> Result<(), Error> {
    paper.space(1);
    let mut printer = Printer::new(code_page, paper);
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
                    .paper
                    .warnings
                    .warn(Code::LeftOut, "the SCS stream ends inside a control: it may have been cut short");
            }
            return Ok(());
        }
        buffer.drain(..buffer.len() - rest.len());
    }
}

/// The state of an SCS printer, beside that of its paper.
struct Printer<'a, 'p> {
    paper: &'a mut Paper<'p>,
    code_page: &'static CodePage,
    /// Who named the code page.
    named_by: NamedBy,
    shifted: bool,
    /// The first byte of a double-byte character whose second is still to come.
    half: Option<u8>,
    margin: Head,
    /// How far IT has moved the margin, until RNL.
    indent: Option<Head>,
    /// The columns of the tab stops, in order.
    tab_stops: Vec<u32>,
    /// The lines that a new line moves by.
    spacing: u32,
    /// Where vertical ruled lines are running.
    vertical_rules: Vec<Length>,
    /// The pitch without SFSS's doubling.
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

impl<'a, 'p> Printer<'a, 'p> {
    fn new(code_page: Option<&'static CodePage>, paper: &'a mut Paper<'p>) -> Self {
        Printer {
            single_pitch: paper.pitch(),
            paper,
            code_page: code_page.unwrap_or(CodePage::us()),
            named_by: if code_page.is_some() { NamedBy::User } else { NamedBy::Nobody },
            shifted: false,
            half: None,
            margin: Head::HOME,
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

    fn obey(&mut self, token: Token<'_>) -> Result<(), Error> {
        match token {
            Token::Text(bytes) if self.shifted => self.print_double(bytes),
            Token::Text(bytes) | Token::Transparent(bytes) => self.print(bytes),
            Token::Short(control) => self.obey_short(control),
            Token::Position(function, operand) => self.position(function, operand),
            Token::Counted(class, parameters) => self.format(class, parameters),
            Token::PrinterData(bytes) => {
                self.paper
                    .warnings
                    .warn(Code::LeftOut, "the stream has commands for an ASCII printer, which are not shown");
                self.paper.pass_on(bytes)
            }
        }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let replacement = self.paper.stock.replacement;
        let characters = bytes.iter().map(|&byte| self.code_page.character(byte));
        self.text.clear();
        self.text
            .extend(characters.map(|each| if each.is_control() || each == '\u{FFFD}' { replacement } else { each }));
        self.varies = self.varies || (self.named_by == NamedBy::Nobody && varies_by_country(&self.text));
        self.paper.print(&self.text)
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
        self.paper.print_double(&self.text)
    }

    fn warn_of_code_page(&mut self) {
        if self.varies {
            let words = format!(
                "the stream does not name its code page and was read as {:?}: if characters look wrong, give ",
                self.code_page
            );
            self.paper.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::ENCODING));
        }
    }

    fn obey_short(&mut self, control: u8) -> Result<(), Error> {
        match control {
            // Carriage return.
            0x0D => self.paper.head = self.indent.unwrap_or(self.margin),
            // Line feed and vertical tab.
            0x25 | 0x0B => self.feed(self.spacing)?,
            // New line, record separator, and required new line, which also ends an indent.
            0x15 | 0x1E | 0x06 => {
                self.indent = self.indent.filter(|_| control != 0x06);
                self.paper.head = self.indent.unwrap_or(self.margin);
                self.feed(self.spacing)?;
            }
            // Form feed and required form feed.
            0x0C | 0x3A => {
                self.rule_line()?;
                self.vertical_rules.clear();
                self.paper.form_feed()?;
                self.paper.head = self.margin;
                self.indent = None;
            }
            // Horizontal tab, and indent tab, which also indents the lines that follow.
            0x05 | 0x39 => {
                let column = self.paper.head.column;
                let stop = self.tab_stops.iter().find(|&&stop| stop > column).map_or(column + 1, |&stop| stop);
                self.paper.move_head((stop - column) as i32);
                self.indent = if control == 0x39 { Some(self.paper.head) } else { self.indent };
            }
            // Backspace.
            0x16 => self.paper.move_head(-1),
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
                self.paper.warnings.warn(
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
        self.paper.move_head(self.paper.stock.shift_columns[usize::from(!out)]);
    }

    fn position(&mut self, function: u8, operand: u8) -> Result<(), Error> {
        let line = u32::from(operand);
        match function {
            // C0 and C8 move across, to a column or by columns. 4C and C4 move down, by lines or to a line.
            0xC0 => self.paper.head = Head::HOME.moved(i32::from(operand.max(1)) - 1, self.single_pitch),
            0xC8 => self.paper.move_head(operand.into()),
            0x4C => self.feed(line)?,
            0xC4 if line >= self.paper.line() => self.feed(line - self.paper.line())?,
            0xC4 if line > 0 => self.paper.skip_to(line)?,
            _ => {}
        }
        Ok(())
    }

    /// Moves down, drawing the vertical rules on each line that is left.
    fn feed(&mut self, lines: u32) -> Result<(), Error> {
        if self.vertical_rules.is_empty() {
            self.paper.space(lines);
            return Ok(());
        }
        for _ in 0..lines {
            self.rule_line()?;
            self.paper.space(1);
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
                "the stream's ruled lines are past the limit of {RULED_CELLS} cells, and {RULED_CELLS_A_BYTE} for each byte"
            ))
        })?;
        let last_column = self.paper.stock.last_column as i32;
        self.paper.draw(|line, grid| {
            let cells = |distance: Length| distance.nearest_steps(grid.column_width).clamp(0, last_column) as u16;
            Figure::Rule(GridRule { axis, line, column: cells(x) + 1, cells: cells(length).max(1) })
        })
    }
}
