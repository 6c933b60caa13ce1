//! The double-byte halves of the mixed code pages. `tables/generate.py` describes their stored form.

use std::{collections::HashMap, sync::OnceLock};

/// The lowest first or second byte of a code, the double-byte blank aside.
const LOWEST: u8 = 0x41;
/// How many values each byte of a code can have.
const SIDE: usize = 190;
/// The unit that stands for the first long mapping.
const FIRST_LONG: u16 = 0xD800;
const BLANK: [u8; 2] = [0x40, 0x40];

/// The code of each character, and of each pair of a character and a combining mark that has one.
type Codes = HashMap<(char, Option<char>), [u8; 2]>;

/// One double-byte character set.
pub(crate) struct DoubleByte {
    pub(crate) ccsid: u16,
    square: &'static [u8; SIDE * SIDE * 2],
    long: &'static [&'static str],
    /// Built when text is first encoded. Decoding reads `square` in place.
    codes: OnceLock<Codes>,
}

impl DoubleByte {
    pub(crate) const fn new(ccsid: u16, square: &'static [u8; SIDE * SIDE * 2], long: &'static [&'static str]) -> Self {
        Self { ccsid, square, long, codes: OnceLock::new() }
    }

    /// Appends the one or two characters of a code, or U+FFFD.
    pub(crate) fn decode(&self, code: [u8; 2], text: &mut String) {
        let [row, column] = code.map(|byte| usize::from(byte.wrapping_sub(LOWEST)));
        if row >= SIDE || column >= SIDE {
            return text.push(if code == BLANK { '\u{3000}' } else { char::REPLACEMENT_CHARACTER });
        }
        let at = (row * SIDE + column) * 2;
        let unit = u16::from_be_bytes([self.square[at], self.square[at + 1]]);
        // No character is a surrogate, so those units stand for the mappings that do not fit in one unit.
        match char::from_u32(unit.into()) {
            Some(character) => text.push(character),
            None => text.push_str(self.long[usize::from(unit - FIRST_LONG)]),
        }
    }

    /// The code of a character, or of a character and the combining mark that follows it.
    pub(crate) fn encode(&self, character: char, mark: Option<char>) -> Option<[u8; 2]> {
        self.codes.get_or_init(|| self.invert()).get(&(character, mark)).copied()
    }

    fn invert(&self) -> Codes {
        let bytes = LOWEST..=0xFE;
        let all = bytes.clone().flat_map(|first| bytes.clone().map(move |second| [first, second]));
        let mut codes = HashMap::new();
        let mut text = String::new();
        for code in all.chain([BLANK]) {
            text.clear();
            self.decode(code, &mut text);
            let mut characters = text.chars();
            if let Some(first) = characters.next().filter(|&first| first != char::REPLACEMENT_CHARACTER) {
                codes.entry((first, characters.next())).or_insert(code);
            }
        }
        codes
    }
}
