//! Dividing a row that keeps the rules: each quote inside quoted text is doubled, or has an escape character before it.

use std::io::Read;

use super::{CellSpan, EncodedCharacter, is_padding};
use crate::lookahead::Lookahead;

/// The characters that divide a row.
#[derive(Clone, Copy)]
pub(super) struct RowSyntax {
    pub delimiter: EncodedCharacter,
    pub quote: Option<EncodedCharacter>,
    /// What stands before a quote that is part of the text. It is the quote itself where quotes are doubled.
    pub escape: Option<EncodedCharacter>,
}

/// What was found in a row that keeps the rules.
#[derive(Clone, Copy, Default)]
pub(super) struct StrictRow {
    /// The position of its line end.
    pub end: usize,
    /// A quoted cell has the escape character before a quote or before itself.
    pub has_escapes: bool,
    /// A cell has a quote but does not start with one.
    pub has_stray_quote: bool,
}

/// Why a row does not keep the rules.
#[derive(Clone, Copy)]
pub(super) struct BrokenCell {
    pub index: usize,
    /// The bytes from its opening quote to where it went wrong.
    pub length: usize,
}

impl RowSyntax {
    /// Replaces `cells` with those of the current row.
    pub fn divide<R: Read>(
        &self,
        text: &mut Lookahead<'_, R>,
        cells: &mut Vec<CellSpan>,
    ) -> Result<StrictRow, BrokenCell> {
        cells.clear();
        let mut row = StrictRow::default();
        let delimiter = self.delimiter.bytes();
        loop {
            let start = row.end;
            while text.byte(row.end) == Some(b' ') && delimiter != b" " {
                row.end += 1;
            }
            let cell = match self.quote.filter(|quote| text.has(row.end, quote.bytes())) {
                Some(quote) => self
                    .quoted_cell(text, quote.bytes(), &mut row)
                    .ok_or(BrokenCell { index: cells.len(), length: row.end - start })?,
                None => self.bare_cell(text, start, &mut row),
            };
            cells.push(cell);
            // The reader refuses a row of too many cells, so the rest of it need not be divided.
            if !text.has(row.end, delimiter) || cells.len() > crate::limits::TABLE_COLUMNS {
                return Ok(row);
            }
            row.end += delimiter.len();
        }
    }

    #[inline]
    fn ends_cell<R: Read>(&self, text: &mut Lookahead<'_, R>, at: usize) -> bool {
        text.has(at, self.delimiter.bytes()) || text.line_end(at).is_some()
    }

    #[inline]
    fn bare_cell<R: Read>(&self, text: &mut Lookahead<'_, R>, start: usize, row: &mut StrictRow) -> CellSpan {
        let delimiter = self.delimiter.bytes[0];
        let quote = self.quote.map_or(delimiter, |quote| quote.bytes[0]);
        while let Some(byte) = text.byte(row.end) {
            // Most bytes cannot start a delimiter, a quote or a line end, and need no closer look.
            if byte == delimiter || byte == quote || !(b' '..=b'~').contains(&byte) {
                if self.ends_cell(text, row.end) {
                    break;
                }
                row.has_stray_quote |= self.quote.is_some_and(|quote| text.has(row.end, quote.bytes()));
            }
            row.end += 1;
        }
        CellSpan { text: start..row.end, is_quoted: false }
    }

    /// Passes the quoted cell that starts at `row.end`. Gives `None` if it is not closed, or goes on after it is.
    fn quoted_cell<R: Read>(&self, text: &mut Lookahead<'_, R>, quote: &[u8], row: &mut StrictRow) -> Option<CellSpan> {
        row.end += quote.len();
        let start = row.end;
        let escape_start = self.escape.map_or(quote[0], |escape| escape.bytes[0]);
        loop {
            let byte = text.byte(row.end)?;
            if byte != quote[0] && byte != escape_start {
                row.end += 1;
            } else if let Some(length) = self.escaped_length(text, row.end, quote) {
                row.has_escapes = true;
                row.end += length;
            } else if text.has(row.end, quote) {
                break;
            } else {
                row.end += 1;
            }
        }
        let cell = CellSpan { text: start..row.end, is_quoted: true };
        row.end += quote.len();
        while !self.ends_cell(text, row.end) {
            text.byte(row.end).filter(|&byte| is_padding(byte))?;
            row.end += 1;
        }
        Some(cell)
    }

    /// The length of the escape character at a position and of what it escapes, if it stands there and escapes one.
    fn escaped_length<R: Read>(&self, text: &mut Lookahead<'_, R>, at: usize, quote: &[u8]) -> Option<usize> {
        let escape = self.escape.filter(|escape| text.has(at, escape.bytes()))?;
        let escaped = [quote, escape.bytes()].into_iter().find(|escaped| text.has(at + escape.length, escaped))?;
        Some(escape.length + escaped.len())
    }
}

/// The text of a quoted cell without its escape characters.
pub(super) fn unescaped(text: &str, quote: char, escape: char) -> String {
    let mut result = String::with_capacity(text.len());
    let mut rest = text.chars().peekable();
    while let Some(character) = rest.next() {
        let escaped = rest.next_if(|&next| character == escape && (next == quote || next == escape));
        result.push(escaped.unwrap_or(character));
    }
    result
}
