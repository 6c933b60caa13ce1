//! Options that several commands share, and what they resolve to.

mod attributes;
mod job;
mod source;
mod table;

pub use attributes::AttributeArguments;
pub use job::{JobArguments, now};
pub use source::SourceArguments;
pub use table::TableArguments;
