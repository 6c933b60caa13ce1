//! Output that is already laid out, made into pages.

mod damaged_input;
mod limits;
mod lines;
mod scs;
