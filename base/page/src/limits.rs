//! Bounds on pages, set well above real use.

/// Runs, graphics and marks on one page.
pub const PAGE_ITEMS: usize = 200_000;

/// Bytes of text on one page.
pub const PAGE_TEXT_BYTES: usize = 16 << 20;

/// Bytes of all the copies that are made of one page, when splitting gives one to each value on it.
pub(crate) const SHARED_PAGE_BYTES: usize = 256 << 20;

/// Pages in one file.
pub const FILE_PAGES: u64 = 5_000_000;

/// Bytes that one stored chunk may unpack to.
pub(crate) const CHUNK_BYTES: usize = 128 << 20;

/// The highest line and column at which a run or a grid rule may start.
pub const GRID_CELLS: u16 = 4_096;
