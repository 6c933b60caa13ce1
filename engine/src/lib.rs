//! Input to pages: reads a record stream and runs it through a printer file.
//!
//! The engine gets the clock and referenced files from its caller, so the same input always gives the same pages.

#![allow(dead_code)]

mod barcode;
mod carriage;
mod error;
mod finish;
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
mod sample;
mod state;
mod warnings;

pub use error::Error;
pub use form::Form;
pub use job::{Job, Summary};
pub use printer::{Position, Printer, print};
pub use sample::sample;
pub(crate) use warnings::Warnings;
