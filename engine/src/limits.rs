//! Bounds on what input may ask of the engine. The bounds on pages are in [`greenbar_page::limits`].

/// Bytes in one record or line of input.
pub const RECORD_BYTES: usize = 1 << 20;

/// Different warnings that one job keeps.
pub const WARNINGS: usize = 100;

/// Fields that one job may keep without printing them.
pub const KEPT_FIELDS: usize = 64;

/// Bytes of images and fonts that one page may use, and that a job holds between pages.
pub const RESOURCE_BYTES: usize = 256 << 20;

/// Columns in a table, which is as many as a workbook can have.
pub const TABLE_COLUMNS: usize = 16_384;

/// Characters of a column's name that count.
pub const COLUMN_NAME_CHARACTERS: usize = 256;

/// Bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: u64 = 1 << 30;

/// Bytes of a workbook that are held in memory, which is nearly all its table of strings.
pub const WORKBOOK_STRINGS_BYTES: u64 = 64 << 20;

/// Cells that a workbook or JSON may leave out, beyond [`GAPS_A_CELL`] for each that it has.
pub const TABLE_GAPS: u64 = 10_000_000;

/// Cells that a workbook or JSON may leave out for each that it has.
pub const GAPS_A_CELL: u64 = 32;

/// Pages that input may leave blank by spacing alone, beyond one for each other page.
pub const SPACED_PAGES: u64 = 10_000;

/// Cells that an SCS stream may rule, beyond [`RULED_CELLS_A_BYTE`] for each of its bytes.
pub const RULED_CELLS: u64 = 1_000_000;

/// Cells that an SCS stream may rule for each of its bytes.
pub const RULED_CELLS_A_BYTE: u64 = 16;

/// Characters in a pattern of `like`.
pub const PATTERN_CHARACTERS: usize = 256;

/// Bytes in a report plan.
pub const PLAN_BYTES: usize = 1 << 20;

/// Operators, names and values in a plan, with each name's definition filled in wherever it is used.
pub const PLAN_PARTS: usize = 100_000;

/// Levels of control break in a plan.
pub const BREAK_LEVELS: usize = 32;

/// Record formats or keys in each list of a plan.
pub const LISTED_NAMES: usize = 64;

/// Levels of brackets and functions in an expression.
pub const EXPRESSION_DEPTH: usize = 32;

/// Operators and values in one expression.
pub const EXPRESSION_PARTS: usize = 1_000;

/// Digits in a computed number.
pub const NUMBER_DIGITS: u64 = 2_000;
