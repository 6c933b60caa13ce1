//! UTF-8 text that can be looked into as far as one row may reach, so that a row can be tried in several ways.

use std::io::{Chain, Read};
use std::ops::Range;

use greenbar_input::Error;
use greenbar_message::{Code, Message, OptionName};

use crate::limits::{WRITTEN_ROW_BYTES, long_row};

const PIECE_BYTES: u64 = 64 << 10;
/// EBCDIC's new line, as a converter other than ours writes it.
const NEXT_LINE: &[u8] = "\u{85}".as_bytes();

/// Text whose positions count from the start of the current row.
pub(crate) struct Lookahead<'h, R> {
    input: Chain<&'h [u8], R>,
    buffer: Vec<u8>,
    /// Where the current row starts in `buffer`.
    start: usize,
    has_ended: bool,
    /// Lines end in [`NEXT_LINE`]. Where they do not, it is a character like any other.
    ends_in_next_line: bool,
    /// Why the text seemed to end, if it did not really.
    failure: Option<Error>,
    /// The number of the current row, from 1. Empty lines count, and line ends inside a row do not.
    pub row_number: u64,
}

impl<'h, R: Read> Lookahead<'h, R> {
    /// Text that starts with `head` and goes on in `rest`.
    pub fn new(head: &'h [u8], rest: R) -> Self {
        Lookahead {
            input: head.chain(rest),
            buffer: Vec::new(),
            start: 0,
            has_ended: false,
            ends_in_next_line: !head.iter().any(|byte| matches!(byte, b'\r' | b'\n')),
            failure: None,
            row_number: 1,
        }
    }

    /// The byte at a position. After `None`, [`Lookahead::check`] tells whether that is the real end.
    #[inline]
    pub fn byte(&mut self, at: usize) -> Option<u8> {
        self.buffer.get(self.start + at).copied().or_else(|| self.read_up_to(at))
    }

    #[cold]
    fn read_up_to(&mut self, at: usize) -> Option<u8> {
        self.buffer.drain(..self.start);
        self.start = 0;
        while at >= self.buffer.len() && !self.has_ended && self.failure.is_none() {
            if at > WRITTEN_ROW_BYTES {
                self.failure = Some(long_row(self.row_number, ": look for a quote that is not closed"));
                break;
            }
            match self.input.by_ref().take(PIECE_BYTES).read_to_end(&mut self.buffer) {
                Ok(length) => self.has_ended = length == 0,
                Err(error) => self.failure = Some(Error::reading(error)),
            }
        }
        self.buffer.get(at).copied()
    }

    /// Fails if the text could not be read as far as it was looked into.
    pub fn check(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Whether these bytes stand at a position.
    #[inline]
    pub fn has(&mut self, at: usize, bytes: &[u8]) -> bool {
        bytes.iter().zip(at..).all(|(&byte, at)| self.byte(at) == Some(byte))
    }

    /// The length of the line end at a position, if there is one. That of the end of the text is 0.
    #[inline]
    pub fn line_end(&mut self, at: usize) -> Option<usize> {
        match self.byte(at) {
            None => Some(0),
            Some(b'\r') => Some(1 + usize::from(self.has(at + 1, b"\n"))),
            Some(b'\n') => Some(1 + usize::from(self.has(at + 1, b"\r"))),
            Some(_) => (self.ends_in_next_line && self.has(at, NEXT_LINE)).then_some(NEXT_LINE.len()),
        }
    }

    /// The position of the first line end from a position on.
    pub fn end_of_line(&mut self, mut at: usize) -> usize {
        while self.line_end(at).is_none() {
            at += 1;
        }
        at
    }

    /// Bytes that have been looked at.
    #[inline]
    pub fn bytes(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[self.start..][range]
    }

    /// Passes empty lines. Gives false at the end of the text.
    pub fn start_row(&mut self) -> Result<bool, Error> {
        while self.line_end(0).is_some_and(|length| length > 0) {
            self.end_row(0);
        }
        let has_row = self.byte(0).is_some();
        self.check().map(|()| has_row)
    }

    /// Passes a row whose line end is at a position.
    pub fn end_row(&mut self, at: usize) {
        let line_end = self.line_end(at).unwrap_or(0);
        self.start += at + line_end;
        self.row_number += 1;
    }
}

/// Bytes of a row as text.
#[inline]
pub(crate) fn utf_8(bytes: &[u8], row_number: u64) -> Result<&str, Error> {
    str::from_utf8(bytes).map_err(|_| {
        let words = format!("row {row_number} is not valid UTF-8: correct it, or name the encoding with ");
        Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::ENCODING)).at(row_number, None)
    })
}
