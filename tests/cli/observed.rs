//! What other people recorded on real machines: small reports, and the values in the definition of CRTPRTF.

use std::fs::read_to_string;

use greenbar_ccsid::is_double_byte;

use crate::harness::{Folder, reference};

/// What Greenbar prints for a case in a format, and what the machine did.
fn printed_and_expected(name: &str, format: &str) -> (String, String) {
    let path = |file: &str| reference(&format!("observed/{name}/{file}"));
    let printed = Folder::new().run(["print", &path("report.prtf"), &path("records.jsonl"), "--to", format]).ok();
    (printed.out, read_to_string(path("expected.txt")).unwrap())
}

fn matches_the_record(name: &str) {
    let (printed, expected) = printed_and_expected(name, "text");
    assert_eq!(printed, expected + "\x0C");
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_skips() {
    matches_the_record("skips");
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_open_literals() {
    matches_the_record("open-literals");
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_paging() {
    matches_the_record("paging");
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_spacing_past_the_page() {
    matches_the_record("spacing-past-the-page");
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_editing() {
    matches_the_record("editing");
}

/// A line as the capture has it: after one blank, and without the columns of its shifts.
fn as_captured(line: &str) -> String {
    let characters: Vec<char> = line.chars().collect();
    let is_double =
        |index: Option<usize>| index.and_then(|index| characters.get(index)).is_some_and(|&each| is_double_byte(each));
    let is_shift =
        |index: usize| characters[index] == ' ' && (is_double(index.checked_sub(1)) || is_double(Some(index + 1)));
    let kept = (0..characters.len()).filter(|&index| !is_shift(index)).map(|index| characters[index]);
    format!(" {}", kept.collect::<String>())
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_double_byte() {
    let (text, expected) = printed_and_expected("double-byte", "text");
    let mut lines: Vec<String> = text.lines().filter(|line| !line.trim().is_empty()).map(as_captured).collect();
    // In place of the column headings, the capture has the pass that underlines them, with double-byte underscores.
    let (fcfc, _) = printed_and_expected("double-byte", "fcfc");
    let underlines = fcfc.lines().rfind(|line| line.starts_with('+') && line.contains('_')).unwrap();
    lines[1] = as_captured(&underlines[1..].replace("__", "＿"));
    assert_eq!(lines, expected.lines().collect::<Vec<_>>());
}

#[test]
#[ignore = "needs the reference folder"]
fn observed_values_of_crtprtf() {
    let folder = Folder::new();
    folder.write("ONE.prtf", format!("     A          R LINE\n     A{:>38}'x'\n", 1));
    folder.write("one.jsonl", r#"{"format": "LINE"}"#);
    let values = read_to_string(reference("observed/crtprtf-values.txt")).unwrap();
    let mut manifest = "[defaults]\nfile = 'ONE.prtf'\n".to_owned();
    for (number, value) in values.lines().enumerate() {
        // A thousandth is the least only of a measured page.
        let value = if value.contains("0.001") { value.replace("*ROWCOL", "*UOM") } else { value.to_owned() };
        let command = format!("CRTPRTF FILE(ONE) {value}");
        manifest += &format!(
            "[[print]]\nname = {value:?}\nrecords = 'one.jsonl'\nattrs = {command:?}\noutput = 'out/{number}.txt'\n"
        );
    }
    let ran = folder.write("values.toml", manifest).run(["batch", "values.toml"]).ok();
    assert_eq!(folder.list("out").len(), values.lines().count());
    // A font that is named ABC cannot be known, but every font number must be.
    let unknown: Vec<&str> =
        ran.err.lines().filter(|line| line.contains("not known") && !line.contains("ABC")).collect();
    assert_eq!(unknown, [""; 0]);
    assert!(ran.err.contains("not known"), "the warning that this test looks for has changed: {}", ran.err);
}
