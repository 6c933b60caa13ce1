//! What every reader must know about the characters that it has decoded.

use std::borrow::Cow;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A text with its accents joined to their letters, with which they share a column.
#[inline]
pub fn composed(text: &str) -> Cow<'_, str> {
    // Normalising for any other reason would also replace the compatibility ideographs of people's names.
    let is_accent =
        |character| matches!(character, '\u{300}'..='\u{36F}' | '\u{1161}'..='\u{11FF}' | '\u{3099}' | '\u{309A}');
    if !text.is_ascii() && text.contains(is_accent) && !is_nfc(text) {
        text.nfc().collect::<String>().into()
    } else {
        text.into()
    }
}

/// Whether a text has characters whose bytes differ among the EBCDIC code pages.
#[inline]
pub fn varies_by_country(text: &str) -> bool {
    text.bytes().any(|byte| !byte.is_ascii() || b"[]{}\\|~!#$@^`".contains(&byte))
}
