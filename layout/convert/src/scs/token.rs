//! Dividing an SCS stream into text and controls.

use crate::foreign::is_binary;

/// The longest control: its prefix and class, and a count of 255 that includes itself.
pub(super) const LONGEST_CONTROL: usize = 257;

/// One piece of the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScsToken<'a> {
    /// Characters.
    Text(&'a [u8]),
    /// A control of one byte, or of a few whose operands mean nothing here.
    Short(u8),
    /// `34`, presentation position: the function and its operand.
    Position(u8, u8),
    /// `2B`: the class, and the parameters after the count.
    Counted(u8, &'a [u8]),
    /// `03`, ASCII transparency, or `35` around an escape sequence: bytes for the printer itself.
    PrinterData(&'a [u8]),
    /// `35`, transparency: bytes that are characters, whatever their value.
    Transparent(&'a [u8]),
}

/// The first token and the bytes after it, or none if the bytes end before it does.
pub(super) fn split(bytes: &[u8]) -> Option<(ScsToken<'_>, &[u8])> {
    let (&first, rest) = bytes.split_first()?;
    Some(match (first, rest) {
        (0x40..=0xFE, _) => {
            let (text, rest) = bytes.split_at(bytes.iter().take_while(|byte| matches!(byte, 0x40..=0xFE)).count());
            (ScsToken::Text(text), rest)
        }
        (0x34, [function, operand, rest @ ..]) => (ScsToken::Position(*function, *operand), rest),
        (0x2B, [class, count, rest @ ..]) => {
            let (parameters, rest) = rest.split_at_checked(count.saturating_sub(1).into())?;
            (ScsToken::Counted(*class, parameters), rest)
        }
        (0x03 | 0x35, [count, rest @ ..]) => {
            let (data, rest) = rest.split_at_checked((*count).into())?;
            let is_for_the_printer = first == 0x03 || matches!(data, [0x1B, b'!'..=b'~', ..]);
            (if is_for_the_printer { ScsToken::PrinterData(data) } else { ScsToken::Transparent(data) }, rest)
        }
        (0x04 | 0x08, [_, rest @ ..]) | (0x28, [_, _, rest @ ..]) => (ScsToken::Short(first), rest),
        (0x34 | 0x2B | 0x03 | 0x35 | 0x04 | 0x08 | 0x28, _) => return None,
        _ => (ScsToken::Short(first), rest),
    })
}

/// Whether the start of a stream has controls that only SCS has, and next to none that it lacks.
pub(crate) fn is_scs(mut bytes: &[u8]) -> bool {
    let mut telling = 0;
    let mut foreign = 0;
    let mut undefined = 0;
    let filled = bytes.iter().filter(|&&byte| byte != 0).count();
    let starts_transparent = matches!(bytes, [0x03, 1..=255, 0x1B, ..]);
    while let Some((token, rest)) = split(bytes) {
        match token {
            ScsToken::Position(0xC0 | 0xC4 | 0xC8, _) | ScsToken::Counted(0xC1..=0xD4 | 0xFD, _) => telling += 1,
            ScsToken::PrinterData(data) if starts_transparent || data.starts_with(&[0x1B]) => telling += 1,
            // ASCII's line feed, blank, punctuation and digits.
            ScsToken::Short(0x0A | 0x20 | 0x2C..=0x2E | 0x30..=0x32) | ScsToken::Counted(..) => foreign += 1,
            ScsToken::Short(0x01 | 0x02 | 0x07 | 0x10 | 0x18 | 0x19 | 0x1B | 0x21 | 0x22 | 0x26 | 0x27 | 0x29) => {
                undefined += 1;
            }
            _ => {}
        }
        bytes = rest;
    }
    telling > foreign * 4 && !is_binary(undefined, filled - undefined)
}
