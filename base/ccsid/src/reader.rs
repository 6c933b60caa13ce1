//! Reading any encoding as UTF-8.

use std::io::{self, Read};

use crate::{Confidence, Encoding, Error, Guess, decoder::Decoder, guess};

/// How many bytes are looked at for a guess, and decoded at a time.
const PIECE_BYTES: usize = 64 * 1024;

/// Reads a text in any encoding, and gives it as UTF-8 with no byte-order mark.
///
/// UTF-8 passes through without being copied or checked, so the caller must check it. Malformed input in any other
/// encoding is an [`io::ErrorKind::InvalidData`] that holds an [`Error::Malformed`]. EBCDIC's new-line character
/// becomes a line feed.
///
/// When no encoding is named and the text starts as plain ASCII, the guess waits for the first byte that is not: an
/// accent in the last row of a long file is read as well as one in the first.
pub struct DecodingReader<R> {
    input: R,
    guess: Guess,
    state: ReaderState,
    /// Bytes read from `input` and not yet decoded.
    raw: Vec<u8>,
    /// How many bytes of `input` came before `raw`.
    offset: u64,
    /// UTF-8 that is waiting to be given out, from `given` on.
    ready: Vec<u8>,
    given: usize,
}

enum ReaderState {
    AsciiSoFar,
    Utf8,
    Decoding(Decoder),
    Ended,
}

impl<R: Read> DecodingReader<R> {
    /// Starts to read `input`, in `encoding` or else in the one that it seems to be in. A byte-order mark overrules both.
    pub fn new(mut input: R, encoding: Option<Encoding>) -> io::Result<Self> {
        let mut raw = Vec::new();
        input.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut raw)?;
        // In EBCDIC the bytes of a byte-order mark are ordinary characters.
        let mark = Encoding::from_byte_order_mark(&raw).filter(|_| encoding.and_then(Encoding::code_page).is_none());
        let known = mark.map(|(encoding, _)| encoding).or(encoding);
        let guess = known.map_or_else(|| guess(&raw), |encoding| Guess { encoding, confidence: Confidence::Certain });
        let offset = raw.drain(..mark.map_or(0, |(_, length)| length)).len() as u64;
        let mut reader =
            Self { input, guess, state: ReaderState::AsciiSoFar, raw, offset, ready: Vec::new(), given: 0 };
        // EBCDIC and UTF-16 show themselves at once. Among the encodings that extend ASCII, only a byte outside ASCII
        // can decide, so without one the guess stays open.
        if known.is_some() || guess.encoding.code_page().is_some() || guess.confidence == Confidence::Likely {
            reader.decide_on(guess);
        } else if reader.raw.is_ascii() {
            reader.pass_through();
        } else {
            reader.guess_again()?;
        }
        Ok(reader)
    }

    /// Gives EBCDIC's shifts as U+000E and U+000F, for a caller that counts columns. They are dropped otherwise.
    pub fn keeping_shifts(mut self) -> Self {
        if let ReaderState::Decoding(Decoder::Ebcdic(ebcdic)) = &mut self.state {
            ebcdic.keep_shifts = true;
        }
        self
    }

    /// The encoding in use. Ask after reading, since a text that starts as ASCII may turn out to be something else.
    pub fn guess(&self) -> Guess {
        self.guess
    }

    fn decide_on(&mut self, guess: Guess) {
        self.guess = guess;
        if guess.encoding == Encoding::UTF_8 {
            self.state = ReaderState::Utf8;
            self.pass_through();
        } else {
            self.state = ReaderState::Decoding(Decoder::new(guess.encoding));
        }
    }

    fn pass_through(&mut self) {
        self.offset += self.raw.len() as u64;
        self.ready = std::mem::take(&mut self.raw);
        self.given = 0;
    }

    /// Guesses from `raw`, which has the first byte that is not ASCII, and from what follows it.
    fn guess_again(&mut self) -> io::Result<()> {
        self.input.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut self.raw)?;
        // UTF-8 with one stray byte stays UTF-8, since a code page would garble every accent in it.
        // The caller finds the stray byte, and says where it is.
        let damaged = Guess { encoding: Encoding::UTF_8, confidence: Confidence::Likely };
        self.decide_on(if guess::is_damaged_utf_8(&self.raw) { damaged } else { guess::extended_ascii(&self.raw) });
        Ok(())
    }

    fn decode_piece(&mut self) -> io::Result<()> {
        let ReaderState::Decoding(decoder) = &mut self.state else { return Ok(()) };
        if self.raw.is_empty() {
            self.input.by_ref().take(PIECE_BYTES as u64).read_to_end(&mut self.raw)?;
        }
        let mut text = String::new();
        let last = self.raw.is_empty();
        if let Some(read) = decoder.decode(&self.raw, last, &mut text) {
            let error = Error::Malformed { encoding: self.guess.encoding, offset: self.offset + read as u64 };
            self.state = ReaderState::Ended;
            return Err(io::Error::new(io::ErrorKind::InvalidData, error));
        }
        self.offset += self.raw.len() as u64;
        self.raw.clear();
        self.ready = text.into_bytes();
        self.given = 0;
        if last {
            self.state = ReaderState::Ended;
        }
        Ok(())
    }
}

impl<R: Read> Read for DecodingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.ready.len() {
            match self.state {
                ReaderState::Utf8 => return self.input.read(buffer),
                ReaderState::Ended => return Ok(0),
                ReaderState::Decoding(_) => self.decode_piece()?,
                // ASCII reads the same in every encoding that is still possible.
                ReaderState::AsciiSoFar => {
                    let length = self.input.read(buffer)?;
                    if buffer[..length].is_ascii() {
                        self.offset += length as u64;
                        return Ok(length);
                    }
                    self.raw.extend_from_slice(&buffer[..length]);
                    self.guess_again()?;
                }
            }
        }
        let length = (&self.ready[self.given..]).read(buffer)?;
        self.given += length;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: &[u8], encoding: Option<&str>) -> io::Result<String> {
        io::read_to_string(DecodingReader::new(bytes, encoding.map(|name| name.parse().unwrap()))?)
    }

    #[test]
    fn a_byte_order_mark_is_obeyed_and_dropped() {
        assert_eq!(read(b"\xEF\xBB\xBFa", None).unwrap(), "a");
        assert_eq!(read(b"\xFF\xFEa\0", Some("1200")).unwrap(), "a");
    }

    #[test]
    fn an_accent_after_much_ascii_is_still_read() {
        for length in [PIECE_BYTES - 1, PIECE_BYTES, PIECE_BYTES * 3] {
            let ascii = "a".repeat(length);
            assert_eq!(read(&[ascii.as_bytes(), b"\xE9t\xE9\n"].concat(), None).unwrap(), format!("{ascii}été\n"));
            assert_eq!(read(format!("{ascii}été\n").as_bytes(), None).unwrap(), format!("{ascii}été\n"));
        }
    }

    #[test]
    fn one_stray_byte_does_not_turn_utf_8_into_a_code_page() {
        let bytes = ["Zoë Müller, Inés Núñez".as_bytes(), b"\xE9\n"].concat();
        assert_eq!(DecodingReader::new(bytes.as_slice(), None).unwrap().guess().encoding, Encoding::UTF_8);
    }

    #[test]
    fn a_double_byte_character_may_straddle_two_pieces() {
        let bytes = [vec![0x40; PIECE_BYTES - 2], vec![0x0E, 0x44, 0x81, 0x0F, 0xC1]].concat();
        assert_eq!(read(&bytes, Some("1399")).unwrap().trim_start(), "あA");
        let shifts = DecodingReader::new(bytes.as_slice(), Encoding::from_ccsid(1399)).unwrap().keeping_shifts();
        assert_eq!(io::read_to_string(shifts).unwrap().trim_start(), "\u{E}あ\u{F}A");
    }

    #[test]
    fn malformed_input_says_where() {
        let error = read(b"ab\xFFcd", Some("sjis")).unwrap_err();
        let message = error.downcast::<Error>().unwrap().message();
        assert!(message.to_string().starts_with("byte 3 of the input is not valid Shift_JIS"), "{message}");
        assert_eq!(message.options().collect::<Vec<_>>(), [&greenbar_message::OptionName::ENCODING]);
    }
}
