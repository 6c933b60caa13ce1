//! A stretch of a UTF-8 stream that is held in memory, so that values can be borrowed from it.

use std::io::Read;

use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_message::{Code, Message, OptionName};

/// The bytes read at a time.
const BLOCK: usize = 128 << 10;

/// The part of the input that has been read and not yet consumed.
pub(super) struct TextWindow<'r> {
    input: &'r mut dyn Read,
    text: String,
    start: usize,
    /// Bytes after `text` that are not yet a whole character, or are no character at all.
    undecoded: Vec<u8>,
    /// `undecoded` starts with bytes that are not UTF-8.
    malformed: bool,
}

impl<'r> TextWindow<'r> {
    pub fn new(input: &'r mut dyn Read) -> TextWindow<'r> {
        TextWindow { input, text: String::new(), start: 0, undecoded: Vec::new(), malformed: false }
    }

    #[inline]
    pub fn rest(&self) -> &str {
        &self.text[self.start..]
    }

    #[inline]
    pub fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Consumes white space, and gives the byte after it. `number` is that of the record being read.
    #[inline]
    pub fn next_byte(&mut self, number: u64) -> Result<Option<u8>, Error> {
        loop {
            // Files that were joined have byte-order marks inside, and DOS ends a file with X'1A'.
            let rest = self.rest().trim_start_matches([' ', '\n', '\r', '\t', '\u{85}', '\u{FEFF}', '\u{1A}']);
            let first = rest.bytes().next();
            let start = self.text.len() - rest.len();
            self.start = start;
            if first.is_some() || !self.extend(number)? {
                return Ok(first);
            }
        }
    }

    /// Reads more, and tells whether there was any.
    pub fn extend(&mut self, number: u64) -> Result<bool, Error> {
        self.text.drain(..self.start);
        self.start = 0;
        if self.text.len() > RECORD_BYTES {
            return Err(TextWindow::too_long(number));
        }
        let before = self.text.len();
        if !self.malformed {
            let read = self.input.take(BLOCK as u64).read_to_end(&mut self.undecoded).map_err(Error::reading)?;
            let valid = match str::from_utf8(&self.undecoded) {
                Ok(text) => text,
                Err(error) => {
                    self.malformed = error.error_len().is_some() || read < BLOCK;
                    self.undecoded.utf8_chunks().next().map_or("", |chunk| chunk.valid())
                }
            };
            self.text.push_str(valid);
            self.undecoded.drain(..self.text.len() - before);
        }
        if self.text.len() == before && self.malformed {
            let cause = Message::new(Code::InvalidInput, "it is not valid UTF-8: name the input's encoding with ");
            return Err(Error::in_record(number, None, cause.then_option(OptionName::ENCODING)));
        }
        Ok(self.text.len() > before)
    }

    pub fn too_long(number: u64) -> Error {
        Error::limit(format!("record {number} is past the limit of {} MiB for one record", RECORD_BYTES >> 20))
            .at(number, None)
    }
}
