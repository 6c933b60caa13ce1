//! The one-byte code that PDF calls WinAnsiEncoding and PCL calls symbol set 19U.

/// The characters of the codes from 0x80 to 0x9F. A null is a code that is not used.
const UPPER: [char; 32] = [
    '€', '\0', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\0', 'Ž', '\0', //
    '\0', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\0', 'ž', 'Ÿ',
];

/// A character's code. The no-break space and the soft hyphen have none, since readers take theirs for a blank and a
/// hyphen.
#[inline]
pub(crate) fn code(character: char) -> Option<u8> {
    match character {
        ' '..='~' | '\u{A1}'..='\u{AC}' | '\u{AE}'..='\u{FF}' => Some(character as u8),
        '\u{100}'..='\u{2122}' => UPPER.iter().position(|&known| known == character).map(|index| 0x80 + index as u8),
        _ => None,
    }
}

/// The character of a code that [`code`] gave.
pub(crate) fn character(code: u8) -> char {
    UPPER.get(usize::from(code).wrapping_sub(0x80)).copied().unwrap_or(char::from(code))
}
