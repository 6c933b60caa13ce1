//! Bounds on what input may ask of the engine. The bounds on pages are in [`greenbar_page::limits`].

/// Bytes in one record or line of input.
pub const RECORD_BYTES: usize = 1 << 20;

/// Different warnings that one job keeps.
pub const WARNINGS: usize = 100;

/// Fields that one job may keep without printing them.
pub const KEPT_FIELDS: usize = 64;

/// Bytes of images and fonts that one page may use, and that a job holds between pages.
pub const RESOURCE_BYTES: usize = 256 << 20;
