//! Text whose lines are padded with blanks to one length, and have no line ends.
//!
//! CPYTOIMPF writes such lines into a database file with RCDDLM(*EOR), and a binary transfer leaves them so.

use std::io::{self, Read};

use greenbar_input::{Error, HEAD_BYTES, StatedInput};

use crate::recognise::{LINE_ENDS, encoding_of};

const EBCDIC_BLANK: u8 = 0x40;
const EBCDIC_LINE_FEED: u8 = 0x25;

/// The length of the lines, and the line end to add to each.
#[derive(Clone, Copy)]
pub(crate) struct PaddedLines {
    pub length: usize,
    line_end: u8,
}

impl PaddedLines {
    /// The lines of a text that starts with these bytes, if it has no line ends and their length is stated or shows.
    pub fn of(head: &[u8], stated: StatedInput) -> Result<Option<PaddedLines>, Error> {
        let start = &head[..head.len().min(4 << 10)];
        let encoding = encoding_of(head, stated);
        let is_ebcdic = encoding.code_page().is_some();
        let blank = if is_ebcdic { EBCDIC_BLANK } else { b' ' };
        let line_end = if is_ebcdic { EBCDIC_LINE_FEED } else { b'\n' };
        let has_line_end = |bytes: &[u8]| encoding.decode(bytes).contains(LINE_ENDS);
        // A line end of one byte cannot be added to UTF-16.
        let is_utf_16 = encoding.decode(&[blank]) != " ";
        if is_utf_16 || has_line_end(start) || has_line_end(head) {
            return Ok(None);
        }
        let length = stated.checked_record_length()?.or_else(|| shown_length(head, blank));
        Ok(length.map(|length| PaddedLines { length, line_end }))
    }

    /// The input with a line end after each line.
    pub fn ended<R: Read>(self, input: R) -> EndedLines<R> {
        EndedLines { input, lines: self, left: self.length }
    }
}

/// The shortest length that divides the bytes into two or more lines that start with text and end in blanks.
fn shown_length(head: &[u8], blank: u8) -> Option<usize> {
    let is_padded = |line: &[u8]| line[0] != blank && line.ends_with(&[blank; 2]);
    let is_whole = head.len() < HEAD_BYTES;
    (3..=head.len() / 2)
        .filter(|&length| !is_whole || head.len().is_multiple_of(length))
        .find(|&length| head.chunks_exact(length).all(is_padded))
}

/// What [`PaddedLines::ended`] gives.
pub(crate) struct EndedLines<R> {
    input: R,
    lines: PaddedLines,
    /// The bytes of the current line that are still to be read.
    left: usize,
}

impl<R: Read> Read for EndedLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 && !buffer.is_empty() {
            buffer[0] = self.lines.line_end;
            self.left = self.lines.length;
            return Ok(1);
        }
        let room = buffer.len().min(self.left);
        let length = self.input.read(&mut buffer[..room])?;
        self.left -= length;
        Ok(length)
    }
}
