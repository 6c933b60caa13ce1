//! Output that is already laid out, made into pages.

mod damaged_input;
mod fonts;
mod limits;
mod lines;
mod recognising;
mod scs;
