//! Recognising a file's encoding from its bytes.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use greenbar_message::{Code, Message, OptionName};

use crate::{CodePage, Encoding, SHIFT_IN, SHIFT_OUT, encoding::EncodingFamily};

/// The code page assumed for EBCDIC that has shifts in it: Japanese, with lower-case Latin letters.
const MIXED_CCSID: u32 = 1399;
/// With fewer bytes outside ASCII than this, statistics cannot tell Western text from its neighbours.
const FEWEST_FOR_STATISTICS: usize = 32;

/// An encoding that some bytes seem to be in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Guess {
    /// The best candidate.
    pub encoding: Encoding,
    /// How far to trust it.
    pub confidence: Confidence,
}

/// How sure a [`Guess`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    /// Another code page would give other letters, and the bytes cannot say which is meant. Tell the user.
    Doubtful,
    /// Every encoding that fits gives the same text, or nothing else fits nearly as well.
    Likely,
    /// The file has a byte-order mark or is valid UTF-8, or the user named the encoding.
    Certain,
}

impl Guess {
    /// What to tell the user, if the guess is doubtful.
    pub fn warning(&self) -> Option<Message> {
        (self.confidence == Confidence::Doubtful).then(|| {
            Message::new(Code::Guessed, format!("the input is not UTF-8 and was read as {}: ", self.encoding))
                .then("if letters look wrong, name it with ")
                .then_option(OptionName::ENCODING)
        })
    }
}

/// Guesses the encoding of a text from all of it, or from its first some thousand bytes.
pub fn guess(bytes: &[u8]) -> Guess {
    if let Some((encoding, _)) = Encoding::from_byte_order_mark(bytes) {
        return Guess { encoding, confidence: Confidence::Certain };
    }
    utf_16(bytes).or_else(|| ebcdic(bytes)).unwrap_or_else(|| extended_ascii(bytes))
}

/// Guesses among the encodings that extend ASCII.
pub(crate) fn extended_ascii(bytes: &[u8]) -> Guess {
    if is_utf_8(bytes) {
        return Guess { encoding: Encoding::UTF_8, confidence: Confidence::Certain };
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    let detected = Encoding(EncodingFamily::Standard(detector.guess(None, Utf8Detection::Deny)));
    let encoding = if is_sparse_western(bytes) { Encoding::WINDOWS_1252 } else { detected };
    Guess { encoding, confidence: Confidence::Doubtful }
}

/// Whether the bytes are UTF-8. A sample may end inside a character, but if that is its only byte outside ASCII, it is
/// taken for a letter of some code page.
fn is_utf_8(bytes: &[u8]) -> bool {
    match str::from_utf8(bytes) {
        Ok(_) => true,
        Err(error) => error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii(),
    }
}

/// Whether most of what is not ASCII is valid UTF-8, but not all. No other encoding comes out so by chance.
pub(crate) fn is_damaged_utf_8(bytes: &[u8]) -> bool {
    let valid: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|each| !each.is_ascii()).count()).sum();
    let invalid = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    !is_utf_8(bytes) && valid > 3 * invalid
}

/// Whether the text is ASCII with a few of the letters and signs of Western Europe scattered in it.
fn is_sparse_western(bytes: &[u8]) -> bool {
    let upper: Vec<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii()).collect();
    let common = |character| "àáâãäåæçèéêëìíîïñòóôõöøùúûüßÀÁÂÃÄÅÆÇÈÉÊÍÑÓÔÕÖØÚÜ€£§°ºª–’“”\u{A0}".contains(character);
    let mut distinct = upper.clone();
    distinct.sort_unstable();
    distinct.dedup();
    // Three such bytes in a row suggest a script in which every letter is outside ASCII.
    (upper.len() < FEWEST_FOR_STATISTICS || distinct.len() <= 3)
        && !bytes.windows(3).any(|three| three.iter().all(|byte| !byte.is_ascii()))
        && encoding_rs::WINDOWS_1252.decode_without_bom_handling(&distinct).0.chars().all(common)
}

/// Recognises UTF-16, which has a zero beside every digit, blank and line end, always on the same side.
fn utf_16(bytes: &[u8]) -> Option<Guess> {
    if !bytes.contains(&0) {
        return None;
    }
    let (units, _) = bytes.as_chunks::<2>();
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let low_first = units.iter().filter(|&&[low, high]| high == 0 && is_text(low)).count();
    let high_first = units.iter().filter(|&&[high, low]| high == 0 && is_text(low)).count();
    let (encoding, most, fewest) = if low_first > high_first {
        (Encoding::UTF_16LE, low_first, high_first)
    } else {
        (Encoding::UTF_16BE, high_first, low_first)
    };
    // More than a fifth of the units must have such a zero, and nearly all of those on the same side.
    (most * 5 > units.len() && most > fewest * 3).then_some(Guess { encoding, confidence: Confidence::Likely })
}

/// Recognises EBCDIC: text that is mostly EBCDIC's blanks, letters and digits. The bytes of ASCII's blank, line feed
/// and digits are controls in EBCDIC, so it has few of those.
fn ebcdic(bytes: &[u8]) -> Option<Guess> {
    if is_utf_8(bytes) {
        return None;
    }
    let count = |wanted: fn(u8) -> bool| bytes.iter().filter(|&&byte| wanted(byte)).count();
    let ascii_only = count(|byte| matches!(byte, b' ' | b'\n' | b'0'..=b'9'));
    let shifted = bytes.contains(&SHIFT_OUT) && bytes.contains(&SHIFT_IN);
    // The byte of `@` is EBCDIC's blank. EBCDIC's signs have the bytes of ASCII's letters, and so prove nothing.
    let ebcdic_only = count(|byte| is_invariant(byte) && (byte == b'@' || !byte.is_ascii()));
    // A third of the text is enough, or a sixth where double-byte runs take up much of it.
    let mostly_ebcdic = ebcdic_only * if shifted { 6 } else { 3 } > bytes.len();
    if ascii_only * 50 > bytes.len() || !mostly_ebcdic {
        return None;
    }
    let page = CodePage::from_ccsid(MIXED_CCSID).filter(|_| shifted).unwrap_or(CodePage::us());
    let same_everywhere = !shifted && bytes.iter().all(|&byte| byte < 0x40 || is_invariant(byte));
    Some(Guess {
        encoding: page.into(),
        confidence: if same_everywhere { Confidence::Likely } else { Confidence::Doubtful },
    })
}

/// Whether the byte is the same character in all the Latin EBCDIC code pages.
fn is_invariant(byte: u8) -> bool {
    matches!(byte,
        0x40 | 0x4B..=0x4E | 0x50 | 0x5C..=0x5E | 0x60 | 0x61 | 0x6B..=0x6F | 0x7A | 0x7D..=0x7F
        | 0x81..=0x89 | 0x91..=0x99 | 0xA2..=0xA9 | 0xC1..=0xC9 | 0xD1..=0xD9 | 0xE2..=0xE9 | 0xF0..=0xF9)
}

#[cfg(test)]
mod tests {
    use super::{Confidence::*, *};

    fn assert_guess(bytes: &[u8], name: &str, confidence: Confidence) {
        assert_eq!(guess(bytes), Guess { encoding: name.parse().unwrap(), confidence });
    }

    fn in_ebcdic(ccsid: u32, text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        CodePage::from_ccsid(ccsid).unwrap().encode(text, &mut bytes).unwrap();
        bytes
    }

    #[test]
    fn unicode_is_recognised_with_or_without_a_mark() {
        assert_guess(b"", "utf-8", Certain);
        assert_guess("Zoë".as_bytes(), "utf-8", Certain);
        assert_guess(&"Zoë Zoë".as_bytes()[..8], "utf-8", Certain);
        assert_guess(b"\xFF\xFEa\0", "utf-16le", Certain);
        assert_guess(b"a\0,\0b\0\n\0", "utf-16le", Likely);
        assert_guess(b"\0a\0,\0b\0\n", "utf-16be", Likely);
    }

    #[test]
    fn a_few_accents_are_western() {
        assert_guess(b"caf\xE9", "1252", Doubtful);
        assert_guess(b"     A            \xA3AMT  9 2\n", "1252", Doubtful);
        assert_guess(b"name;city\nM\xFCller;S\xE3o Paulo\n", "1252", Doubtful);
    }

    #[test]
    fn only_a_doubtful_guess_warns_and_it_names_the_option() {
        assert_eq!(guess("café".as_bytes()).warning(), None);
        let warning = guess(b"caf\xE9").warning().unwrap();
        assert_eq!(warning.code(), Code::Guessed);
        assert_eq!(warning.options().collect::<Vec<_>>(), [&OptionName::ENCODING]);
    }

    #[test]
    fn other_scripts_are_told_by_their_statistics() {
        assert_guess(&encoding_rs::SHIFT_JIS.encode("品名,金額\nりんごジュース,120\n").0, "sjis", Doubtful);
        assert_guess(&encoding_rs::WINDOWS_1251.encode("Покупатель, сумма\nИванов, 12\n").0, "1251", Doubtful);
    }

    #[test]
    fn ebcdic_is_doubtful_only_if_the_code_page_matters() {
        assert_guess(&in_ebcdic(37, "TOTAL   1,234.50\n"), "37", Likely);
        assert_guess(&in_ebcdic(273, "Müller   12\n"), "37", Doubtful);
        assert_guess(&in_ebcdic(1399, "合計   120\n"), "1399", Doubtful);
    }
}
