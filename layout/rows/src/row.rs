//! A row of cells, all kept as text in one buffer.

use greenbar_dds::DataType;
use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use greenbar_message::{Code, Message, OptionName};
use serde::{Deserialize, Serialize};

use crate::limits::{GAPS_A_CELL, TABLE_COLUMNS, TABLE_GAPS, long_row, too_many_columns};

/// What a value is. Each type has one plain spelling, and an empty text is a missing value of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueType {
    /// With no trailing blanks.
    Text,
    /// `-1234.50`
    Number,
    /// `2026-12-21`
    Date,
    /// `09:30:00`
    Time,
    /// `2026-12-21T09:30:00.000000`, with up to six more decimals if they are not zero
    Timestamp,
    /// `1` or `0`
    Truth,
}

impl ValueType {
    /// The type of a field's values.
    #[inline]
    pub fn of(data_type: DataType) -> ValueType {
        match data_type {
            DataType::Date(..) => ValueType::Date,
            DataType::Time(..) => ValueType::Time,
            DataType::Timestamp => ValueType::Timestamp,
            _ if data_type.is_numeric() => ValueType::Number,
            _ => ValueType::Text,
        }
    }

    /// What a message calls a value of this type, such as "a date".
    pub fn noun(self) -> &'static str {
        match self {
            ValueType::Text => "text",
            ValueType::Number => "a number",
            ValueType::Date => "a date",
            ValueType::Time => "a time",
            ValueType::Timestamp => "a timestamp",
            ValueType::Truth => "a condition",
        }
    }
}

/// How to take a cell's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CellKind {
    /// A value in its type's plain spelling. Text may still spell a number or a date, as a person would.
    Value(ValueType),
    /// The text says what is wrong with the cell, which is reported only if its column is used.
    Fault,
    /// A fault that another encoding may mend. Its text is to be followed by the option that names the encoding.
    EncodingFault,
}

impl CellKind {
    /// Text, which is what a source gives for a cell whose type it does not know.
    pub const TEXT: CellKind = CellKind::Value(ValueType::Text);

    pub(crate) fn is_fault(self) -> bool {
        !matches!(self, CellKind::Value(_))
    }

    /// The message for a cell of this kind that has this text, if the cell is a fault.
    pub(crate) fn fault(self, text: &str) -> Message {
        let message = Message::new(Code::InvalidInput, text);
        if self == CellKind::EncodingFault { message.then_option(OptionName::ENCODING) } else { message }
    }
}

/// One row. Cells past its last are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// Its place in the input, from 1, as the user would count.
    pub number: u64,
    text: String,
    /// Where each cell ends in `text`.
    cells: Vec<(usize, CellKind)>,
    /// The numbers and dates that a workbook shows otherwise than in their plain spelling, by the index of their cell.
    shown: Vec<(usize, String)>,
}

impl Row {
    /// Empties the row, to be filled as another.
    #[inline]
    pub fn start(&mut self, number: u64) {
        self.number = number;
        self.text.clear();
        self.cells.clear();
        self.shown.clear();
    }

    /// Adds a cell.
    #[inline]
    pub fn push(&mut self, kind: CellKind, text: &str) {
        self.text.push_str(text);
        self.cells.push((self.text.len(), kind));
    }

    /// Adds a cell of another row.
    pub(crate) fn push_copy(&mut self, other: &Row, index: usize) {
        self.push(other.kind(index), other.text(index));
        other.shown(index).into_iter().for_each(|shown| self.show_last_as(shown));
    }

    /// Says how a workbook shows the cell that was added last.
    pub(crate) fn show_last_as(&mut self, text: &str) {
        if let Some(last) = self.len().checked_sub(1).filter(|&last| self.text(last) != text) {
            self.shown.push((last, text.to_owned()));
        }
    }

    /// How a workbook shows a cell, if that is not its text.
    pub(crate) fn shown(&self, index: usize) -> Option<&str> {
        let found = self.shown.binary_search_by_key(&index, |(own, _)| *own).ok()?;
        Some(&self.shown[found].1)
    }

    /// The bytes of all that [`Row::shown`] gives.
    pub(crate) fn shown_size(&self) -> usize {
        self.shown.iter().map(|(_, text)| text.len()).sum()
    }

    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The bytes of text in all cells.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    /// Refuses a row that is past a limit. Its length is that which it would have in CSV, quotes aside.
    pub fn check(&self) -> Result<(), Error> {
        if self.len() > TABLE_COLUMNS {
            Err(too_many_columns().at(self.number, None))
        } else if self.size() + self.len().saturating_sub(1) > RECORD_BYTES {
            Err(long_row(self.number, ""))
        } else {
            Ok(())
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    /// A cell's text.
    #[inline]
    pub fn text(&self, index: usize) -> &str {
        let start = index.checked_sub(1).and_then(|before| self.cells.get(before)).map_or(0, |&(end, _)| end);
        self.cells.get(index).map_or("", |&(end, _)| &self.text[start..end])
    }

    #[inline]
    pub(crate) fn kind(&self, index: usize) -> CellKind {
        self.cells.get(index).map_or(CellKind::TEXT, |&(_, kind)| kind)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.text(index))
    }

    /// The number of cells that are not blank.
    pub(crate) fn filled(&self) -> usize {
        self.texts().filter(|text| !text.trim_start().is_empty()).count()
    }
}

/// Counts the cells that a form leaves out, since a few bytes can put a cell thousands of columns along.
#[derive(Default)]
pub(crate) struct GapCounter {
    cells: u64,
    gaps: u64,
}

impl GapCounter {
    /// Fills a row with empty cells, so that its next is in `column`.
    pub fn fill(&mut self, row: &mut Row, column: usize) -> Result<(), Error> {
        self.cells += 1;
        self.count(column.saturating_sub(row.len()), row.number)?;
        (row.len()..column).for_each(|_| row.push(CellKind::TEXT, ""));
        Ok(())
    }

    /// Counts empty cells that were added to a row, and refuses the input once there are too many.
    pub fn count(&mut self, gaps: usize, number: u64) -> Result<(), Error> {
        self.gaps += gaps as u64;
        if self.gaps > TABLE_GAPS + GAPS_A_CELL * self.cells {
            return Err(Error::limit(format!(
                "by row {number} the data is past the limit of {TABLE_GAPS} empty cells, and {GAPS_A_CELL} for each \
                 that has a value: remove the columns that are not needed, or save it as CSV"
            ))
            .at(number, None));
        }
        Ok(())
    }
}

/// A cell without the blanks and invisible characters around it, DOS's end of file among them.
pub(crate) fn trimmed(text: &str, keep_blanks: bool) -> &str {
    let is_invisible = |character: char| matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}' | '\0');
    text.trim_end_matches(|character: char| character.is_whitespace() || is_invisible(character))
        .trim_start_matches(|character: char| (character.is_whitespace() && !keep_blanks) || is_invisible(character))
}
