//! Records that start with a carriage control: FCFC, PRTCTL and machine codes.

use std::io::Read;

use greenbar_ccsid::{Encoding, SHIFT_IN, SHIFT_OUT};
use greenbar_input::Error;
use greenbar_message::Code;

use crate::form::LineForm;
use crate::line_printer::LinePrinter;
use crate::records::{self, RecordFraming};
use crate::text;

/// How the paper moves for a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PaperMotion {
    Space(u32),
    Channel(u8),
}

/// The first byte of an AFP structured field.
pub(crate) const STRUCTURED_FIELD: u8 = 0x5A;

/// Prints records. Those of plain text take a line each.
pub(crate) fn read(
    input: impl Read,
    form: LineForm,
    framing: RecordFraming,
    encoding: Encoding,
    line_printer: &mut LinePrinter<'_>,
) -> Result<(), Error> {
    let mut decoded = String::new();
    records::for_each(input, framing, |number, mut record| {
        if let RecordFraming::Ended(one, other) = framing {
            record = record.strip_suffix(&[one]).or(record.strip_suffix(&[other])).unwrap_or(record);
            record = record.strip_suffix(b"\r").unwrap_or(record);
        }
        let (code, data) = record.split_at(usize::from(form == LineForm::Machine && !record.is_empty()));
        if code == [STRUCTURED_FIELD] {
            line_printer
                .warnings
                .warn(Code::LeftOut, "AFP structured fields (records that start with X'5A') were left out");
            return Ok(());
        }
        let line = decode(number, data, encoding, &mut decoded)?;
        match form {
            LineForm::Machine => print_machine(code.first().copied(), line, line_printer),
            LineForm::Prtctl => print_prtctl(number, line, line_printer),
            LineForm::Fcfc => print_fcfc(line, line_printer),
            LineForm::Text => {
                line_printer.space(1);
                line_printer.start_record();
                text::print(line, line_printer)
            }
        }
    })
}

/// The text of a record. Shifts stay in it, since they take columns.
fn decode<'r>(number: u64, data: &'r [u8], encoding: Encoding, text: &'r mut String) -> Result<&'r str, Error> {
    if encoding == Encoding::UTF_8 {
        return text::utf_8(number, data);
    }
    text.clear();
    match encoding.code_page().filter(|page| page.is_mixed()) {
        None => text.push_str(&encoding.decode(data)),
        Some(page) => {
            for piece in data.chunk_by(|_, &next| next != SHIFT_OUT && next != SHIFT_IN) {
                text.extend(matches!(piece[0], SHIFT_OUT | SHIFT_IN).then_some(char::from(piece[0])));
                page.decode(piece, text);
            }
        }
    }
    Ok(text)
}

pub(crate) fn fcfc_motion(code: char) -> Option<PaperMotion> {
    match code {
        '+' => Some(PaperMotion::Space(0)),
        ' ' => Some(PaperMotion::Space(1)),
        '0' => Some(PaperMotion::Space(2)),
        '-' => Some(PaperMotion::Space(3)),
        '1'..='9' | 'A'..='C' => code.to_digit(16).map(|channel| PaperMotion::Channel(channel as u8)),
        _ => None,
    }
}

fn print_fcfc(record: &str, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    let mut characters = record.chars();
    let code = characters.next().filter(|&code| code != '\u{1A}').unwrap_or(' ');
    let motion = fcfc_motion(code).unwrap_or_else(|| {
        line_printer
            .warnings
            .warn(Code::Guessed, "records with an unknown FCFC code in their first column were single-spaced");
        PaperMotion::Space(1)
    });
    advance(motion, line_printer)?;
    line_printer.start_record();
    text::print(characters.as_str(), line_printer)
}

/// The line to skip to and the lines to space, from the `SSSL` that starts a record, and the rest of the record.
pub(crate) fn prtctl_motion(record: &str) -> Option<(Option<u32>, Option<u32>, &str)> {
    let (prefix, rest) = record.split_at_checked(record.len().min(4))?;
    let (skip, space) = prefix.split_at_checked(prefix.len().min(3))?;
    let number = |digits: &str| match digits.trim_ascii() {
        "" => Some(None),
        digits => digits.parse::<u8>().ok().map(|number| Some(u32::from(number))),
    };
    Some((number(skip)?.filter(|&line| line > 0), number(space)?, rest))
}

fn print_prtctl(number: u64, record: &str, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    let Some((skip, space, line)) = prtctl_motion(record.trim_end_matches('\u{1A}')) else {
        let start: String = record.chars().take(4).collect();
        return Err(Error::refused(Code::InvalidInput, format!(
            "record {number} starts with {start:?}, but PRTCTL has three digits or blanks for the line to skip to, and \
             one for the lines to space"
        )).at(number, None));
    };
    skip.map_or(Ok(()), |line| line_printer.skip_to(line))?;
    line_printer.space(space.unwrap_or(u32::from(skip.is_none())));
    line_printer.start_record();
    text::print(line, line_printer)
}

/// Whether a machine code prints its record, and how the paper moves afterwards.
pub(crate) fn machine_motion(code: u8) -> Option<(bool, PaperMotion)> {
    // The high five bits give the spacing or the channel. The low three are 1 to print first, or 3 only to move.
    let motion = match code >> 3 {
        lines @ 0..=3 => PaperMotion::Space(lines.into()),
        channel @ 17..=28 => PaperMotion::Channel(channel - 16),
        _ => return None,
    };
    matches!(code & 7, 1 | 3).then_some((code & 7 == 1, motion))
}

fn print_machine(code: Option<u8>, line: &str, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    let Some(code) = code else { return Ok(()) };
    let (prints, motion) = machine_motion(code).unwrap_or_else(|| {
        line_printer
            .warnings
            .warn(Code::Guessed, "records with an unknown machine code were printed and single-spaced");
        (true, PaperMotion::Space(1))
    });
    line_printer.space(u32::from(line_printer.line() == 0));
    if prints {
        line_printer.start_record();
        text::print(line, line_printer)?;
    }
    advance(motion, line_printer)
}

/// Moves the paper. A channel with no line is one space.
pub(crate) fn advance(motion: PaperMotion, line_printer: &mut LinePrinter<'_>) -> Result<(), Error> {
    match motion {
        PaperMotion::Space(lines) => line_printer.space(lines),
        PaperMotion::Channel(channel) => match line_printer.settings.channel_line(channel) {
            Some(line) => line_printer.skip_to(line)?,
            None => {
                line_printer.warnings.warn(
                    Code::Guessed,
                    format!("channel {channel} spaces one line, since CHLVAL gives it none to skip to"),
                );
                line_printer.space(1);
            }
        },
    }
    Ok(())
}
