//! How deeply JSON is nested. The parser passes over a value of any depth, so this is asked separately.

/// Whether JSON, or the start of it, opens more than `levels` arrays and objects within one another.
pub(crate) fn is_deeper(json: &str, levels: usize) -> bool {
    let (mut bytes, mut depth, mut in_string) = (json.bytes(), 0_usize, false);
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => _ = bytes.next(),
            _ if in_string => {}
            b'[' | b'{' if depth == levels => return true,
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    false
}
