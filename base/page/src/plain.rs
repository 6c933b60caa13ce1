//! The test for text that needs no care: a byte, a character and a column are all the same in it.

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
