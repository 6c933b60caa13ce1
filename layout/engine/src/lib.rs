//! Input to pages: reads a record stream and runs it through a printer file.
//!
//! The engine gets the clock and referenced files from its caller, so the same input always gives the same pages.

mod barcode;
mod buffers;
mod carriage;
mod convert;
mod error;
mod finish;
mod foreign;
mod form;
mod job;
mod json;
mod layout;
pub mod limits;
mod paper;
mod place;
mod plan;
mod printer;
mod record;
mod report;
mod sample;
mod settings;
mod state;
mod table;
mod warnings;

pub use convert::convert;
pub use error::Error;
pub use foreign::Finished;
pub use form::Form;
pub use job::{Job, Summary};
pub use printer::{Position, Printer, print};
pub use report::{Draft, Plan, draft_plan, list, report};
pub use sample::sample;
pub use settings::read_toml;
pub use table::{DateOrder, DecimalMark, Delimiter, TableOptions};
pub(crate) use warnings::Warnings;
