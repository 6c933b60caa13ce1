//! The headers that lettre would write in lines longer than the 998 characters that RFC 5322 allows.

use base64::prelude::{BASE64_STANDARD, Engine};
use lettre::Address;
use lettre::message::header::{HeaderName, HeaderValue};

/// The longest word that fits on the subject's first line, if that is to have 78 characters.
const LONGEST_WORD: usize = 69;

/// The bytes in an encoded word of RFC 2047, whose lines may have 76 characters.
const ENCODED_BYTES: usize = 39;

/// A line for each address.
pub(super) fn to(addresses: &[Address]) -> HeaderValue {
    let addresses: Vec<&str> = addresses.iter().map(Address::as_ref).collect();
    let name = HeaderName::new_from_ascii_str("To");
    HeaderValue::dangerous_new_pre_encoded(name, addresses.join(", "), addresses.join(",\r\n "))
}

/// Encodes a subject that cannot be folded at its blanks, or that a reader would take for encoded already.
pub(super) fn subject(text: &str) -> HeaderValue {
    let name = HeaderName::new_from_ascii_str("Subject");
    let has_gap = text.contains(&" ".repeat(LONGEST_WORD));
    if !has_gap && !text.contains("=?") && text.split(' ').all(|word| word.len() <= LONGEST_WORD) {
        return HeaderValue::new(name, text.to_owned());
    }
    let mut words = Vec::new();
    let mut rest = text;
    while !rest.is_empty() {
        let word;
        (word, rest) = rest.split_at(rest.floor_char_boundary(ENCODED_BYTES));
        words.push(format!("=?utf-8?b?{}?=", BASE64_STANDARD.encode(word)));
    }
    HeaderValue::dangerous_new_pre_encoded(name, text.to_owned(), words.join("\r\n "))
}
