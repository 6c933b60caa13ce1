//! Signs that output is for a printer whose language Greenbar does not read, although it looks like text or SCS.

/// The name of the language that the first bytes show signs of.
///
/// AFP and IPDS come wrapped in many kinds of record, so their marks are sought anywhere and not only at the start.
pub(crate) fn language_in(head: &[u8]) -> Option<&'static str> {
    if head.windows(6).any(begins_afp_object) {
        Some("AFP")
    } else if head.windows(4).any(is_presentation_text_control) {
        Some("IPDS or AFP")
    } else {
        // Epson's printers are reset by this command. Some senders put it before plain text, with no other command.
        let after_reset = head.strip_prefix(b"\x1B@")?;
        after_reset.windows(2).any(|pair| pair[0] == 0x1B && pair[1] != b'@').then_some("ESC/P")
    }
}

/// The length, code and flags of a structured field that begins a document, page, overlay, segment or group of
/// resources.
fn begins_afp_object(bytes: &[u8]) -> bool {
    matches!(bytes, [0, 8..=255, 0xD3, 0xA8, 0xA8 | 0xAF | 0xDF | 0x5F | 0xC6, 0])
}

/// The text of IPDS and AFP has controls that start with `2B D3`, then a length and a function. SCS has one control of
/// that class, whose function is F6. The low bit of a function only says that another control follows.
fn is_presentation_text_control(bytes: &[u8]) -> bool {
    const MOVE_ACROSS: u8 = 0xC6;
    const MOVE_DOWN: u8 = 0xD2;
    const MOVE_ACROSS_BY: u8 = 0xC8;
    const MOVE_DOWN_BY: u8 = 0xD4;
    const BEGIN_LINE: u8 = 0xD8;
    const CHOOSE_FONT: u8 = 0xF0;
    const CHARACTERS: u8 = 0xDA;
    const CHAINED_ORIENTATION: u8 = 0xF7;
    let [0x2B, 0xD3, length, function] = *bytes else { return false };
    (length, function) == (6, CHAINED_ORIENTATION)
        || matches!(
            (length, function & !1),
            (4, MOVE_ACROSS | MOVE_DOWN | MOVE_ACROSS_BY | MOVE_DOWN_BY)
                | (2, BEGIN_LINE)
                | (3, CHOOSE_FONT)
                | (3..0x80, CHARACTERS)
        )
}

/// Whether so many of the characters or bytes are stray controls that the input must be binary. Zeros are not counted
/// among `others`, because they pad both text and binary files.
pub(crate) fn is_binary(strays: usize, others: usize) -> bool {
    strays > 4 + (strays + others) / 20
}

/// Whether decoded bytes have too many stray controls to be text.
pub(crate) fn is_binary_text(text: &str) -> bool {
    let is_stray = |character: &char| character.is_control() && !matches!(character, '\u{8}'..='\u{F}' | '\u{85}');
    let characters = || text.chars().filter(|&character| character != '\0');
    let strays = characters().filter(is_stray).count();
    is_binary(strays, characters().count() - strays)
}
