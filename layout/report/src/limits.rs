//! Bounds on a plan and on the work that it may ask for.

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

/// Characters in a pattern of `like`.
pub(crate) const PATTERN_CHARACTERS: usize = 256;

/// Bytes of text that a plan's expressions may work through for one row.
pub(crate) const ROW_WORK_BYTES: usize = 32 << 20;

/// Digits in a computed number.
pub(crate) const NUMBER_DIGITS: u64 = 2_000;
