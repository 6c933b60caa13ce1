//! Recognising how delimited text is written, from its first rows.

use std::io;

use greenbar_message::{Code, Message, OptionName};

use super::reader::{DelimitedRows, QuotingSeen};
use super::{EncodedCharacter, without_declaration};
use crate::field_order::FieldList;
use crate::header::{self, SEARCHED_ROWS};
use crate::limits::TABLE_COLUMNS;
use crate::{Row, StringDelimiter, StringEscape, TableOptions, TableRequest};

/// The usual delimiters. Of two that fit a header equally well, the earlier is taken.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// Signs that stand inside numbers, dates and names too often to be taken for a delimiter.
const UNLIKELY_DELIMITERS: &str = "\"'.-/+_()[]&*$%=";
/// How many other signs of the first line are tried as the delimiter.
const MOST_OTHER_DELIMITERS: usize = 8;
/// What STRDLM may have been instead of a quote.
const OTHER_QUOTES: [char; 10] = ['\'', '`', '~', '^', '|', '#', '%', '$', '@', '!'];

/// How delimited text is written.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(super) delimiter: char,
    /// What stands around text.
    pub(super) quote: Option<char>,
    pub(super) escape: StringEscape,
    /// The cells in a row of data, if that is known.
    pub(super) width: Option<usize>,
    /// The number of the first row that may be data.
    pub(super) first_data_row: u64,
}

impl Dialect {
    pub(super) fn escape_character(&self) -> Option<char> {
        match self.escape {
            StringEscape::Double => self.quote,
            StringEscape::None => None,
            StringEscape::Character(escape) => Some(escape),
        }
    }

    /// The warning for a string delimiter that was guessed and is unusual.
    pub(super) fn doubt(&self, options: &TableOptions) -> Option<Message> {
        let quote = self.quote.filter(|quote| options.string_delimiter.is_none() && !matches!(quote, '"' | '\''))?;
        let words = format!("the {quote} around each text was left out; to be sure, give ");
        Some(Message::new(Code::Guessed, words).then_option(OptionName::STRING_DELIMITER))
    }
}

/// The first rows of a text, as one dialect divides them.
pub(crate) struct DialectSample {
    pub dialect: Dialect,
    /// The rows that are not left out.
    pub rows: Vec<Row>,
    seen: QuotingSeen,
    /// A row has more cells than a table may have.
    is_too_wide: bool,
    /// The expected names in the header.
    names: usize,
    lacks_header: bool,
}

impl DialectSample {
    /// The dialect that fits best. `of_form` is the delimiter that the name of the form implies.
    pub fn best(head: &[u8], of_form: Option<char>, request: &TableRequest<'_>) -> DialectSample {
        let (declared, head) = without_declaration(head);
        let with = |delimiter: char| DialectSample::with_delimiter(head, delimiter, request);
        if let Some(delimiter) = request.options.delimiter.map(|delimiter| delimiter.0).or(of_form).or(declared) {
            return with(delimiter);
        }
        let mut best = with(DELIMITERS[0]);
        for sample in DELIMITERS[1..].iter().copied().map(with) {
            // With no header, a comma in every row may as well be a decimal comma, so another sign that fits is taken.
            let wins_tie = sample.lacks_header && sample.is_regular() && best.dialect.delimiter == ',';
            if sample.score() > best.score() || (wins_tie && sample.score() == best.score()) {
                best = sample;
            }
        }
        if best.fitting_rows() > 0 || best.is_too_wide {
            return best;
        }
        let is_clear = |sample: &DialectSample| sample.names > 1 || (sample.lacks_header && sample.is_regular());
        other_delimiters(head).into_iter().map(with).find(is_clear).unwrap_or(best)
    }

    /// Whether there are several columns, and every row has a cell for each.
    pub fn is_regular(&self) -> bool {
        !self.rows.is_empty() && self.fitting_rows() == self.rows.len()
    }

    /// Whether most rows have as many cells as the first, and that is several, be it the right number or not.
    pub fn is_divided(&self) -> bool {
        let width = self.rows.first().map_or(0, Row::len);
        width > 1 && 2 * self.rows.iter().filter(|row| row.len() == width).count() > self.rows.len()
    }

    /// Whether its header has a name that is expected.
    pub fn has_names(&self) -> bool {
        self.names > 0
    }

    /// Whether a text starts with this dialect's quote.
    pub fn starts_with_quote(&self, text: &[u8]) -> bool {
        self.dialect.quote.is_some_and(|quote| text.starts_with(EncodedCharacter::of(quote).bytes()))
    }

    /// Whether some cell has quotes around it, and no quote stands anywhere else.
    pub fn is_quoted(&self) -> bool {
        self.seen.quoted_cell.is_some() && self.seen.oddity.is_none()
    }

    /// The best has the most expected names in its header, and then the most rows as wide as they should be.
    fn score(&self) -> (bool, usize, usize, bool, usize) {
        let first_width = self.rows.first().map(Row::len).filter(|_| self.lacks_header);
        let width = first_width.or(self.dialect.width).unwrap_or(0);
        // A delimiter that gives too many cells wins, so that the real reading refuses the row and names the limit.
        (self.is_too_wide, self.names, self.fitting_rows(), self.lacks_header && self.is_quoted(), width)
    }

    /// The rows that have the right number of cells, if that is more than one. A header is among them.
    fn fitting_rows(&self) -> usize {
        let rows = self.rows.iter().filter(|row| row.number + 1 >= self.dialect.first_data_row);
        rows.filter(|row| row.len() > 1 && Some(row.len()) == self.dialect.width).count()
    }

    fn with_delimiter(head: &[u8], delimiter: char, request: &TableRequest<'_>) -> DialectSample {
        let with = |quote: Option<char>| DialectSample::with_quote(head, delimiter, quote, request);
        if let Some(StringDelimiter(quote)) = request.options.string_delimiter {
            return with(quote);
        }
        let usual = with(Some('"'));
        if usual.is_quoted() {
            return usual;
        }
        // Another character is taken only if it stands around every text, as it does in an export.
        let starts_a_cell = |quote: &char| usual.rows.iter().flat_map(Row::texts).any(|text| text.starts_with(*quote));
        let mut others = OTHER_QUOTES.into_iter().filter(starts_a_cell).map(|quote| with(Some(quote)));
        let is_export = |sample: &DialectSample| {
            sample.is_quoted() && sample.seen.bare_word.is_none() && sample.rows.len() >= usual.rows.len().min(2)
        };
        // Nor may it spoil rows that are sound without it, as `'t Hart` in one and `Jones'` in the next would.
        let keeps_rows = |sample: &DialectSample| {
            !usual.has_even_lines() || (sample.has_even_lines() && sample.rows.len() >= usual.rows.len())
        };
        others.find(|sample| is_export(sample) && keeps_rows(sample)).unwrap_or(usual)
    }

    /// Whether all rows have the same number of cells, and no cell has a line end in it.
    fn has_even_lines(&self) -> bool {
        let width = self.rows.first().map_or(0, Row::len);
        self.rows.iter().all(|row| row.len() == width && !row.texts().any(|text| text.contains(['\r', '\n'])))
    }

    fn with_quote(head: &[u8], delimiter: char, quote: Option<char>, request: &TableRequest<'_>) -> DialectSample {
        let escape = request.options.string_escape.unwrap_or(StringEscape::Double);
        let mut dialect = Dialect { delimiter, quote, escape, width: None, first_data_row: 1 };
        let first = DialectSample::read(head, dialect, request);
        let lacks_header = header::is_missing(&first.rows, request);
        let header = header::best(&first.rows, request).filter(|_| !lacks_header);
        if let Some((index, _)) = header {
            dialect.width = Some(first.rows[index].len());
            dialect.first_data_row = first.rows[index].number + 1;
        } else if !request.options.columns.is_empty() {
            dialect.width = Some(request.options.columns.len());
        } else if let Some(row) = first.rows.first() {
            dialect.width = Some(FieldList::for_width(request, row.len()).map_or(row.len(), |list| list.fields.len()));
        }
        // Now that the width is known, rows with inner quotes may divide otherwise.
        let has_quotes = first.seen.quoted_cell.or(first.seen.oddity).is_some();
        let sample = if has_quotes { DialectSample::read(head, dialect, request) } else { first };
        if sample.seen.backslash.is_some() && sample.seen.doubled.is_none() {
            dialect.escape = StringEscape::Character('\\');
        }
        DialectSample { dialect, names: header.map_or(0, |(_, (names, _))| names), lacks_header, ..sample }
    }

    /// Reads rows up to the first that fails, which the real reading will refuse if it is not just cut off.
    fn read(head: &[u8], dialect: Dialect, request: &TableRequest<'_>) -> DialectSample {
        let mut reader = DelimitedRows::new(head, io::empty(), dialect, request.options);
        let mut rows = Vec::new();
        let mut row = Row::default();
        while rows.len() < SEARCHED_ROWS && reader.next(&mut row).unwrap_or(false) {
            rows.extend((!header::is_left_out(&row, request)).then(|| row.clone()));
        }
        let is_too_wide = row.len() > TABLE_COLUMNS;
        DialectSample { dialect, rows, seen: reader.seen, is_too_wide, names: 0, lacks_header: false }
    }
}

/// The signs in the first line that FLDDLM may have been.
fn other_delimiters(head: &[u8]) -> Vec<char> {
    let text = String::from_utf8_lossy(head);
    let line = text.trim_start().split(['\r', '\n']).next().unwrap_or_default();
    let mut signs = Vec::new();
    for sign in line.chars().filter(|&sign| !sign.is_alphanumeric() && !sign.is_whitespace()) {
        if !signs.contains(&sign) && !DELIMITERS.contains(&sign) && !UNLIKELY_DELIMITERS.contains(sign) {
            signs.push(sign);
        }
        if signs.len() == MOST_OTHER_DELIMITERS {
            break;
        }
    }
    signs
}
