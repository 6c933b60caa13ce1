//! Code 93, whose data spells the four shift characters as `a` to `d`.

use rxing::oned::Code93Writer;

use crate::linear::{self, CaptionText, Linear};
use crate::two_width::CODE39;
use crate::{Encoded, values};

pub(crate) fn encode(data: &str) -> Encoded<Linear> {
    values(data, &format!("{CODE39}abcd"), "digits, capital letters, blanks, - . $ / + % and the shifts a to d")?;
    let mut text = String::new();
    let mut bytes = data.bytes();
    while let Some(byte) = bytes.next() {
        let character = if byte.is_ascii_lowercase() {
            let character = bytes.next().and_then(|letter| shifted(byte, letter));
            character.ok_or_else(|| format!("no letter that suits it follows the shift {}", char::from(byte)))?
        } else {
            byte
        };
        text.push(character.into());
    }
    Ok(Linear {
        elements: linear::elements(Code93Writer, &text)?,
        text: CaptionText::Centred(text),
        ..Linear::default()
    })
}

/// The ASCII character that a shift and a letter stand for.
fn shifted(shift: u8, letter: u8) -> Option<u8> {
    const AFTER_B: &[u8; 26] = b"\x1B\x1C\x1D\x1E\x1F;<=>?[\\]^_{|}~\x7F\0@`\x7F\x7F\x7F";
    let index = letter.is_ascii_uppercase().then(|| letter - b'A')?;
    match (shift, letter) {
        (b'a', _) => Some(1 + index),
        (b'b', _) => Some(AFTER_B[usize::from(index)]),
        (b'c', ..=b'O' | b'Z') => Some(b'!' + index),
        (b'd', _) => Some(b'a' + index),
        _ => None,
    }
}
