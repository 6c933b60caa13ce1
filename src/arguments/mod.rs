//! Options that several commands share, and what they resolve to.

mod attributes;
mod job;
mod paths;
mod source;
mod table;

pub use attributes::AttributeArguments;
pub use job::{JobArguments, now};
pub use paths::{is_database_source, is_printer_source, named_file, table_form};
pub use source::SourceArguments;
pub use table::TableArguments;
