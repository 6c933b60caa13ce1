//! Recognising RPG, whose fixed form has the columns of DDS and so is easily taken for it.

use super::margin;
use super::not_dds::{SAMPLE, columns};

/// The form types of RPG II, III and IV, in column 6.
const FORM_TYPES: &str = "HFELDICOPU";

/// Words that begin a statement or a directive of free-form RPG, and of no other language.
const FREE_FORM_WORDS: [&str; 16] = [
    "**FREE",
    "/FREE",
    "/END-FREE",
    "/COPY",
    "CTL-OPT",
    "DCL-C",
    "DCL-DS",
    "DCL-F",
    "DCL-PI",
    "DCL-PR",
    "DCL-PROC",
    "DCL-S",
    "*INLR",
    "BEGSR",
    "ENDSR",
    "EXSR",
];

/// Operations that nearly every fixed-form program has.
const OPERATIONS: [&str; 16] = [
    "ADD", "BEGSR", "CALL", "CHAIN", "COMP", "EVAL", "EXCEPT", "EXCPT", "EXSR", "GOTO", "MOVE", "MOVEL", "READ",
    "SETON", "WRITE", "Z-ADD",
];

/// Whether a member is RPG. `written` has the lines as they came, and `placed` the same from DDS's column 1.
pub(super) fn is_rpg(written: &[String], placed: &[String]) -> bool {
    // The tables at the end of a program can hold anything, even DDS.
    let length = (1..placed.len()).find(|&index| starts_tables(&placed[index])).unwrap_or(placed.len());
    if placed[..length].iter().any(|line| names_record_format(line)) {
        return false;
    }
    let program = &written[..length];
    program.iter().any(|line| is_free_form(line)) || margin::POSSIBLE.into_iter().any(|at| is_fixed_form(program, at))
}

/// How many of these lines are fixed-form specifications, with or without a sequence number and a date.
pub(super) fn likeness(lines: &[String]) -> usize {
    let count = |at| lines.iter().filter(|line| is_specification(&margin::remove(line, at))).count();
    count(0).max(count(margin::PREFIX))
}

fn starts_tables(line: &str) -> bool {
    let start = columns(line, 1, 8);
    start.starts_with("** ") || start == "**CTDATA"
}

fn names_record_format(line: &str) -> bool {
    let name = columns(line, 19, 28);
    let name = name.trim_end();
    columns(line, 7, 18).trim_start() == "R " && !name.is_empty() && !name.contains([' ', '=', ';', '('])
}

fn is_free_form(line: &str) -> bool {
    let start = columns(line, 1, 80);
    let text = start.trim_start_matches(|character: char| character.is_ascii_digit() || matches!(character, ' ' | '.'));
    // A directive may follow a form type.
    let directive = text.strip_prefix(|first| FORM_TYPES.contains(first)).filter(|rest| rest.starts_with('/'));
    let word = directive.unwrap_or(text).split([' ', ';', '=']).next().unwrap_or_default();
    FREE_FORM_WORDS.contains(&word)
}

fn is_fixed_form(lines: &[String], at: isize) -> bool {
    let is_code = |line: &String| {
        let text = columns(line, 7, 80);
        !text.starts_with('*') && !text.trim().is_empty() && !text.trim_start().starts_with("//")
    };
    // Only the first lines are read, though a program's opening comment may be long.
    let placed = lines.iter().take(10 * SAMPLE).map(|line| margin::remove(line, at));
    let code: Vec<String> = placed.filter(is_code).take(SAMPLE).collect();
    let is_calculation = |line: &String| {
        columns(line, 6, 7) == "C " && columns(line, 8, 42).split(' ').any(|word| OPERATIONS.contains(&word))
    };
    // Any table has capitals in some column, so a margin that no sequence number explains needs more proof.
    let is_numbered = lines.first().is_some_and(|first| columns(first, 1, 6).bytes().all(|byte| byte.is_ascii_digit()));
    let is_expected = at == 0 || (is_numbered && margin::USUAL.contains(&at));
    code.iter().filter(|line| is_specification(line)).count() * 2 > code.len()
        && (is_expected || code.iter().any(is_calculation))
}

fn is_specification(line: &str) -> bool {
    let sequence = columns(line, 1, 5);
    let entries = columns(line, 7, 52);
    // Columns 1 to 5 may hold a programmer's tag. The entries then have to show that they are set in columns.
    let is_untagged = sequence.chars().all(|character| character == ' ' || character.is_ascii_digit());
    let has_columns = entries.trim_end().contains("  ") || (is_untagged && entries.starts_with([' ', '/', '+']));
    FORM_TYPES.contains(&columns(line, 6, 6)) && has_columns
}
