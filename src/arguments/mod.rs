//! Options that several commands share, and what they resolve to.

mod attributes;
mod job;
mod source;

pub use attributes::AttributeArguments;
pub use job::{JobArguments, now};
pub use source::SourceArguments;
