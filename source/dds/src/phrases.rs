//! Phrases that many messages and hints have in them.

use std::fmt;

/// The known name that an unknown one is most likely a misspelling of.
pub(crate) fn nearest_name<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // One slip is allowed for every three letters, up to three slips.
    let allowed = (name.chars().count() / 3).clamp(1, 3);
    let similar_length = known.into_iter().filter(|candidate| candidate.len().abs_diff(name.len()) <= allowed);
    let distances = similar_length.map(|candidate| (strsim::osa_distance(name, candidate), candidate));
    distances.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// What was typed, cut to a length that a message can quote. CL has no bound on the length of a value.
pub(crate) fn shortened(typed: impl fmt::Display) -> String {
    const MOST: usize = 300;
    let text = typed.to_string();
    text.char_indices().nth(MOST).map(|(end, _)| format!("{}...", &text[..end])).unwrap_or(text)
}

/// Choices, as in `A, B or C`.
pub(crate) fn list_of_choices(choices: &[&str]) -> String {
    match choices.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => choices.concat(),
    }
}
