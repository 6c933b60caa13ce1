//! Decoding a text that arrives in pieces.

use encoding_rs::DecoderResult;

use crate::{CodePage, Encoding, SHIFT_IN, SHIFT_OUT, encoding::EncodingFamily};

/// EBCDIC's new-line control, which ends lines as a line feed does elsewhere.
const NEW_LINE: u8 = 0x15;

/// Turns bytes to UTF-8, and remembers a character or a shift that a piece ends inside.
pub(crate) enum Decoder {
    Standard(encoding_rs::Decoder),
    Dos(&'static [u16; 128]),
    Ebcdic(EbcdicDecoder),
}

pub(crate) struct EbcdicDecoder {
    page: &'static CodePage,
    pub(crate) keep_shifts: bool,
    shifted: bool,
    /// The first byte of a double-byte character whose second has not come.
    first: Option<u8>,
}

impl Decoder {
    pub(crate) fn new(encoding: Encoding) -> Self {
        match encoding.0 {
            EncodingFamily::Standard(encoding) => Self::Standard(encoding.new_decoder_without_bom_handling()),
            EncodingFamily::Dos((_, upper_half)) => Self::Dos(upper_half),
            EncodingFamily::Ebcdic(page) => {
                Self::Ebcdic(EbcdicDecoder { page, keep_shifts: false, shifted: false, first: None })
            }
        }
    }

    /// Appends the text of `bytes`. If they are malformed, returns how many of them had been read by then.
    pub(crate) fn decode(&mut self, bytes: &[u8], last: bool, text: &mut String) -> Option<usize> {
        match self {
            Self::Standard(decoder) => {
                text.reserve(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or_default());
                let (result, read) = decoder.decode_to_string_without_replacement(bytes, text, last);
                return (result != DecoderResult::InputEmpty).then_some(read);
            }
            Self::Dos(upper_half) => text.extend(bytes.iter().map(|&byte| match byte.checked_sub(0x80) {
                Some(at) => char::from_u32(upper_half[usize::from(at)].into()).unwrap_or(char::REPLACEMENT_CHARACTER),
                None => char::from(byte),
            })),
            Self::Ebcdic(ebcdic) => {
                bytes.iter().for_each(|&byte| ebcdic.decode(byte, text));
                if last {
                    ebcdic.abandon_character(text);
                }
            }
        }
        None
    }
}

impl EbcdicDecoder {
    fn decode(&mut self, byte: u8, text: &mut String) {
        // Bytes below X'40' are controls, even inside a double-byte run.
        if self.shifted && byte >= 0x40 {
            match self.first.take() {
                Some(first) => self.page.decode_graphic(&[first, byte], text),
                None => self.first = Some(byte),
            }
            return;
        }
        self.abandon_character(text);
        match byte {
            SHIFT_OUT | SHIFT_IN if self.page.is_mixed() => {
                self.shifted = byte == SHIFT_OUT;
                text.extend(self.keep_shifts.then_some(char::from(byte)));
            }
            NEW_LINE => text.push('\n'),
            _ => text.push(self.page.character(byte)),
        }
    }

    /// Gives U+FFFD for a double-byte character whose second byte never came.
    fn abandon_character(&mut self, text: &mut String) {
        text.extend(self.first.take().map(|_| char::REPLACEMENT_CHARACTER));
    }
}
