//! Bounds on a bar code's data, beyond those of its symbology.

/// Characters in Code 39, Code 93, Code 128 or Codabar, with a check character or a leading FNC1 that is added.
pub(crate) const BARCODE_CHARACTERS: usize = 80;
