//! CSV, TSV and their like.

use std::io::{BufRead, BufReader, Read};

use csv_core::{ReadFieldResult, ReaderBuilder};
use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_message::{Code, Message, OptionName};

use crate::header::{self, HeaderFinder, SEARCHED_ROWS};
use crate::limits::long_row;
use crate::{CellKind, Row, TableBuilder, TableRequest, limits, trimmed};

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Reads UTF-8 text that starts with `head` and goes on in `rest`.
pub(crate) fn read(
    head: &[u8],
    rest: impl Read,
    delimiter: Option<u8>,
    builder: &mut TableBuilder<'_>,
) -> Result<(), Error> {
    // A first line such as `sep=;` is Excel's way to name the delimiter. The line end stays, so that rows keep their
    // numbers.
    let (declared, head) = match head {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, b'\r' | b'\n', ..] => (Some(*delimiter), &head[5..]),
        _ => (None, head),
    };
    let request = builder.request;
    let delimiter = delimiter.or(declared).unwrap_or_else(|| likeliest_delimiter(head, request));
    builder.columns.has_semicolons = delimiter == b';';
    let mut rows = DelimitedRows::new(BufReader::with_capacity(64 << 10, head.chain(rest)), delimiter, request);
    let mut sheet = HeaderFinder::new(builder, true);
    let mut row = Row::default();
    while rows.next(&mut row)? {
        sheet.push(&row)?;
    }
    sheet.finish()
}

/// The delimiter that gives the best header, and then the most rows as wide as that header.
fn likeliest_delimiter(head: &[u8], request: &TableRequest<'_>) -> u8 {
    let score = |delimiter: &u8| {
        let mut rows = DelimitedRows::new(head, *delimiter, request);
        let mut sample = Vec::new();
        let mut row = Row::default();
        while sample.len() < SEARCHED_ROWS && rows.next(&mut row).unwrap_or(false) {
            sample.extend((!header::is_left_out(&row, request)).then(|| row.clone()));
        }
        if row.len() > limits::TABLE_COLUMNS {
            // This delimiter is chosen so that the real reading refuses the row, with a message that names the limit.
            return Some((usize::MAX, 0, 0));
        }
        let (index, (expected, _)) = header::best(&sample, request)?;
        let width = sample[index].len();
        Some((expected, sample[index..].iter().filter(|row| row.len() == width && width > 1).count(), width))
    };
    DELIMITERS.into_iter().rev().max_by_key(score).unwrap_or(b',')
}

struct DelimitedRows<R> {
    input: R,
    parser: csv_core::Reader,
    delimiter: u8,
    keep_blanks: bool,
    /// The line ends passed so far, those within quotes aside.
    ended: u64,
    after_return: bool,
    /// A cell as it was written, and without its quotes.
    raw: Vec<u8>,
    cell: Vec<u8>,
}

impl<R: BufRead> DelimitedRows<R> {
    fn new(input: R, delimiter: u8, request: &TableRequest<'_>) -> Self {
        let parser = ReaderBuilder::new().delimiter(delimiter).build();
        let keep_blanks = request.options.keep_blanks;
        DelimitedRows {
            input,
            parser,
            delimiter,
            keep_blanks,
            ended: 0,
            after_return: false,
            raw: Vec::new(),
            cell: Vec::new(),
        }
    }

    fn next(&mut self, row: &mut Row) -> Result<bool, Error> {
        if !self.skip_line_ends()? {
            return Ok(false);
        }
        row.start(self.ended + 1);
        loop {
            let is_last = self.read_cell(row.number, row.size())?;
            self.push_cell(row)?;
            row.check()?;
            if is_last {
                self.ended += 1;
                return Ok(true);
            }
        }
    }

    /// Passes empty lines, counting them. Gives false at the end of the input.
    fn skip_line_ends(&mut self) -> Result<bool, Error> {
        while let Some(&byte) = self.input.fill_buf().map_err(Error::reading)?.first() {
            if !matches!(byte, b'\r' | b'\n') {
                return Ok(true);
            }
            self.ended += u64::from(byte == b'\r' || !self.after_return);
            self.after_return = byte == b'\r';
            self.input.consume(1);
        }
        Ok(false)
    }

    /// Fills `raw` and `cell`, and tells whether the cell ends its row.
    fn read_cell(&mut self, number: u64, row_size: usize) -> Result<bool, Error> {
        self.raw.clear();
        self.cell.clear();
        // The parser takes a quote as one only at the very start of a cell, so it does not see the blanks before.
        let mut padding = 0;
        let mut piece = [0; 256];
        loop {
            let input = self.input.fill_buf().map_err(Error::reading)?;
            if row_size + self.raw.len() + padding > RECORD_BYTES {
                return Err(long_row(number, ": look for a quote that is not closed"));
            }
            match input.first() {
                Some(b' ') if self.raw.is_empty() && self.delimiter != b' ' => {
                    padding += 1;
                    self.input.consume(1);
                    continue;
                }
                // The parser would pass over a line that has only blanks.
                Some(&end @ (b'\r' | b'\n')) if self.raw.is_empty() => {
                    self.after_return = end == b'\r';
                    self.input.consume(1);
                    self.parser.reset();
                    return Ok(true);
                }
                _ => {}
            }
            if self.raw.is_empty() && self.keep_blanks && input.first() != Some(&b'"') {
                self.cell.resize(padding, b' ');
            }
            let (result, read, written) = self.parser.read_field(input, &mut piece);
            self.raw.extend_from_slice(&input[..read]);
            self.cell.extend_from_slice(&piece[..written]);
            self.input.consume(read);
            match result {
                ReadFieldResult::InputEmpty | ReadFieldResult::OutputFull => {}
                ReadFieldResult::End => return Ok(true),
                ReadFieldResult::Field { record_end } => {
                    self.after_return = read > 0 && self.raw.pop() == Some(b'\r');
                    return Ok(record_end);
                }
            }
        }
    }

    fn push_cell(&mut self, row: &mut Row) -> Result<(), Error> {
        let raw = self.raw.trim_ascii_end();
        let quotes = || raw.iter().filter(|&&byte| byte == b'"').count();
        let is_broken = raw.starts_with(b"\"") && !(raw.ends_with(b"\"") && quotes() % 2 == 0);
        if is_broken && (quotes() == 1 || raw.contains(&b'\n') || raw.contains(&b'\r')) {
            return Err(Error::refused(Code::InvalidInput, format!(
                "row {}, cell {} has a quote that is not closed: close it, or double a quote that is part of the text",
                row.number,
                row.len() + 1)).at(row.number, None));
        }
        // A cell such as `"Big" Joe` was not meant as quoted, so it keeps its quotes. `="007"` is how Excel is told to
        // keep leading zeros.
        let cell = if is_broken { raw } else { &self.cell };
        let cell = cell.strip_prefix(b"=\"").and_then(|rest| rest.strip_suffix(b"\"")).unwrap_or(cell);
        let text = str::from_utf8(cell).map_err(|_| {
            let words = format!("row {} is not valid UTF-8: correct it, or name the encoding with ", row.number);
            Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::ENCODING))
                .at(row.number, None)
        })?;
        match trimmed(text, self.keep_blanks) {
            text if text.contains('\r') => row.push(CellKind::TEXT, &text.replace("\r\n", "\n")),
            text => row.push(CellKind::TEXT, text),
        }
        Ok(())
    }
}
