//! Putting a user's text and lists of names into a message.

/// A piece of a user's text for a message: quoted, short, and with its control characters escaped.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The end of a message about an unknown name: the known name that is nearest to it.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let name: String = name.chars().take(64).collect::<String>().to_uppercase();
    let nearest = known.into_iter().min_by_key(|known| strsim::damerau_levenshtein(&name, known));
    nearest.map(|nearest| format!("; the nearest is {nearest}")).unwrap_or_default()
}

/// Names as a sentence lists them: `a, b or c`, if the conjunction is `or`.
pub fn in_words<'a>(names: impl IntoIterator<Item = &'a str>, conjunction: &str) -> String {
    let names: Vec<&str> = names.into_iter().collect();
    match names.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => names.concat(),
    }
}
