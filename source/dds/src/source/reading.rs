//! The two ways of reading a source's columns.

/// How invisible marks, U+FFFD and open literals are read.
///
/// A source that compiles only in the second way is still accepted, with a warning, because stored printer files are
/// compiled again from their source and the first release of Greenbar read every source so.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SourceReading {
    /// A mark takes no column, U+FFFD is a blank, and an open literal goes on after one blank.
    Usual,
    /// Every character is itself and takes a column, and an open literal has all the blanks of its lines.
    Verbatim,
}
