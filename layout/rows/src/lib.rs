//! Typed rows, from whatever holds them: delimited and fixed-width text, workbooks, JSON and the records of a physical file.
//!
//! Every table comes from a [`RowSource`], and is read twice. The first pass puts its rows aside and surveys each
//! column, since one `1.234,50` in the last row is what says how to read the `1.234` in the first. The second pass
//! gives the rows to whoever asked.

pub mod binary;
mod builder;
mod column_reader;
mod columns;
pub mod date;
mod delimited;
mod field_order;
mod file;
mod fixed;
mod header;
mod json;
mod limited_reader;
pub mod limits;
mod lookahead;
pub mod number;
mod options;
mod padded_lines;
mod physical;
mod recognise;
mod row;
mod scratch;
mod sort;
mod survey;
mod table;
mod view;
mod workbook;

pub use builder::TableBuilder;
pub use column_reader::ColumnReader;
pub use columns::{Column, Columns, loose_name};
pub use file::RowFile;
pub use options::{DateOrder, DecimalMark, Delimiter, StringDelimiter, StringEscape, TableOptions};
pub use row::{CellKind, Row, ValueType};
use row::{GapCounter, trimmed};
pub use sort::{RowSorter, push_key};
pub use table::{RowSource, Table, TableRequest, TableRows};
pub use view::only_format;
