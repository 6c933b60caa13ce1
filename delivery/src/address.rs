//! Reading an address, and showing it without its secrets.

use percent_encoding::percent_decode_str;
use url::Url;

/// What stands for a secret wherever an address is shown.
pub const MASK: &str = "***";

/// An address as it may be shown and logged: without its user, its password or its query.
pub fn masked(address: &str) -> String {
    let Some(mut url) = Url::parse(address).ok().filter(Url::has_host) else {
        return address.to_owned();
    };
    let signs_in = !url.username().is_empty() || url.password().is_some();
    if !signs_in && url.query().is_none() {
        return address.to_owned();
    }
    // Both succeed on a URL that has a host.
    if signs_in && (url.set_password(None).is_err() || url.set_username(MASK).is_err()) {
        return MASK.to_owned();
    }
    if url.query().is_some() {
        url.set_query(Some(MASK));
    }
    url.into()
}

/// Reads the URL that was given as `setting`. It must have a host.
pub(crate) fn parse_url(setting: &str, address: &str) -> Result<Url, String> {
    let url = Url::parse(address).map_err(|error| format!("`{setting}` is not a URL: {error}"))?;
    if url.host_str().is_none_or(str::is_empty) {
        return Err(format!("`{setting}` names no host; write it as {}://HOST", url.scheme()));
    }
    // Someone has copied an address as it was shown, and not as it was given.
    if url.username() == MASK || url.query() == Some(MASK) {
        return Err(format!("`{setting}` has {MASK} in place of its secret; give the whole address again"));
    }
    Ok(url)
}

/// A part of a URL without its percent-encoding.
pub(crate) fn decoded(part: &str) -> String {
    percent_decode_str(part).decode_utf8_lossy().into_owned()
}
