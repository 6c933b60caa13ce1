//! A range of page numbers, as people write it.

use std::ops::RangeInclusive;

/// Reads `3`, `3-5`, `3-` or `-5`. An open end is 1 or `u64::MAX`.
///
/// # Errors
/// A sentence that says what is expected.
pub fn page_numbers(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let number = |text: &str, open_end| if text.trim().is_empty() { Some(open_end) } else { text.trim().parse().ok() };
    match (number(first, 1), number(last, u64::MAX)) {
        (Some(first @ 1..), Some(last)) if first <= last => Ok(first..=last),
        _ => Err(format!("{text:?} is not a page or a rising range of pages from 1, such as 3, 3-5 or 3-")),
    }
}
