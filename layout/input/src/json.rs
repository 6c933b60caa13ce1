//! What the readers of JSON records and of JSON rows both check and say.

use crate::limits::JSON_DEPTH;
use crate::{Error, InputUnit};

/// Whether JSON, or the start of it, opens more than `levels` arrays and objects within one another.
///
/// The parser passes over a value of any depth, so a reader must ask this separately.
pub fn is_deeper(json: &str, levels: usize) -> bool {
    let mut bytes = json.bytes();
    let mut depth = 0_usize;
    let mut in_string = false;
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

/// The refusal of a record or a row that is nested too deeply.
pub fn too_deep(unit: InputUnit, number: u64) -> Error {
    Error::limit(format!("{unit} {number} is nested past the limit of {JSON_DEPTH} levels")).at(number, None)
}

/// The end of a message about JSON's syntax, where the parser's own words leave the likely cause unsaid.
pub fn hint(error: &serde_json::Error) -> &'static str {
    let is_vague = ["expected value", "key must be a string"].iter().any(|start| error.to_string().starts_with(start));
    if is_vague { "; JSON has no comments, NaN or Infinity, and its text needs straight double quotes" } else { "" }
}
