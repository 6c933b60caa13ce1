//! Reading delimited text a row at a time, each in the first way that fits it.

use std::borrow::Cow;
use std::io::Read;

use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_message::{Code, Message, OptionName};

use super::loose::{LooseRow, RowPieces};
use super::strict::{BrokenCell, RowSyntax, StrictRow, unescaped};
use super::{CellSpan, Dialect, EncodedCharacter};
use crate::header::SEARCHED_ROWS;
use crate::limits::long_row;
use crate::lookahead::{Lookahead, utf_8};
use crate::{CellKind, Row, StringEscape, TableOptions, trimmed};

/// The most lines in a row that has both line ends and unmarked quotes in its text.
const MOST_LOOSE_LINES: usize = 16;
/// Characters that STRESCCHR may have been, and that text seldom has before a quote.
const LIKELY_ESCAPES: [char; 10] = ['\\', '/', '#', '^', '~', '|', '@', '$', '%', '`'];

/// How the inner quotes of a row were read.
#[derive(Clone, Copy)]
enum InnerQuotes {
    None,
    Escaped(char),
    /// The row broke the rules, so each cell must show how it has them.
    Unknown,
}

/// The first row in which each thing was seen.
#[derive(Clone, Copy, Default)]
pub(super) struct QuotingSeen {
    pub quoted_cell: Option<u64>,
    /// A cell that has a word and no quotes around it, among the sampled rows below the first.
    pub bare_word: Option<u64>,
    /// A cell that has quotes but is not quoted.
    pub oddity: Option<u64>,
    pub backslash: Option<u64>,
    pub doubled: Option<u64>,
    unmarked: Option<u64>,
    /// Each inner quote of a cell has the same sign before it.
    other_escape: Option<u64>,
    /// What looked like the end of a cell or of a row was taken as text.
    joined: Option<u64>,
}

pub(super) struct DelimitedRows<'h, R> {
    text: Lookahead<'h, R>,
    dialect: Dialect,
    syntax: RowSyntax,
    options: &'h TableOptions,
    cells: Vec<CellSpan>,
    rows_read: usize,
    pub seen: QuotingSeen,
}

impl<'h, R: Read> DelimitedRows<'h, R> {
    pub fn new(head: &'h [u8], rest: R, dialect: Dialect, options: &'h TableOptions) -> Self {
        let syntax = RowSyntax {
            delimiter: EncodedCharacter::of(dialect.delimiter),
            quote: dialect.quote.map(EncodedCharacter::of),
            escape: dialect.escape_character().map(EncodedCharacter::of),
        };
        let text = Lookahead::new(head, rest);
        DelimitedRows { text, dialect, syntax, options, cells: Vec::new(), rows_read: 0, seen: QuotingSeen::default() }
    }

    /// Replaces `row` with the next, or gives false at the end of the input.
    pub fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.text.start_row()? {
            return Ok(false);
        }
        row.start(self.text.row_number);
        let divided = self.divide();
        // A failure of the input is the cause of whatever else seemed to be wrong.
        self.text.check()?;
        let (end, inner_quotes) = divided?;
        for index in 0..self.cells.len() {
            self.push_cell(index, inner_quotes, row)?;
            row.check()?;
        }
        self.text.end_row(end);
        self.rows_read += 1;
        Ok(true)
    }

    /// Fills `cells`, and gives the position of the row's line end.
    fn divide(&mut self) -> Result<(usize, InnerQuotes), Error> {
        let width = self.dialect.width.filter(|_| self.text.row_number >= self.dialect.first_data_row);
        let strict = self.syntax.divide(&mut self.text, &mut self.cells);
        if strict.map_or(true, |row| row.has_stray_quote)
            && let Some(end) = self.divide_with_backslashes(width)
        {
            return Ok((end, InnerQuotes::Escaped('\\')));
        }
        // Too many cells may be a quote and a delimiter that are text, but only where something else suggests it.
        let is_too_wide = width.is_some_and(|width| self.cells.len() > width);
        let may_be_unmarked = |row: StrictRow| row.has_stray_quote || self.dialect.escape == StringEscape::None;
        if strict.map_or(true, |row| is_too_wide && may_be_unmarked(row))
            && let Some(end) = self.divide_loosely(width, strict.is_err())?
        {
            return Ok((end, InnerQuotes::Unknown));
        }
        let row = strict.map_err(|cell| self.unclosed(cell))?;
        if row.has_stray_quote {
            self.seen.oddity.get_or_insert(self.text.row_number);
        }
        let escape = self.dialect.escape_character().filter(|_| row.has_escapes);
        if escape.is_some() && escape == self.dialect.quote {
            self.seen.doubled.get_or_insert(self.text.row_number);
        }
        Ok((row.end, escape.map_or(InnerQuotes::None, InnerQuotes::Escaped)))
    }

    /// Tries the row with a backslash before each inner quote, unless the user has said how they are marked.
    fn divide_with_backslashes(&mut self, width: Option<usize>) -> Option<usize> {
        if self.options.string_escape.is_some() {
            return None;
        }
        let syntax = RowSyntax { escape: Some(EncodedCharacter::of('\\')), ..self.syntax };
        let mut cells = Vec::new();
        let row = syntax.divide(&mut self.text, &mut cells).ok()?;
        if !row.has_escapes || row.has_stray_quote || width.is_some_and(|width| cells.len() > width) {
            return None;
        }
        self.cells = cells;
        self.seen.backslash.get_or_insert(self.text.row_number);
        Some(row.end)
    }

    /// Tries the row with inner quotes that are not marked. If `must_divide`, any number of cells will do.
    fn divide_loosely(&mut self, width: Option<usize>, must_divide: bool) -> Result<Option<usize>, Error> {
        let number = self.text.row_number;
        let first_end = self.text.end_of_line(0);
        let of_width = width.and_then(|width| self.loose_row_of_width(width, first_end));
        let of_any_width = || Some((self.pieces(0, first_end)?.shortest_cells()?, first_end)).filter(|_| must_divide);
        let Some((row, end)) = of_width.or_else(of_any_width) else { return Ok(None) };
        if row.is_ambiguous {
            let words = format!(
                "row {number} can be read in two ways, as its text has quotes that are not doubled: export it with \
                 STRESCCHR(*STRDLM), or with a string delimiter that the text lacks and give that as "
            );
            let message = Message::new(Code::Ambiguous, words).then_option(OptionName::STRING_DELIMITER);
            return Err(Error::Refused(message).at(number, None));
        }
        if row.joins_quoted_pieces || end > first_end {
            self.seen.joined.get_or_insert(number);
        }
        if row.oddities > 0 {
            self.seen.oddity.get_or_insert(number);
        }
        self.cells = row.cells;
        Ok(Some(end))
    }

    fn pieces(&self, start: usize, end: usize) -> Option<RowPieces> {
        RowPieces::of(self.text.bytes(start..end), &self.syntax)
    }

    /// The row with so many cells, and its end. It takes in further lines only if they are not rows themselves.
    fn loose_row_of_width(&mut self, width: usize, mut end: usize) -> Option<(LooseRow, usize)> {
        for line in 1..=MOST_LOOSE_LINES {
            let row = self.pieces(0, end)?.cells_of_count(width);
            if let Some(row) = row.filter(|row| line == 1 || row.oddities == 0) {
                return Some((row, end));
            }
            let start = end + self.text.line_end(end).filter(|&length| length > 0)?;
            end = self.text.end_of_line(start);
            let alone = self.pieces(start, end)?.shortest_cells().filter(|row| row.oddities == 0);
            if alone.is_some_and(|row| row.cells.len() == width || row.cells.iter().any(|cell| cell.is_quoted)) {
                break;
            }
        }
        None
    }

    fn unclosed(&self, cell: BrokenCell) -> Error {
        let number = self.text.row_number;
        if cell.length > RECORD_BYTES {
            return long_row(number, ": look for a quote that is not closed");
        }
        let words = format!(
            "row {number}, cell {} has a quote that is not closed: close it, or double a quote that is part of the \
             text; if text has no quotes around it, give ",
            cell.index + 1
        );
        let message = Message::new(Code::InvalidInput, words).then_option(OptionName::STRING_DELIMITER).then(" none");
        Error::Refused(message).at(number, None)
    }

    #[inline]
    fn push_cell(&mut self, index: usize, inner_quotes: InnerQuotes, row: &mut Row) -> Result<(), Error> {
        let CellSpan { text, is_quoted } = self.cells[index].clone();
        let mut text = Cow::Borrowed(utf_8(self.text.bytes(text), row.number)?);
        if let Some(quote) = self.dialect.quote.filter(|_| is_quoted) {
            self.seen.quoted_cell.get_or_insert(row.number);
            let escape = match inner_quotes {
                InnerQuotes::None => None,
                InnerQuotes::Escaped(escape) => Some(escape),
                InnerQuotes::Unknown => self.seen.escape_of(&text, quote, self.dialect.escape, row.number),
            };
            if let Some(escape) = escape {
                text = unescaped(&text, quote, escape).into();
            }
        } else if self.options.is_null(&text) {
            text = "".into();
        } else if (1..SEARCHED_ROWS).contains(&self.rows_read) && has_word(&text) {
            self.seen.bare_word.get_or_insert(row.number);
        }
        // `="007"` is how Excel is told to keep leading zeros.
        let text = text.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"')).unwrap_or(&text);
        match trimmed(text, self.options.keep_blanks) {
            text if text.contains('\r') => row.push(CellKind::TEXT, &text.replace("\r\n", "\n")),
            text => row.push(CellKind::TEXT, text),
        }
        Ok(())
    }

    /// The warnings about inner quotes, once all rows have been read.
    pub fn doubts(&self) -> Vec<Message> {
        if self.options.string_escape.is_some() {
            return Vec::new();
        }
        let seen = &self.seen;
        let late_backslash = seen.backslash.filter(|_| self.dialect.escape == StringEscape::Double);
        let doubts = [
            seen.doubled.zip(seen.unmarked).map(|(doubled, unmarked)| {
                format!("two quotes together in row {doubled} were read as one, though row {unmarked} does not double its own")
            }),
            late_backslash.map(|row| format!("a backslash was read as an escape in row {row}, and as text in other rows")),
            seen.other_escape.map(|row| format!("the sign before each inner quote in row {row} was read as text")),
            seen.joined.map(|row| format!("what could end a cell in row {row} was read as text, to fit the columns")),
        ];
        let asking = |doubt: String| {
            Message::new(Code::Guessed, doubt + "; to be sure, give ")
                .then_option(OptionName::STRING_ESCAPE)
                .then(" double, none or the escape character")
        };
        doubts.into_iter().flatten().map(asking).collect()
    }
}

impl QuotingSeen {
    /// The escape character of one quoted cell in a row that broke the rules, if each inner quote has it.
    fn escape_of(&mut self, text: &str, quote: char, expected: StringEscape, number: u64) -> Option<char> {
        if !text.contains(quote) {
            return None;
        }
        let all_have = |escape: char| !text.replace(&String::from_iter([escape, quote]), "").contains(quote);
        match expected {
            StringEscape::Character(escape) if all_have(escape) => return Some(escape),
            StringEscape::Double if all_have(quote) => {
                self.doubled.get_or_insert(number);
                return Some(quote);
            }
            _ => {}
        }
        self.unmarked.get_or_insert(number);
        if LIKELY_ESCAPES.into_iter().any(|escape| escape != quote && all_have(escape)) {
            self.other_escape.get_or_insert(number);
        }
        None
    }
}

/// Whether a text starts with a letter or has three together, as no number, date or time from a database does.
fn has_word(text: &str) -> bool {
    text.trim_start().starts_with(char::is_alphabetic)
        || text.split(|character: char| !character.is_alphabetic()).any(|letters| letters.len() >= 3)
}
