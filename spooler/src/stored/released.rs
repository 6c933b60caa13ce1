//! For tests: JSON that Greenbar 0.1.0 wrote.
//!
//! Each line of `released.txt` has a table and column, a blank, and a value that was found there. It never changes.

use super::{StoredJson, from_json, to_json};

const LINES: &str = include_str!("released.txt");

/// The values from one column, such as `writers.state`.
pub(crate) fn values(column: &str) -> Vec<&'static str> {
    let values: Vec<_> = LINES.lines().filter_map(|line| line.strip_prefix(column)?.strip_prefix(' ')).collect();
    assert!(!values.is_empty(), "there is no value from {column}");
    values
}

/// Checks that each value from a column is written again byte for byte after `convert` has turned it into its working
/// type and back.
pub(crate) fn assert_round_trip<T: StoredJson>(column: &str, convert: impl Fn(T) -> T) {
    for json in values(column) {
        assert_eq!(to_json(&convert(from_json(json).unwrap())).unwrap(), json);
    }
}
