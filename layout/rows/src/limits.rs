//! Bounds on tables and workbooks.

use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;

/// Columns in a table, which is as many as a workbook can have.
pub(crate) const TABLE_COLUMNS: usize = 16_384;

/// Bytes in a row of text as it is written, with its quotes and the blanks that pad its cells.
pub(crate) const WRITTEN_ROW_BYTES: usize = 4 * RECORD_BYTES;

/// Characters of a column's name that count.
pub(crate) const COLUMN_NAME_CHARACTERS: usize = 256;

/// Bytes that a workbook may unpack to.
pub(crate) const WORKBOOK_BYTES: u64 = 1 << 30;

/// Bytes of a workbook that are held in memory, which is nearly all its table of strings.
pub(crate) const WORKBOOK_STRINGS_BYTES: u64 = 64 << 20;

/// Bytes of an xls workbook, which is held in memory.
pub(crate) const XLS_BYTES: u64 = 64 << 20;

/// Cells that a sheet of an ods workbook may repeat, instead of writing them out.
pub(crate) const REPEATED_CELLS: u64 = 10_000_000;

/// Bytes in the list of a workbook's parts.
pub(crate) const WORKBOOK_DIRECTORY_BYTES: u64 = 8 << 20;

/// Levels of elements in a part of a workbook.
pub(crate) const WORKBOOK_DEPTH: usize = 64;

/// Cells that a workbook or JSON may leave out, beyond [`GAPS_A_CELL`] for each that it has.
pub(crate) const TABLE_GAPS: u64 = 10_000_000;

/// Cells that a workbook or JSON may leave out for each that it has.
pub(crate) const GAPS_A_CELL: u64 = 32;

/// The refusal of a row that is too long. `hint` is empty, or starts with its own punctuation.
pub fn long_row(number: u64, hint: &str) -> Error {
    Error::limit(format!("row {number} is longer than the limit of {RECORD_BYTES} bytes{hint}")).at(number, None)
}

pub(crate) fn too_many_columns() -> Error {
    Error::limit(format!("the data has more than the limit of {TABLE_COLUMNS} columns"))
}
