//! Users' values in the names of files.

/// A value as a piece of a file name that is safe on every system: no separator, leading dot or device name.
///
/// Different values can give the same piece, so callers must still keep names apart.
pub fn file_name_part(value: &str) -> String {
    const LONGEST: usize = 60;
    let is_safe = |character: char| character.is_alphanumeric() || matches!(character, '-' | '_' | '.' | '@' | '+');
    let safe: String = value.trim().chars().take(LONGEST).map(|c| if is_safe(c) { c } else { '_' }).collect();
    let mut part = safe.trim_end_matches('.').replace("..", "__");
    let stem = part.split('.').next().unwrap_or_default().to_ascii_uppercase();
    let is_port = |prefix: &str| stem.strip_prefix(prefix).is_some_and(|n| n.len() == 1 && n.parse::<u8>().is_ok());
    let is_device = ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()) || is_port("COM") || is_port("LPT");
    if stem.is_empty() || is_device || part.starts_with('-') {
        part.insert(0, '_');
    }
    part
}
