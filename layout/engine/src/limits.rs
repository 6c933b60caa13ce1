//! Bounds on what input may ask of the engine. The bounds on pages are in [`greenbar_page::limits`].

/// Bytes in one record or line of input.
pub(crate) const RECORD_BYTES: usize = 1 << 20;

/// Levels of arrays and objects in a record or a row of JSON, its own included.
pub(crate) const JSON_DEPTH: usize = 32;

/// Rectangles on one page, which is what bar codes, boxes and DFNCHR's dots are made of.
pub(crate) const PAGE_RECTANGLES: usize = 2_000_000;

/// Bytes of all that is struck on one overprinted line. Merging the strikes takes a hundred times as many.
pub const OVERPRINTED_BYTES: usize = 32 << 10;

/// Different warnings that one job keeps.
pub(crate) const WARNINGS: usize = 100;

/// Fields that one job may keep without printing them.
pub(crate) const KEPT_FIELDS: usize = 64;

/// Bytes of images and fonts that one page may use, and that a job holds between pages.
pub(crate) const RESOURCE_BYTES: usize = 256 << 20;

/// Characters in Code 39, Code 93, Code 128 or Codabar, with a check character or a leading FNC1 that is added.
pub const BARCODE_CHARACTERS: usize = 80;

/// Columns in a table, which is as many as a workbook can have.
pub(crate) const TABLE_COLUMNS: usize = 16_384;

/// Characters of a column's name that count.
pub(crate) const COLUMN_NAME_CHARACTERS: usize = 256;

/// Bytes that a workbook may unpack to.
pub(crate) const WORKBOOK_BYTES: u64 = 1 << 30;

/// Bytes of a workbook that are held in memory, which is nearly all its table of strings.
pub(crate) const WORKBOOK_STRINGS_BYTES: u64 = 64 << 20;

/// Bytes in the list of a workbook's parts.
pub(crate) const WORKBOOK_DIRECTORY_BYTES: u64 = 8 << 20;

/// Levels of elements in a part of a workbook.
pub(crate) const WORKBOOK_DEPTH: usize = 64;

/// Cells that a workbook or JSON may leave out, beyond [`GAPS_A_CELL`] for each that it has.
pub(crate) const TABLE_GAPS: u64 = 10_000_000;

/// Cells that a workbook or JSON may leave out for each that it has.
pub(crate) const GAPS_A_CELL: u64 = 32;

/// Pages that input may leave blank by spacing alone, beyond one for each other page.
pub(crate) const SPACED_PAGES: u64 = 10_000;

/// Cells that an SCS stream may rule, beyond [`RULED_CELLS_A_BYTE`] for each of its bytes.
pub(crate) const RULED_CELLS: u64 = 1_000_000;

/// Cells that an SCS stream may rule for each of its bytes.
pub(crate) const RULED_CELLS_A_BYTE: u64 = 16;

/// Characters in a pattern of `like`.
pub(crate) const PATTERN_CHARACTERS: usize = 256;

/// Bytes in a report plan.
pub const PLAN_BYTES: usize = 1 << 20;

/// Opening brackets and dots in a plan or a manifest, outside its strings. Each can cost a kilobyte to read.
pub(crate) const TOML_TABLES: usize = 100_000;

/// Keys, values, signs, runs of blanks and line ends in a plan or a manifest.
pub(crate) const TOML_TOKENS: usize = 2_000_000;

/// Levels of brackets in a plan or a manifest, outside its strings.
pub(crate) const TOML_DEPTH: usize = 32;

/// Fields, operators, names and values in a plan, with each name's definition filled in wherever it is used.
pub(crate) const PLAN_PARTS: usize = 100_000;

/// Levels of control break in a plan.
pub(crate) const BREAK_LEVELS: usize = 32;

/// Record formats or keys in each list of a plan.
pub(crate) const LISTED_NAMES: usize = 64;

/// Levels in an expression. It is one itself, and so is what stands in brackets or after an operator.
pub(crate) const EXPRESSION_DEPTH: usize = 32;

/// Operators and values in one expression.
pub(crate) const EXPRESSION_PARTS: usize = 1_000;

/// Operators and values within one another, with each name's definition filled in.
pub(crate) const OPERATOR_DEPTH: usize = 250;

/// Bytes of text that a plan's expressions may work through for one row.
pub(crate) const ROW_WORK_BYTES: usize = 32 << 20;

/// Digits in a computed number.
pub(crate) const NUMBER_DIGITS: u64 = 2_000;
