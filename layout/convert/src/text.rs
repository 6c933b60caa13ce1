//! Plain text: printing a line, and obeying the controls in it.

use std::io::Read;

use greenbar_ccsid::is_double_byte;
use greenbar_input::{Error, composed};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::is_plain;

use crate::paper::{Head, Paper};
use crate::records::{self, Framing};

const FORM_FEED: u8 = 0x0C;
const TAB_COLUMNS: u32 = 8;

/// Prints UTF-8 text with line ends and form feeds. `line_end` is a line feed, or a carriage return if it has none.
pub(crate) fn read(input: impl Read, line_end: u8, paper: &mut Paper<'_>) -> Result<(), Error> {
    paper.space(1);
    records::for_each(input, Framing::Ended(line_end, FORM_FEED), |number, record| {
        let ending = record.last().copied().filter(|&last| last == line_end || last == FORM_FEED);
        let line = &record[..record.len() - usize::from(ending.is_some())];
        print(utf_8(number, line.strip_suffix(b"\r").unwrap_or(line))?, paper)?;
        paper.head = Head::HOME;
        match ending {
            Some(FORM_FEED) => paper.form_feed()?,
            _ => paper.space(1),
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
pub(crate) fn print(line: &str, paper: &mut Paper<'_>) -> Result<(), Error> {
    if is_plain(line) { paper.print(line) } else { print_mixed(&composed(line), paper) }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Single,
    Double,
    Control,
}

fn print_mixed(mut line: &str, paper: &mut Paper<'_>) -> Result<(), Error> {
    let mut shifted = false;
    while let Some(first) = line.chars().next() {
        let class_of = |character: char| match character {
            '\u{FEFF}' => Class::Control,
            _ if character.is_control() => Class::Control,
            _ if (shifted && !character.is_ascii()) || is_double_byte(character) => Class::Double,
            _ => Class::Single,
        };
        let class = class_of(first);
        let length = match class {
            Class::Control => first.len_utf8(),
            _ => line.find(|character| class_of(character) != class).unwrap_or(line.len()),
        };
        let (piece, rest) = line.split_at(length);
        match class {
            Class::Single => paper.print(piece)?,
            Class::Double => paper.print_double(piece)?,
            Class::Control => obey(first, &mut shifted, paper)?,
        }
        line = rest;
    }
    Ok(())
}

fn obey(control: char, shifted: &mut bool, paper: &mut Paper<'_>) -> Result<(), Error> {
    match control {
        '\t' => paper.move_head((TAB_COLUMNS - (paper.head.column - 1) % TAB_COLUMNS) as i32),
        '\u{8}' => paper.move_head(-1),
        '\r' => paper.head = Head::HOME,
        // EBCDIC's new line, as iconv writes it.
        '\u{85}' => {
            paper.space(1);
            paper.head = Head::HOME;
        }
        '\u{B}' => paper.space(1),
        '\u{E}' | '\u{F}' => {
            *shifted = control == '\u{E}';
            paper.move_head(paper.stock.shift_columns[usize::from(!*shifted)]);
        }
        // A byte-order mark where files were joined, and DOS's end of file.
        '\u{FEFF}' | '\u{1A}' => {}
        _ => {
            if control != '\0' {
                paper.warnings.warn(Code::Changed, "control characters in the text were replaced as RPLUNPRT says");
            }
            paper.print(paper.stock.replacement.encode_utf8(&mut [0; 4]))?;
        }
    }
    Ok(())
}
