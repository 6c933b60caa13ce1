//! Bounds that hold for input of every form.

/// Bytes in one record or line of input.
pub const RECORD_BYTES: usize = 1 << 20;

/// Levels of arrays and objects in a record or a row of JSON, its own included.
pub const JSON_DEPTH: usize = 32;

/// Different warnings that one run keeps.
pub(crate) const WARNINGS: usize = 100;
