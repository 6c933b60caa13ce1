//! Records that start with a carriage control: FCFC, PRTCTL and machine codes.

use std::io::Read;

use greenbar_ccsid::{Encoding, SHIFT_IN, SHIFT_OUT};
use greenbar_input::Error;
use greenbar_message::Code;

use crate::form::LineForm;
use crate::paper::Paper;
use crate::records::{self, Framing};
use crate::text;

/// How the paper moves for a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Motion {
    Space(u32),
    Channel(u8),
}

/// The first byte of an AFP structured field.
pub(crate) const STRUCTURED_FIELD: u8 = 0x5A;

/// Prints records. Those of plain text take a line each.
pub(crate) fn read(
    input: impl Read,
    form: LineForm,
    framing: Framing,
    encoding: Encoding,
    paper: &mut Paper<'_>,
) -> Result<(), Error> {
    let mut decoded = String::new();
    records::for_each(input, framing, |number, mut record| {
        if let Framing::Ended(one, other) = framing {
            record = record.strip_suffix(&[one]).or(record.strip_suffix(&[other])).unwrap_or(record);
            record = record.strip_suffix(b"\r").unwrap_or(record);
        }
        let (code, data) = record.split_at(usize::from(form == LineForm::Machine && !record.is_empty()));
        if code == [STRUCTURED_FIELD] {
            paper.warnings.warn(Code::LeftOut, "AFP structured fields (records that start with X'5A') were left out");
            return Ok(());
        }
        let line = decode(number, data, encoding, &mut decoded)?;
        match form {
            LineForm::Machine => print_machine(code.first().copied(), line, paper),
            LineForm::Prtctl => print_prtctl(number, line, paper),
            LineForm::Fcfc => print_fcfc(line, paper),
            LineForm::Text => {
                paper.space(1);
                paper.start_record();
                text::print(line, paper)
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

pub(crate) fn fcfc_motion(code: char) -> Option<Motion> {
    match code {
        '+' => Some(Motion::Space(0)),
        ' ' => Some(Motion::Space(1)),
        '0' => Some(Motion::Space(2)),
        '-' => Some(Motion::Space(3)),
        '1'..='9' | 'A'..='C' => code.to_digit(16).map(|channel| Motion::Channel(channel as u8)),
        _ => None,
    }
}

fn print_fcfc(record: &str, paper: &mut Paper<'_>) -> Result<(), Error> {
    let mut characters = record.chars();
    let code = characters.next().filter(|&code| code != '\u{1A}').unwrap_or(' ');
    let motion = fcfc_motion(code).unwrap_or_else(|| {
        paper
            .warnings
            .warn(Code::Guessed, "records with an unknown FCFC code in their first column were single-spaced");
        Motion::Space(1)
    });
    advance(motion, paper)?;
    paper.start_record();
    text::print(characters.as_str(), paper)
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

fn print_prtctl(number: u64, record: &str, paper: &mut Paper<'_>) -> Result<(), Error> {
    let Some((skip, space, line)) = prtctl_motion(record.trim_end_matches('\u{1A}')) else {
        let start: String = record.chars().take(4).collect();
        return Err(Error::refused(Code::InvalidInput, format!(
            "record {number} starts with {start:?}, but PRTCTL has three digits or blanks for the line to skip to, and \
             one for the lines to space"
        )).at(number, None));
    };
    skip.map_or(Ok(()), |line| paper.skip_to(line))?;
    paper.space(space.unwrap_or(u32::from(skip.is_none())));
    paper.start_record();
    text::print(line, paper)
}

/// Whether a machine code prints its record, and how the paper moves afterwards.
pub(crate) fn machine_motion(code: u8) -> Option<(bool, Motion)> {
    // The high five bits give the spacing or the channel. The low three are 1 to print first, or 3 only to move.
    let motion = match code >> 3 {
        lines @ 0..=3 => Motion::Space(lines.into()),
        channel @ 17..=28 => Motion::Channel(channel - 16),
        _ => return None,
    };
    matches!(code & 7, 1 | 3).then_some((code & 7 == 1, motion))
}

fn print_machine(code: Option<u8>, line: &str, paper: &mut Paper<'_>) -> Result<(), Error> {
    let Some(code) = code else { return Ok(()) };
    let (prints, motion) = machine_motion(code).unwrap_or_else(|| {
        paper.warnings.warn(Code::Guessed, "records with an unknown machine code were printed and single-spaced");
        (true, Motion::Space(1))
    });
    paper.space(u32::from(paper.line() == 0));
    if prints {
        paper.start_record();
        text::print(line, paper)?;
    }
    advance(motion, paper)
}

/// Moves the paper. A channel with no line is one space.
pub(crate) fn advance(motion: Motion, paper: &mut Paper<'_>) -> Result<(), Error> {
    match motion {
        Motion::Space(lines) => paper.space(lines),
        Motion::Channel(channel) => match paper.stock.channel_line(channel) {
            Some(line) => paper.skip_to(line)?,
            None => {
                paper.warnings.warn(
                    Code::Guessed,
                    format!("channel {channel} spaces one line, since CHLVAL gives it none to skip to"),
                );
                paper.space(1);
            }
        },
    }
    Ok(())
}
