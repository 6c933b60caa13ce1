//! Finding column 1, which may follow a sequence number and a date.

use std::ops::RangeInclusive;

/// The width of a member's sequence number and date.
pub(super) const PREFIX: isize = 12;

/// The margins that exports have: none, both numbers, the sequence number alone, and both with a blank after each.
pub(super) const USUAL: [isize; 4] = [0, PREFIX, 6, 14];

/// The margins that are tried, for a source that has been moved sideways.
pub(super) const POSSIBLE: RangeInclusive<isize> = -5..=20;

/// The highest score that a single line can have.
pub(super) const ONE_LINE: usize = 3;

/// How many lines are looked at.
pub(super) const SAMPLE: usize = 400;

/// The characters before column 1; negative if leading blanks were lost.
pub(super) fn find(lines: &[String]) -> isize {
    let sample = sample(lines);
    let numbered = lines.iter().filter(|line| has_sequence_number(line)).count();
    let expected = if numbered * 2 > lines.len() { PREFIX } else { 0 };
    let best =
        POSSIBLE.map(|margin| (score(&sample, margin), margin)).max_by_key(|&(score, margin)| (score, -margin.abs()));
    // Another margin must do far better than the expected one: a few misplaced lines should be reported as errors,
    // and should not move all the others.
    best.filter(|(best, _)| *best > 2 * score(&sample, expected) + ONE_LINE).map_or(expected, |(_, margin)| margin)
}

/// How much these lines look like DDS, with or without the prefix.
pub(super) fn likeness(lines: &[String]) -> usize {
    let sample = sample(lines);
    score(&sample, 0).max(score(&sample, PREFIX))
}

pub(super) fn remove(line: &str, margin: isize) -> String {
    let lost = std::iter::repeat_n(' ', margin.min(0).unsigned_abs());
    lost.chain(line.chars().skip(margin.max(0).unsigned_abs())).collect()
}

/// Whether a line starts with six digits, and then a date or blanks.
pub(super) fn has_sequence_number(line: &str) -> bool {
    let mut start = line.bytes().take(PREFIX.unsigned_abs());
    start.by_ref().take(6).filter(u8::is_ascii_digit).count() == 6
        && start.all(|byte| byte.is_ascii_digit() || byte == b' ')
}

fn sample(lines: &[String]) -> Vec<Vec<char>> {
    let written = lines.iter().filter(|line| !line.trim().is_empty());
    written.take(SAMPLE).map(|line| line.chars().take(70).collect()).collect()
}

/// How much lines look like DDS at a margin. Each scores 2 for its form type, and 1 if its text starts where a record
/// format, a name or a keyword does.
fn score(lines: &[Vec<char>], margin: isize) -> usize {
    let of_line = |line: &Vec<char>| {
        let at = |column: usize| {
            let index = (column - 1).checked_add_signed(margin);
            index.and_then(|index| line.get(index)).map_or(' ', char::to_ascii_uppercase)
        };
        let starts_in = |column: usize| (7..column).all(|before| at(before) == ' ') && at(column) != ' ';
        let form = matches!((at(6), at(7)), ('A', ' ' | '*' | 'A' | 'O') | (' ', '*'));
        let record = starts_in(17) && at(17) == 'R' && at(18) == ' ' && at(19) != ' ';
        2 * usize::from(form) + usize::from(record || starts_in(19) || starts_in(45))
    };
    lines.iter().map(of_line).sum()
}
