//! A plan bound to one printer file and one table, so that a row looks up no names.

use greenbar_input::InputUnit;
use greenbar_rows::{Reading, Type};

use crate::expression::Setting;

/// One record format at one point of the cycle.
pub(crate) struct Output {
    pub format: usize,
    pub values: Vec<Assignment>,
    /// The condition of each indicator that the format tests.
    pub indicators: Vec<(u8, Setting)>,
}

/// Where one field gets its value.
pub(crate) struct Assignment {
    pub slot: usize,
    pub value: Setting,
    /// It is a quotient, which is expected to have more decimals than its field.
    pub rounds: bool,
}

/// A value that rows are ordered or grouped by.
pub(crate) struct Key {
    pub value: Setting,
    pub kind: Type,
    pub descending: bool,
}

/// A level of control break.
pub(crate) struct Level {
    /// Its keys as the plan has them, for messages.
    pub name: String,
    pub keys: Vec<Key>,
    pub before: Vec<Output>,
    pub after: Vec<Output>,
    pub new_page: bool,
    pub repeat: bool,
}

/// Everything about a report that no row changes.
pub(crate) struct Program {
    /// How a row of the table becomes one of plain values.
    pub readings: Vec<Reading>,
    /// `where`, and how many of the readings it needs. A row that it leaves out is not read any further.
    pub filter: Option<(Setting, usize)>,
    /// The key of `split_by`, each value of which has a report of its own.
    pub part: Option<Key>,
    pub sort: Vec<Key>,
    pub heading: Vec<Output>,
    pub detail: Vec<Output>,
    pub footing: Vec<Output>,
    /// The levels of control break, the outermost first.
    pub levels: Vec<Level>,
    pub last: Vec<Output>,
    /// What messages call a row.
    pub unit: InputUnit,
}
