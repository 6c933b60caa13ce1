//! Finding the row that names the columns, and telling the rows of data from what else a sheet holds.

use std::collections::HashSet;

use greenbar_input::{Error, quoted};
use greenbar_message::{Code, Message, OptionName};

use crate::field_order::{FieldList, loose_names};
use crate::{CellKind, Row, TableBuilder, TableRequest, loose_name};

/// The header is among this many first rows that are not blank.
pub(crate) const SEARCHED_ROWS: usize = 40;

/// Whether a row is blank, or is above the header that the user has named.
pub(crate) fn is_left_out(row: &Row, request: &TableRequest<'_>) -> bool {
    // A header whose names are not used is left out too.
    let is_above_data = |header| row.number < header || (row.number == header && request.options.deny_header());
    row.is_blank() || request.options.header_row.is_some_and(is_above_data)
}

/// Whether none of the first rows names the columns. Unless the user says so, only a physical file can show that.
pub(crate) fn is_missing(rows: &[Row], request: &TableRequest<'_>) -> bool {
    let (Some(layout), Some(first), None) = (request.layout(), rows.first(), request.options.header_row) else {
        return request.options.deny_header();
    };
    let names: HashSet<String> = layout.fields.iter().flat_map(loose_names).collect();
    let count_names =
        |row: &Row| row.texts().map(loose_name).filter(|name| names.contains(name)).collect::<HashSet<_>>().len();
    let is_data = |row: &&Row| row.len() == layout.fields.len() && FieldList::of_layout(layout).has_typed_value(row);
    match rows.iter().filter(|row| !is_data(row)).map(count_names).max() {
        _ if request.options.deny_header() => true,
        None | Some(0) => true,
        // One value may be a field's name by chance.
        Some(1) => first.len() == layout.fields.len() && count_names(first) == 0,
        Some(_) => false,
    }
}

/// A first row that only some of its cells show to be a header, and that could as well be a row of the physical file.
struct DoubtfulHeader {
    is_likely: bool,
}

impl DoubtfulHeader {
    fn among(rows: &[Row], request: &TableRequest<'_>) -> Option<Self> {
        let layout = request.layout().filter(|_| request.options.header_row.is_none())?;
        let (0, _) = best(rows, request)? else { return None };
        let first = &rows[0];
        if first.len() != layout.fields.len() || FieldList::of_layout(layout).is_headed_by(first) {
            return None;
        }
        let names: HashSet<String> = layout.fields.iter().flat_map(loose_names).collect();
        let is_name = |name: &String| names.contains(name) || request.names.contains(name);
        let named = first.texts().map(loose_name).filter(is_name).count();
        (named < first.len()).then_some(Self { is_likely: 2 * named >= first.len() })
    }

    fn warning(&self, number: u64) -> Message {
        if self.is_likely {
            let words = format!(
                "row {number} was taken as the header, though not all its cells name a field; if it is data, give "
            );
            Message::new(Code::Guessed, words).then_option(OptionName::NO_HEADER)
        } else {
            let words =
                format!("row {number} was taken as data, though it has a field's name; if it is the header, give ");
            Message::new(Code::Guessed, words).then_option(OptionName::HEADER_ROW)
        }
    }
}

/// How much a row looks like the header: how many expected names it has, and then how many cells with letters.
pub(crate) type Likeness = (usize, usize);

/// The index of the row that is most like a header, with its likeness. Of equals, the first is taken.
pub(crate) fn best(rows: &[Row], request: &TableRequest<'_>) -> Option<(usize, Likeness)> {
    let likeness = |row: &Row| {
        let mut names: Vec<String> = row.texts().map(loose_name).filter(|name| request.names.contains(name)).collect();
        names.sort_unstable();
        names.dedup();
        let is_name = |text: &&str| text.contains(char::is_alphabetic);
        (names.len(), row.texts().filter(is_name).count())
    };
    let candidates =
        rows.iter().enumerate().filter(|(_, row)| request.options.header_row.is_none_or(|n| n == row.number));
    candidates.map(|(index, row)| (index, likeness(row))).rev().max_by_key(|&(_, likeness)| likeness)
}

/// The row that names the columns.
struct HeaderRow {
    row: Row,
    /// The number of cells up to the last that has a name.
    named: usize,
    /// The number of cells that have a name.
    filled: usize,
    /// What gave the names, as a message calls it, if no row did.
    source: Option<String>,
}

/// Takes all rows of a sheet, and hands those under the header to a builder.
pub(crate) struct HeaderFinder<'b, 'r> {
    builder: &'b mut TableBuilder<'r>,
    /// A row has exactly the cells that were written, as in CSV, so too many or too few is worth reporting.
    counts_cells: bool,
    header: Option<HeaderRow>,
    /// The first rows, which are held until the header has been found among them.
    waiting: Vec<Row>,
}

impl<'b, 'r> HeaderFinder<'b, 'r> {
    pub fn new(builder: &'b mut TableBuilder<'r>, counts_cells: bool) -> Self {
        HeaderFinder { builder, counts_cells, header: None, waiting: Vec::new() }
    }

    pub fn push(&mut self, row: &Row) -> Result<(), Error> {
        if is_left_out(row, self.builder.request) {
            return Ok(());
        }
        if self.header.is_some() {
            return self.push_data(row);
        }
        self.waiting.push(row.clone());
        if self.waiting.len() == SEARCHED_ROWS { self.settle() } else { Ok(()) }
    }

    pub fn finish(mut self) -> Result<(), Error> {
        if self.header.is_none() { self.settle() } else { Ok(()) }
    }

    fn settle(&mut self) -> Result<(), Error> {
        let rows = std::mem::take(&mut self.waiting);
        if is_missing(&rows, self.builder.request) {
            return self.settle_without_header(&rows);
        }
        if let Some(doubt) = DoubtfulHeader::among(&rows, self.builder.request) {
            self.builder.warnings.add(doubt.warning(rows[0].number));
            if !doubt.is_likely {
                return self.settle_without_header(&rows);
            }
        }
        let Some((index, _)) = best(&rows, self.builder.request) else {
            let Some(number) = self.builder.request.options.header_row else { return Ok(()) };
            let words = format!("row {number} is blank or past the end, so it cannot be the header");
            return Err(Error::refused(Code::InvalidOption, words).at(number, None));
        };
        let header = &rows[index];
        if let Some(above) = rows[..index].iter().find(|row| row.filled() >= header.filled().max(2)) {
            let words = format!(
                "row {} was taken as the header, and the rows above it were left out; if row {} is the header, give ",
                header.number, above.number
            );
            self.builder.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::HEADER_ROW));
        }
        self.start(header.clone(), None, &rows[index + 1..])
    }

    /// Names the columns as the user does, or else after the fields of a record format.
    fn settle_without_header(&mut self, mut rows: &[Row]) -> Result<(), Error> {
        let request = self.builder.request;
        let Some(width) = rows.iter().map(Row::len).max() else { return Ok(()) };
        let mut names = Row::default();
        if !request.options.columns.is_empty() {
            request.options.columns.iter().for_each(|name| names.push(CellKind::TEXT, name));
            return self.start(names, Some("the list of columns".to_owned()), rows);
        }
        let list = FieldList::for_width(request, width)?;
        list.fields.iter().for_each(|(name, _)| names.push(CellKind::TEXT, name));
        if !request.options.no_header && list.is_headed_by(&rows[0]) {
            let words = format!(
                "row {} was taken as a header, and the columns as the fields of {} in order; if they are not, name them \
                 with ",
                rows[0].number, list.format
            );
            self.builder.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::COLUMNS));
            rows = &rows[1..];
        }
        self.builder.columns.are_exported_fields = request.layout().is_some();
        self.start(names, Some(format!("record format {}", list.format)), rows)
    }

    /// Adds the columns, and the rows that have waited for them.
    fn start(&mut self, names: Row, source: Option<String>, rows: &[Row]) -> Result<(), Error> {
        for name in names.texts() {
            self.builder.add_column(name.trim(), None)?;
        }
        let named = (0..names.len()).rfind(|&index| !names.text(index).is_empty()).map_or(0, |last| last + 1);
        self.header = Some(HeaderRow { named, filled: names.filled(), row: names, source });
        rows.iter().try_for_each(|row| self.push_data(row))
    }

    fn push_data(&mut self, row: &Row) -> Result<(), Error> {
        let Some(HeaderRow { row: ref header, named, filled, ref source }) = self.header else { return Ok(()) };
        let number = row.number;
        let is_report = !self.builder.request.is_stream;
        let first = row.texts().find(|text| !text.is_empty()).unwrap_or_default();
        if let Some(source) = source {
            // With no names above them, only their number shows that the cells are in the right columns.
            let is_short = self.counts_cells && is_report && row.len() < named;
            if is_short || row.texts().skip(named).any(|text| !text.is_empty()) {
                return Err(wrong_width(row, named, source));
            }
        }
        let is_note = self.counts_cells && is_report && row.len() == 1 && named > 2;
        if is_note || (self.counts_cells && first.starts_with("# ") && row.len() != header.len()) {
            self.builder.warn_once("note", Code::LeftOut, || {
                format!("rows that are only a note were left out; the first is row {number}, {}", quoted(first))
            });
            return Ok(());
        }
        if source.is_none()
            && named > 1
            && row.len() >= named
            && (0..named).all(|index| row.text(index).trim_start() == header.text(index).trim_start())
        {
            self.builder.warn_once("header", Code::LeftOut, || {
                format!("rows that repeat the header were left out; the first is row {number}")
            });
            return Ok(());
        }
        if let Some(extra) = row.texts().skip(named).find(|text| !text.is_empty()).filter(|_| self.counts_cells) {
            let words = format!(
                "row {number} has more cells than the {named} that row {} names, such as {}: put quotes around a value \
                 that has the delimiter in it, or if inner quotes are not doubled give ",
                header.number,
                quoted(extra)
            );
            let message = Message::new(Code::InvalidInput, words).then_option(OptionName::STRING_ESCAPE).then(" none");
            return Err(Error::Refused(message).at(number, None));
        }
        if self.counts_cells && is_report && row.len() < named {
            self.builder.warn_once("short", Code::Guessed, || {
                format!("row {number} has only {} of the {named} cells; the rest were taken as blank", row.len())
            });
        }
        if is_report && is_total(first) && row.filled() < filled && !row.kind(0).is_fault() {
            self.builder.warn_once("total", Code::Guessed, || {
                let advice = "if it is a total, remove it or leave it out with `where`";
                format!("row {number} starts with {} and was read as data: {advice}", quoted(first))
            });
        }
        self.builder.push(row)
    }
}

/// The refusal of a row with no header that has too many or too few cells.
fn wrong_width(row: &Row, width: usize, source: &str) -> Error {
    let words = format!(
        "row {} has {} cells, but there is no header and {source} names {width}: if the columns are others, name them with ",
        row.number,
        row.len()
    );
    let message = Message::new(Code::InvalidInput, words).then_option(OptionName::COLUMNS);
    let message = message.then("; if the row is divided wrongly, give ").then_option(OptionName::DELIMITER).then(", ");
    let message = message.then_option(OptionName::STRING_DELIMITER).then(" or ").then_option(OptionName::STRING_ESCAPE);
    Error::Refused(message).at(row.number, None)
}

fn is_total(label: &str) -> bool {
    let label = label.trim().trim_end_matches(':');
    let words = ["total", "totals", "subtotal", "sum", "summe", "gesamt", "totale", "totaal", "合計"];
    label.rsplit(' ').next().is_some_and(|last| words.iter().any(|word| word.eq_ignore_ascii_case(last)))
}
