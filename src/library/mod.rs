//! The library's types. The other folders here belong to the command.

mod error;
mod files;
mod printer_file;
mod run;

pub use error::Error;
pub use printer_file::{Printed, PrinterFile};
pub use run::Run;
