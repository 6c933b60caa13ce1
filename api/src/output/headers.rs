//! The headers that go with a document.

use axum::http::{HeaderMap, HeaderName, HeaderValue};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

/// One of these comes for each thing that could not be done as asked. Its value is percent-encoded UTF-8.
const WARNING: HeaderName = HeaderName::from_static("greenbar-warning");
/// The most bytes of warnings in a reply's headers, since proxies refuse large ones.
const WARNING_BYTES: usize = 2_000;

/// Adds a header for each warning that there is room for, and one that counts the rest.
pub(super) fn add_warnings(headers: &mut HeaderMap, warnings: &[String]) {
    let mut room = WARNING_BYTES;
    for (index, warning) in warnings.iter().enumerate() {
        let value = header_text(warning);
        let Some(left) = room.checked_sub(value.len()) else {
            headers.append(WARNING, header_text(&format!("and {} more", warnings.len() - index)));
            break;
        };
        headers.append(WARNING, value);
        room = left;
    }
}

/// A `Content-Disposition`, with the name in plain ASCII for old clients and whole for the others.
pub(crate) fn disposition(file_name: &str, is_saved: bool) -> HeaderValue {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let plain = file_name.replace(|found: char| !found.is_ascii_alphanumeric() && !"._-".contains(found), "_");
    let whole = utf8_percent_encode(file_name, RESERVED);
    let kind = if is_saved { "attachment" } else { "inline" };
    let value = HeaderValue::try_from(format!("{kind}; filename=\"{plain}\"; filename*=UTF-8''{whole}"));
    value.unwrap_or(HeaderValue::from_static(kind))
}

fn header_text(text: &str) -> HeaderValue {
    const RESERVED: &AsciiSet = &CONTROLS.add(b'%');
    HeaderValue::try_from(utf8_percent_encode(text, RESERVED).to_string()).unwrap_or(HeaderValue::from_static(""))
}
