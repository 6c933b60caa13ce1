//! Writing and reading a stored value together with its version.

use std::num::NonZeroU32;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Serialize};

use super::sealed::Sealed;

/// The version of a value that names none.
const FIRST_VERSION: u32 = 1;

/// A type that fills a JSON column.
pub(crate) trait StoredJson: Sealed + Serialize + DeserializeOwned {
    /// The version that is written. After the first, the type must be a struct, which gets the member `version`.
    const VERSION: u32;

    /// Reads a value of a version before [`Self::VERSION`]. Every type that is past its first must have this.
    fn read_older(version: u32, _json: &str) -> serde_json::Result<Self> {
        Err(serde_json::Error::custom(format!("there is no reader for version {version}")))
    }
}

/// Why a stored value cannot be read.
#[derive(Debug, PartialEq)]
pub(crate) enum Unreadable {
    /// A later Greenbar wrote it.
    Newer { found: u32, known: u32 },
    /// It is not what its version should be.
    Malformed,
}

#[derive(Serialize)]
struct WithVersion<'a, T> {
    version: u32,
    #[serde(flatten)]
    value: &'a T,
}

#[derive(Deserialize)]
struct VersionOnly {
    version: Option<NonZeroU32>,
}

/// The text for a column.
pub(crate) fn to_json<T: StoredJson>(value: &T) -> serde_json::Result<String> {
    match T::VERSION {
        FIRST_VERSION => serde_json::to_string(value),
        version => serde_json::to_string(&WithVersion { version, value }),
    }
}

/// Reads a column's text, of this version or an older one.
pub(crate) fn from_json<T: StoredJson>(json: &str) -> Result<T, Unreadable> {
    let version = version_of(json).map_err(|_| Unreadable::Malformed)?;
    if version > T::VERSION {
        return Err(Unreadable::Newer { found: version, known: T::VERSION });
    }
    let value = if version == T::VERSION { serde_json::from_str(json) } else { T::read_older(version, json) };
    // The parser's message is dropped because it may quote the value, and a writer's definition holds passwords.
    value.map_err(|_| Unreadable::Malformed)
}

fn version_of(json: &str) -> serde_json::Result<u32> {
    // A list or a null has no place for a version.
    if !json.trim_start().starts_with('{') {
        return Ok(FIRST_VERSION);
    }
    let VersionOnly { version } = serde_json::from_str(json)?;
    Ok(version.map_or(FIRST_VERSION, NonZeroU32::get))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stored::{StoredPosition, StoredUsers, StoredWarnings};

    #[test]
    fn a_value_with_no_version_is_of_the_first() {
        for version in ["", r#""version":1,"#] {
            let position: StoredPosition =
                from_json(&format!(r#"{{{version}"page":3,"line":2,"overflow":true}}"#)).unwrap();
            assert_eq!(position.page, 3);
        }
    }

    #[test]
    fn a_newer_value_is_refused_even_if_it_has_every_member() {
        let position = from_json::<StoredPosition>(r#"{"page":3,"line":2,"overflow":true,"version":2}"#);
        assert_eq!(position.err(), Some(Unreadable::Newer { found: 2, known: 1 }));
        let users = from_json::<StoredUsers>(r#"{"version":2,"groups":[]}"#);
        assert_eq!(users.err(), Some(Unreadable::Newer { found: 2, known: 1 }));
        let warnings = from_json::<StoredWarnings>(r#"{"version":3,"messages":[]}"#);
        assert_eq!(warnings.err(), Some(Unreadable::Newer { found: 3, known: 2 }));
    }

    #[test]
    fn what_no_version_wrote_is_malformed() {
        for json in ["", "{", "[1]", "{}", r#"{"version":0,"messages":[]}"#, r#"{"version":"2"}"#, r#"{"version":2}"#] {
            assert_eq!(from_json::<StoredWarnings>(json).err(), Some(Unreadable::Malformed), "{json}");
        }
    }
}
