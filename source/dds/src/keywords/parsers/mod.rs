//! The parsers that the table of keywords names, by subject. Each reads one keyword's parameters into an action.

pub(super) mod barcode;
pub(super) mod characters;
pub(super) mod color;
pub(super) mod fonts;
pub(super) mod graphics;
pub(super) mod marks;
pub(super) mod pictures;
pub(super) mod sheets;
pub(super) mod spacing;
pub(super) mod unicode;
