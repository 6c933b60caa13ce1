//! Plain text: printing a line, and obeying the controls in it.

use std::io::Read;

use greenbar_ccsid::is_double_byte;
use greenbar_input::{Error, composed};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::is_plain;

use crate::line_printer::{LinePrinter, PrintHead};
use crate::records::{self, RecordFraming};
use crate::right_to_left;

const FORM_FEED: u8 = 0x0C;
const TAB_COLUMNS: u32 = 8;

/// Prints UTF-8 text with line ends and form feeds. `line_end` is a line feed, or a carriage return if it has none.
pub(crate) fn read(input: impl Read, line_end: u8, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    line_printer.space(1);
    records::for_each(input, RecordFraming::Ended(line_end, FORM_FEED), |number, record| {
        let ending = record.last().copied().filter(|&last| last == line_end || last == FORM_FEED);
        let line = &record[..record.len() - usize::from(ending.is_some())];
        print(utf_8(number, line.strip_suffix(b"\r").unwrap_or(line))?, line_printer)?;
        line_printer.head = PrintHead::HOME;
        match ending {
            Some(FORM_FEED) => line_printer.form_feed()?,
            _ => line_printer.space(1),
        }
        Ok(())
    })
}

pub(crate) fn utf_8(number: u64, line: &[u8]) -> Result<&str, Error> {
    str::from_utf8(line).map_err(|_| {
        let words = format!("line {number} is not valid UTF-8: correct it, or name the encoding with ");
        Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::ENCODING)).at(number, None)
    })
}

/// Prints one line from where the head is.
pub(crate) fn print(line: &str, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    if is_plain(line) {
        return line_printer.print(line);
    }
    print_mixed(&right_to_left::ordered(&composed(line), line_printer), line_printer)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CharacterClass {
    Single,
    Double,
    Control,
}

fn print_mixed(mut line: &str, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    let mut shifted = false;
    while let Some(first) = line.chars().next() {
        let class_of = |character: char| match character {
            '\u{FEFF}' => CharacterClass::Control,
            _ if character.is_control() => CharacterClass::Control,
            _ if (shifted && !character.is_ascii()) || is_double_byte(character) => CharacterClass::Double,
            _ => CharacterClass::Single,
        };
        let class = class_of(first);
        let length = match class {
            CharacterClass::Control => first.len_utf8(),
            _ => line.find(|character| class_of(character) != class).unwrap_or(line.len()),
        };
        let (piece, rest) = line.split_at(length);
        match class {
            CharacterClass::Single => line_printer.print(piece)?,
            CharacterClass::Double => line_printer.print_double(piece)?,
            CharacterClass::Control => obey(first, &mut shifted, line_printer)?,
        }
        line = rest;
    }
    Ok(())
}

fn obey(control: char, shifted: &mut bool, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    match control {
        '\t' => line_printer.move_head((TAB_COLUMNS - (line_printer.head.column - 1) % TAB_COLUMNS) as i32),
        '\u{8}' => line_printer.move_head(-1),
        '\r' => line_printer.head = PrintHead::HOME,
        // EBCDIC's new line, as iconv writes it.
        '\u{85}' => {
            line_printer.space(1);
            line_printer.head = PrintHead::HOME;
        }
        '\u{B}' => line_printer.space(1),
        '\u{E}' | '\u{F}' => {
            *shifted = control == '\u{E}';
            line_printer.move_head(line_printer.settings.shift_columns[usize::from(!*shifted)]);
        }
        // A byte-order mark where files were joined, and DOS's end of file.
        '\u{FEFF}' | '\u{1A}' => {}
        _ => {
            if control != '\0' {
                line_printer
                    .warnings
                    .warn(Code::Changed, "control characters in the text were replaced as RPLUNPRT says");
            }
            line_printer.print(line_printer.settings.replacement.encode_utf8(&mut [0; 4]))?;
        }
    }
    Ok(())
}
