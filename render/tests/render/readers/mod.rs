//! Ways to read a document back. The tests of the `greenbar` command use them too.

pub mod pcl;
mod pcl_syntax;
pub mod pdf;
pub mod pixels;

use std::process::Command;

/// Runs a program in a new folder that holds `input` as `name`, and gives its standard output. It must succeed.
pub fn run_on(name: &str, input: &[u8], program: &str, arguments: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), input).unwrap();
    let output = Command::new(program).args(arguments).current_dir(&folder).output();
    let output = output.unwrap_or_else(|error| panic!("{program} is needed: {error}"));
    let [out, complaints] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{program} failed: {complaints}{out:.2000}");
    // Poppler goes on after a fault in the file, and only says so.
    assert!(!program.starts_with("pdf") || complaints.is_empty(), "{program} complains: {complaints}");
    output.stdout
}

/// Asserts that two measures differ by no more than `tolerance`.
#[track_caller]
pub fn assert_near<const N: usize>(found: [f64; N], wanted: [f64; N], tolerance: f64) {
    let is_near = found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() <= tolerance);
    assert!(is_near, "{found:?} is not within {tolerance} of {wanted:?}");
}

/// The words of a page of single-byte text output, with their lines and columns.
pub fn words(text: &str) -> Vec<(usize, usize, &str)> {
    let mut words = Vec::new();
    for (line, text) in (1..).zip(text.trim_end().lines()) {
        let mut column = 1;
        for word in text.split(' ') {
            words.extend((!word.is_empty()).then_some((line, column, word)));
            column += word.chars().count() + 1;
        }
    }
    words
}
