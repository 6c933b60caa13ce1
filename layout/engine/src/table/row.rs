//! A row of cells, all kept as text in one buffer.

use greenbar_dds::DataType;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::limits::{GAPS_A_CELL, RECORD_BYTES, TABLE_COLUMNS, TABLE_GAPS};

/// What a value is. Each type has one plain spelling, and an empty text is a missing value of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Type {
    /// With no trailing blanks.
    Text,
    /// `-1234.50`
    Number,
    /// `2026-12-21`
    Date,
    /// `09:30:00`
    Time,
    /// `2026-12-21T09:30:00.000000`
    Timestamp,
    /// `1` or `0`
    Truth,
}

impl Type {
    /// The type of a field's values.
    pub fn of(data_type: DataType) -> Type {
        match data_type {
            DataType::Date(..) => Type::Date,
            DataType::Time(..) => Type::Time,
            DataType::Timestamp => Type::Timestamp,
            _ if data_type.is_numeric() => Type::Number,
            _ => Type::Text,
        }
    }

    /// As in "it is not a date".
    pub fn noun(self) -> &'static str {
        match self {
            Type::Text => "text",
            Type::Number => "a number",
            Type::Date => "a date",
            Type::Time => "a time",
            Type::Timestamp => "a timestamp",
            Type::Truth => "a condition",
        }
    }
}

/// How to take a cell's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    /// A value in its type's plain spelling. Text may still spell a number or a date, as a person would.
    Value(Type),
    /// What is wrong with the cell. That matters only if its column is used.
    Fault,
}

impl Kind {
    pub const TEXT: Kind = Kind::Value(Type::Text);
}

/// One row. Cells past its last are empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Row {
    /// Its place in the input, from 1, as the user would count.
    pub number: u64,
    text: String,
    /// Where each cell ends in `text`.
    cells: Vec<(usize, Kind)>,
}

impl Row {
    /// Empties the row, to be filled as another.
    pub fn start(&mut self, number: u64) {
        self.number = number;
        self.text.clear();
        self.cells.clear();
    }

    pub fn push(&mut self, kind: Kind, text: &str) {
        self.text.push_str(text);
        self.cells.push((self.text.len(), kind));
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The bytes of text in all cells.
    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// Refuses a row that is past a limit. Its length is that which it would have in CSV, quotes aside.
    pub fn check(&self) -> Result<(), Error> {
        if self.len() > TABLE_COLUMNS {
            Err(Error::too_many_columns())
        } else if self.size() + self.len().saturating_sub(1) > RECORD_BYTES {
            Err(Error::long_row(self.number, ""))
        } else {
            Ok(())
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim_start().is_empty()
    }

    pub fn text(&self, index: usize) -> &str {
        let start = index.checked_sub(1).and_then(|before| self.cells.get(before)).map_or(0, |&(end, _)| end);
        self.cells.get(index).map_or("", |&(end, _)| &self.text[start..end])
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.cells.get(index).map_or(Kind::TEXT, |&(_, kind)| kind)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.text(index))
    }

    /// The number of cells that are not blank.
    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.trim_start().is_empty()).count()
    }
}

/// Counts the cells that a form leaves out, since a few bytes can put a cell thousands of columns along.
#[derive(Default)]
pub(super) struct Gaps {
    cells: u64,
    gaps: u64,
}

impl Gaps {
    /// Fills a row with empty cells, so that its next is in `column`.
    pub fn fill(&mut self, row: &mut Row, column: usize) -> Result<(), Error> {
        self.cells += 1;
        self.count(column.saturating_sub(row.len()), row.number)?;
        (row.len()..column).for_each(|_| row.push(Kind::TEXT, ""));
        Ok(())
    }

    /// Counts cells that the row of this number has and the input has not.
    pub fn count(&mut self, gaps: usize, number: u64) -> Result<(), Error> {
        self.gaps += gaps as u64;
        if self.gaps > TABLE_GAPS + GAPS_A_CELL * self.cells {
            return Err(Error::Limit(format!(
                "by row {number} the data is past the limit of {TABLE_GAPS} empty cells, and {GAPS_A_CELL} for each that \
                 has a value: remove the columns that are not needed, or save it as CSV"
            )));
        }
        Ok(())
    }
}
