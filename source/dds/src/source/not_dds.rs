//! Recognising a file that is not DDS at all, so that it gets one error and not one for every line.

use super::{margin, rpg};

/// How many lines are looked at.
pub(super) const SAMPLE: usize = 200;

/// What a binary file is, by its first bytes.
pub(super) fn by_signature(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: &[(&[u8], &str)] = &[
        (b"%PDF-", "a PDF"),
        (b"PK\x03\x04", "a workbook or a zip file"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a picture"),
        (b"II*\0", "a picture"),
        (b"MM\0*", "a picture"),
    ];
    SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, kind)| *kind)
}

/// What a text is, if not DDS. `written` has the lines as they came, and `placed` the same from column 1.
pub(super) fn by_lines(written: &[String], placed: &[String]) -> Option<&'static str> {
    if rpg::is_rpg(written, placed) {
        return Some("RPG source");
    }
    // One record format in its proper columns is enough to treat the file as DDS.
    if placed.iter().any(|line| columns(line, 7, 18).trim_start() == "R ") {
        return None;
    }
    let lines = || written.iter().zip(placed).filter(|(line, _)| !line.trim().is_empty());
    let first_code = placed.iter().find(|line| is_code(line));
    if first_code.is_some_and(|first| columns(first, 7, 80).split_whitespace().next() == Some("PGM")) {
        return Some("CL source");
    }
    // DDS that has lost its columns is still DDS, and should get the errors that say so.
    let sample: Vec<(&String, &String)> = lines().take(SAMPLE).collect();
    let like_dds = sample.iter().filter(|(written, placed)| has_columns(placed) || starts_as_dds(written)).count();
    if like_dds * 4 >= sample.len() || lines().any(|(line, _)| names_format(line)) {
        return None;
    }
    Some(kind_of_data(&sample.iter().map(|(written, _)| written.trim()).collect::<Vec<_>>()))
}

/// Columns from 1, in upper case.
pub(super) fn columns(line: &str, first: usize, last: usize) -> String {
    let padded = line.chars().chain(std::iter::repeat(' '));
    padded.take(last).skip(first - 1).map(|character| character.to_ascii_uppercase()).collect()
}

fn is_code(line: &str) -> bool {
    let text = columns(line, 7, 80);
    !text.starts_with('*') && !text.trim().is_empty()
}

/// Whether it is a comment, has the form type before its indicators, or starts where a name or a keyword does.
fn has_columns(line: &str) -> bool {
    let is_indicator = |character: char| " AON".contains(character) || character.is_ascii_digit();
    let start = columns(line, 6, 16);
    let indent = line.chars().take_while(|&character| character == ' ').count();
    matches!(indent + 1, 19 | 45)
        || start.starts_with(" *")
        || start.starts_with("A*")
        || (start.starts_with('A') && start.ends_with(' ') && start.chars().all(is_indicator))
}

/// The words of a line after its sequence number, wherever its columns have gone.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let numbered = |character: char| character.is_ascii_digit() && margin::has_sequence_number(line);
    line.trim_start_matches(|character| character == ' ' || numbered(character)).split_whitespace()
}

fn starts_as_dds(line: &str) -> bool {
    words(line).next().is_some_and(|first| first == "A" || first.starts_with("A*"))
}

fn names_format(line: &str) -> bool {
    let mut words = words(line).skip_while(|word| word.eq_ignore_ascii_case("A"));
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("R"))
        && words.next().is_some_and(|name| name.chars().count() <= 10 && !name.starts_with(char::is_numeric))
}

fn kind_of_data(lines: &[&str]) -> &'static str {
    let first = lines.first().copied().unwrap_or_default();
    let is_delimiter = |&delimiter: &char| {
        let count = |line: &str| line.matches(delimiter).count();
        count(first) > 0 && lines.iter().filter(|line| count(line) == count(first)).count() * 2 > lines.len()
    };
    match first.as_bytes() {
        [b'{' | b'['] | [b'{', .., b'}' | b','] | [b'[', b'{', ..] => "JSON records",
        [b'<', .., b'>'] => "XML or HTML",
        _ if [',', ';'].iter().any(is_delimiter) => "CSV data",
        _ => "another kind of file",
    }
}
