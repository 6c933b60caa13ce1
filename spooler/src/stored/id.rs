//! An id within a stored value.

use std::num::ParseIntError;

use serde::{Deserialize, Serialize};

/// The id of a spooled file or a job. It is written as a string of digits.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct StoredId(pub i64);

impl From<StoredId> for String {
    fn from(StoredId(number): StoredId) -> Self {
        number.to_string()
    }
}

impl TryFrom<String> for StoredId {
    type Error = ParseIntError;

    fn try_from(digits: String) -> Result<Self, ParseIntError> {
        digits.parse().map(Self)
    }
}
