//! Report plans run over rows.

mod damaged_input;
mod expressions;
mod limits;
mod reports;
