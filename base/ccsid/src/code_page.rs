//! EBCDIC code pages.

use std::{fmt, sync::OnceLock};

use crate::{Error, double_byte::DoubleByte, tables::CODE_PAGES};

/// The byte that starts a run of double-byte characters.
pub const SHIFT_OUT: u8 = 0x0E;
/// The byte that ends a run of double-byte characters.
pub const SHIFT_IN: u8 = 0x0F;

/// An EBCDIC code page: 256 single bytes and, if it is mixed, double-byte characters between shifts.
///
/// Decoding never fails: a code with no character becomes U+FFFD.
pub struct CodePage {
    ccsid: u16,
    single: &'static [u16; 256],
    double: Option<&'static DoubleByte>,
    /// The single bytes in the order of their characters, built when text is first encoded.
    bytes: OnceLock<Vec<(char, u8)>>,
}

impl CodePage {
    pub(crate) const fn new(ccsid: u16, double: Option<&'static DoubleByte>, single: &'static [u16; 256]) -> Self {
        Self { ccsid, single, double, bytes: OnceLock::new() }
    }

    /// The code page with this CCSID. The CCSID of a double-byte half (300, 16684, ...) gives a mixed page that has it.
    pub fn from_ccsid(ccsid: u32) -> Option<&'static Self> {
        // CCSID 4396 is a subset of 300.
        let ccsid = match ccsid {
            4396 => 300,
            other => u16::try_from(other).ok()?,
        };
        Self::all().iter().rfind(|page| page.ccsid == ccsid || page.double.is_some_and(|half| half.ccsid == ccsid))
    }

    /// CCSID 37, the code page of the United States and IBM's default.
    pub fn us() -> &'static Self {
        &CODE_PAGES[0]
    }

    /// Every code page, in order of CCSID.
    pub fn all() -> &'static [Self] {
        &CODE_PAGES
    }

    /// The coded character set identifier.
    pub fn ccsid(&self) -> u16 {
        self.ccsid
    }

    /// Whether it has double-byte characters.
    pub fn is_mixed(&self) -> bool {
        self.double.is_some()
    }

    /// The character of a single byte.
    pub fn character(&self, byte: u8) -> char {
        char::from_u32(self.single[usize::from(byte)].into()).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    /// The single byte of a character.
    pub fn byte(&self, character: char) -> Option<u8> {
        let bytes = self.bytes.get_or_init(|| {
            let mut bytes: Vec<_> = (0..=u8::MAX).map(|byte| (self.character(byte), byte)).collect();
            bytes.retain(|&(character, _)| character != char::REPLACEMENT_CHARACTER);
            bytes.sort_unstable();
            bytes
        });
        bytes.binary_search_by_key(&character, |&(character, _)| character).ok().map(|found| bytes[found].1)
    }

    /// Appends the text of a field or a line. In a mixed code page the shifts are obeyed and dropped.
    pub fn decode(&self, bytes: &[u8], text: &mut String) {
        if !self.is_mixed() {
            return text.extend(bytes.iter().map(|&byte| self.character(byte)));
        }
        let mut rest = bytes;
        while let Some((&byte, after)) = rest.split_first() {
            rest = after;
            match byte {
                SHIFT_OUT => {
                    let length = rest.iter().position(|&byte| byte == SHIFT_IN).unwrap_or(rest.len());
                    self.decode_graphic(&rest[..length], text);
                    rest = &rest[length..];
                }
                SHIFT_IN => {}
                _ => text.push(self.character(byte)),
            }
        }
    }

    /// Appends the text of double-byte characters that have no shifts around them, as in a field of type `G`.
    pub fn decode_graphic(&self, bytes: &[u8], text: &mut String) {
        for code in bytes.chunks(2) {
            match (self.double, code) {
                (Some(half), &[first, second]) => half.decode([first, second], text),
                _ => text.push(char::REPLACEMENT_CHARACTER),
            }
        }
    }

    /// Appends the bytes of a text, with shifts around each run of double-byte characters.
    pub fn encode(&self, text: &str, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let mut shifted = false;
        let mut rest = text;
        while let Some(character) = rest.chars().next() {
            // A letter that has one code together with the mark after it is double-byte, even if it has a single byte
            // too.
            let single = self.byte(character).filter(|_| self.combined(rest).is_none());
            if shifted != single.is_none() {
                shifted = !shifted;
                bytes.push(if shifted { SHIFT_OUT } else { SHIFT_IN });
            }
            bytes.extend(single);
            rest = if shifted { self.encode_double(character, rest, bytes)? } else { &rest[character.len_utf8()..] };
        }
        bytes.extend(shifted.then_some(SHIFT_IN));
        Ok(())
    }

    /// Appends the double-byte code of `character`, with which `text` starts, and returns the text after it.
    fn encode_double<'t>(&self, character: char, text: &'t str, bytes: &mut Vec<u8>) -> Result<&'t str, Error> {
        let alone = || Some((self.double?.encode(character, None)?, &text[character.len_utf8()..]));
        let (code, rest) =
            self.combined(text).or_else(alone).ok_or(Error::Unmappable { character, ccsid: self.ccsid })?;
        bytes.extend(code);
        Ok(rest)
    }

    /// The one code that the first two characters have together, if they do, and the text after them.
    fn combined<'t>(&self, text: &'t str) -> Option<([u8; 2], &'t str)> {
        let mut characters = text.chars();
        let base = characters.next()?;
        let mark = characters.next().filter(|mark| !mark.is_ascii())?;
        Some((self.double?.encode(base, Some(mark))?, characters.as_str()))
    }
}

impl PartialEq for CodePage {
    fn eq(&self, other: &Self) -> bool {
        self.ccsid == other.ccsid
    }
}

impl Eq for CodePage {}

impl fmt::Debug for CodePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "CCSID {}", self.ccsid)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn both_ways(ccsid: u32, bytes: &[u8], text: &str) {
        let page = CodePage::from_ccsid(ccsid).unwrap();
        let mut decoded = String::new();
        let mut encoded = Vec::new();
        page.decode(bytes, &mut decoded);
        page.encode(text, &mut encoded).unwrap();
        assert_eq!((decoded.as_str(), encoded.as_slice()), (text, bytes));
    }

    #[test]
    fn national_characters_depend_on_the_code_page() {
        both_ways(37, &[0xC0, 0xD0, 0x7C, 0x9F], "{}@¤");
        both_ways(1147, &[0xC0, 0xD0, 0x7C, 0x9F], "éèà€");
        assert_eq!(CodePage::us().ccsid(), 37);
    }

    #[test]
    fn shifts_surround_double_byte_runs() {
        both_ways(1399, &[0x0E, 0x44, 0x81, 0x40, 0x40, 0x0F, 0xC1], "あ\u{3000}A");
    }

    #[test]
    fn a_code_may_be_two_characters_or_lie_above_the_basic_plane() {
        both_ways(1390, &[0x0E, 0xEC, 0xB5, 0x0F], "か\u{309A}");
        both_ways(1399, &[0x0E, 0xB3, 0x42, 0x0F], "\u{2000B}");
    }

    #[test]
    fn damaged_double_byte_data_becomes_replacement_characters() {
        let mut text = String::new();
        CodePage::from_ccsid(939).unwrap().decode(&[0x0E, 0x00, 0xFF, 0x44], &mut text);
        assert_eq!(text, "\u{FFFD}\u{FFFD}");
    }

    #[test]
    fn a_character_with_no_code_is_named() {
        let error = CodePage::us().encode("5 €", &mut Vec::new()).unwrap_err();
        assert_eq!(error, Error::Unmappable { character: '€', ccsid: 37 });
    }
}
