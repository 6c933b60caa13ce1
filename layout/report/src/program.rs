//! A plan bound to one printer file and one table, so that a row looks up no names.

use greenbar_input::InputUnit;
use greenbar_rows::{ColumnReader, ValueType};

use crate::expression::NamedExpression;

/// One record format at one point of the cycle.
pub(crate) struct FormatWrite {
    pub format: usize,
    pub values: Vec<Assignment>,
    /// The condition of each indicator that the format tests.
    pub indicators: Vec<(u8, NamedExpression)>,
}

/// Where one field gets its value.
pub(crate) struct Assignment {
    pub slot: usize,
    pub value: NamedExpression,
    /// It is a quotient, which is expected to have more decimals than its field.
    pub rounds: bool,
    /// Whether its text is from EBCDIC, if it comes from a column with an encoding of its own.
    pub is_ebcdic: Option<bool>,
}

/// A value that rows are ordered or grouped by.
pub(crate) struct RowKey {
    pub value: NamedExpression,
    pub kind: ValueType,
    pub descending: bool,
}

/// A level of control break.
pub(crate) struct BreakLevel {
    /// Its keys as the plan has them, for messages.
    pub name: String,
    pub keys: Vec<RowKey>,
    pub before: Vec<FormatWrite>,
    pub after: Vec<FormatWrite>,
    pub new_page: bool,
    pub repeat: bool,
}

/// Everything about a report that no row changes.
pub(crate) struct ReportProgram {
    /// How a row of the table becomes one of plain values.
    pub readers: Vec<ColumnReader>,
    /// `where`, and how many of the readings it needs. A row that it leaves out is not read any further.
    pub filter: Option<(NamedExpression, usize)>,
    /// The key of `split_by`, each value of which has a report of its own.
    pub part: Option<RowKey>,
    pub sort: Vec<RowKey>,
    pub heading: Vec<FormatWrite>,
    pub detail: Vec<FormatWrite>,
    pub footing: Vec<FormatWrite>,
    /// The levels of control break, the outermost first.
    pub levels: Vec<BreakLevel>,
    pub last: Vec<FormatWrite>,
    /// What messages call a row.
    pub unit: InputUnit,
}
