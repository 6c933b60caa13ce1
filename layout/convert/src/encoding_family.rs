//! Telling EBCDIC from the encodings that extend ASCII, to check one that was named.

use greenbar_ccsid::{Encoding, guess};
use greenbar_message::{Code, Message, OptionName};

use crate::scs::is_scs;

/// Whether output that starts with these bytes is plainly not in this encoding, because one of them is EBCDIC and the
/// other is not.
pub fn contradicts_encoding(head: &[u8], encoding: Encoding) -> bool {
    match encoding.code_page() {
        Some(_) => is_ascii_text(head) && !is_scs(head),
        None => is_scs(head) || is_ebcdic_text(head, encoding),
    }
}

/// What to tell a user who has named an encoding that the input contradicts.
pub(crate) fn contradiction(code: Code, encoding: Encoding) -> Message {
    let seen = if encoding.code_page().is_some() { "ASCII" } else { "EBCDIC" };
    let words = format!("the input looks like {seen} and not like {encoding}: correct or leave out ");
    Message::new(code, words).then_option(OptionName::ENCODING)
}

fn is_ascii_text(head: &[u8]) -> bool {
    let count = |wanted: &[u8]| head.iter().filter(|byte| wanted.contains(byte)).count();
    // The blank and the line ends of each family are rare in the other.
    let of_ascii = count(b" \n");
    let of_ebcdic = count(b"\x40\x15\x25");
    if of_ascii == 0 {
        // EBCDIC's letters and digits are all outside ASCII, and its double-byte text starts with a control.
        let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        return of_ebcdic == 0 && head.iter().all(is_printable) && head.iter().any(u8::is_ascii_alphanumeric);
    }
    of_ascii > of_ebcdic || str::from_utf8(head).is_ok()
}

fn is_ebcdic_text(head: &[u8], named: Encoding) -> bool {
    // A few words of Japanese or Russian with no blank among them can pass for EBCDIC's letters. So there must also be
    // one of EBCDIC's blanks or line ends, or bytes that the named encoding cannot have.
    let has_spacing = head.iter().any(|byte| b"\x40\x15\x25".contains(byte));
    guess(head).encoding.code_page().is_some() && (has_spacing || named.decode(head).contains('\u{FFFD}'))
}
