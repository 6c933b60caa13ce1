//! Bounds on what laid-out output may ask for.

/// Bytes of all that is struck on one overprinted line. Merging the strikes takes a hundred times as many.
pub(crate) const OVERPRINTED_BYTES: usize = 32 << 10;

/// Cells that an SCS stream may rule, beyond [`RULED_CELLS_A_BYTE`] for each of its bytes.
pub(crate) const RULED_CELLS: u64 = 1_000_000;

/// Cells that an SCS stream may rule for each of its bytes.
pub(crate) const RULED_CELLS_A_BYTE: u64 = 16;
