//! Snapshots: files in the repository that hold a text as it was last reviewed.

use std::fs;

use similar::TextDiff;

/// Asserts that a text is the same as its snapshot, and shows the lines that differ if it is not. `path` is from the
/// top of the repository. With `UPDATE_SNAPSHOTS` set, the snapshot is rewritten first.
#[track_caller]
pub fn assert_snapshot(path: &str, text: &str) {
    let file = format!("{}/{path}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        fs::write(&file, text).unwrap();
    }
    let snapshot = fs::read_to_string(&file).unwrap_or_else(|error| panic!("{path}: {error}"));
    assert!(
        snapshot == text,
        "{path} differs. If the change is meant, run again with UPDATE_SNAPSHOTS=1.\n{}",
        TextDiff::from_lines(snapshot.as_str(), text).unified_diff().header(path, "now")
    );
}
