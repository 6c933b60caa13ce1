//! Typed rows, from whatever holds them: delimited text, workbooks, JSON and the records of a physical file.
//!
//! Every table comes from a [`RowSource`], and is read twice. The first pass puts its rows aside and surveys each column,
//! since one `1.234,50` in the last row is what says how to read the `1.234` in the first. The second pass gives the rows
//! to whoever asked.

pub mod binary;
mod builder;
mod columns;
pub mod date;
mod delimited;
mod file;
mod header;
mod json;
pub mod limits;
pub mod number;
mod options;
mod physical;
mod rationed;
mod reading;
mod row;
mod sort;
mod spool;
mod survey;
mod table;
mod view;
mod workbook;

pub use builder::Builder;
pub use columns::{Column, Columns, loose};
pub use file::RowFile;
pub use options::{DateOrder, DecimalMark, Delimiter, TableOptions};
pub use reading::Reading;
use row::{Gaps, trimmed};
pub use row::{Kind, Row, Type};
pub use sort::{Sorter, push_key};
pub use table::{Request, RowSource, Rows, Table};
pub use view::only_format;
