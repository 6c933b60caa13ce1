//! Dividing a text where it changes between two kinds of character.

/// The longest pieces of a text that are all single- or all double-byte, each with whether it is double.
pub(crate) fn segments(mut text: &str, is_double: impl Fn(char) -> bool) -> impl Iterator<Item = (&str, bool)> {
    std::iter::from_fn(move || {
        let double = is_double(text.chars().next()?);
        let piece;
        (piece, text) = text.split_at(text.find(|character| is_double(character) != double).unwrap_or(text.len()));
        Some((piece, double))
    })
}
