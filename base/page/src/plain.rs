//! A quick test for printable ASCII, in which each byte is one character and takes one column.

/// Whether a text is all printable ASCII.
#[inline]
pub fn is_plain(text: &str) -> bool {
    // Eight bytes at a time and with no early exit, this compiles to a few vector instructions.
    let all = |bytes: &[u8]| bytes.iter().fold(true, |plain, byte| plain & (b' '..=b'~').contains(byte));
    match text.as_bytes().last_chunk::<8>() {
        Some(last) => all(last) && text.as_bytes().as_chunks::<8>().0.iter().all(|chunk| all(chunk)),
        None => text.bytes().all(|byte| all(&[byte])),
    }
}
