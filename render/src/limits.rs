//! Bounds on documents, set well above real use.

/// Pixels in an image that a page uses. An A3 sheet scanned at 600 dots an inch has 70 million.
pub(crate) const IMAGE_PIXELS: u64 = 100_000_000;

/// Bytes that an image may unpack to.
pub(crate) const IMAGE_BYTES: u64 = 4 * IMAGE_PIXELS;

/// Bytes that the streams of a PDF form may unpack to. A Letter sheet scanned in colour at 600 dots an inch has
/// 101 million.
pub(crate) const FORM_BYTES: u64 = 256 << 20;

/// Paths, runs of text and images that a PDF form may draw.
pub(crate) const FORM_MARKS: u64 = 500_000;

/// Pixels in a PNG that is written, and dots of a picture in PCL. An A4 sheet at 600 dots an inch has 35 million.
pub(crate) const DRAWN_PIXELS: u64 = 50_000_000;

/// Dots that are drawn for one side of a PNG or of PCL, counting those that cover others and those of each picture's
/// file. It bounds the time that a side takes.
pub(crate) const SIDE_DOTS: u64 = 10 * DRAWN_PIXELS;

/// Bytes that the marks of one side take in PDF, PCL or SVG, before any compression. They wait in memory.
pub(crate) const SIDE_BYTES: usize = 128 << 20;

/// Record formats in a workbook. Each keeps a temporary file open.
pub(crate) const WORKBOOK_FORMATS: usize = 256;

/// Bytes in a PDF. Its cross-reference table has ten digits for an offset.
pub(crate) const PDF_BYTES: u64 = 9_999_999_999;

/// Objects in a PDF, which are two for each page. Readers need take no more.
pub(crate) const PDF_OBJECTS: usize = 8_388_607;

/// Fonts in a PDF/A, and pictures on one of its pages. It allows no more entries in a dictionary.
pub(crate) const ARCHIVAL_ENTRIES: usize = 4_095;

/// The longer side of a sheet, and of a page in a PDF, which allows no more.
pub(crate) const PAPER_INCHES: i32 = 200;

/// Dots along the longer side of a glyph in PCL, at 600 an inch.
pub(crate) const PCL_GLYPH_DOTS: u32 = 8_192;

/// Warnings that one document reports.
pub(crate) const WARNINGS: usize = 50;
