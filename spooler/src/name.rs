//! The names and numbers that identify things.

use std::fmt;
use std::ops::Deref;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::limits::NAME_LENGTH;
use crate::sql_value::{ColumnValue, SqlType, SqlValue};
use crate::stored::StoredId;
use crate::{Error, Result};

/// The name of a queue, user, job, writer, library or printer file, folded to upper case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String, examples("QPRINT"))]
pub struct Name(String);

impl Name {
    /// Checks and folds a name.
    pub fn new(text: &str) -> Result<Self> {
        let name = text.trim();
        let length = name.chars().count();
        if length == 0 || length > NAME_LENGTH {
            return Err(Error::Refused(format!("a name has 1 to {NAME_LENGTH} characters, and this one has {length}")));
        }
        if name.starts_with('.') || !name.chars().all(is_name_character) {
            return Err(Error::Refused(format!(
                "{name:?} is not a name: use letters, digits and $ # @ _ - . and do not start with a full stop"
            )));
        }
        Ok(Self(name.chars().map(fold).collect()))
    }

    /// Reads names with commas or blanks between them.
    pub fn list(text: &str) -> Result<Vec<Self>> {
        text.split([',', ' ']).filter(|name| !name.is_empty()).map(Self::new).collect()
    }

    /// Makes a name from any text, with `_` for each character that a name cannot hold.
    pub fn lossy(text: &str) -> Self {
        let characters = text.trim().trim_start_matches('.').chars().take(NAME_LENGTH);
        let name: String = characters.map(|found| if is_name_character(found) { fold(found) } else { '_' }).collect();
        Self(if name.is_empty() { "_".to_owned() } else { name })
    }

    /// A name that was checked before it was stored.
    pub(crate) fn from_stored(text: String) -> Self {
        Self(text)
    }

    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// `£`, `§` and `¥` are what `#`, `@` and `$` become in national code pages.
fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || "$#@_-.£§¥".contains(character)
}

/// Folds one character to one, so that a name's length does not change.
fn fold(character: char) -> char {
    let mut upper = character.to_uppercase();
    if upper.len() == 1 { upper.next().unwrap_or(character) } else { character }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.0)
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text)
    }
}

impl TryFrom<String> for Name {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        Self::new(&text)
    }
}

impl From<Name> for String {
    fn from(name: Name) -> Self {
        name.0
    }
}

impl ColumnValue for Name {
    const SQL_TYPE: SqlType = SqlType::Text;

    fn to_value(&self) -> SqlValue {
        self.0.to_value()
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        String::from_value(value).map(Self)
    }
}

/// The number that the store gave a spooled file, a job, a token or an event. It is never given out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String, examples("42"))]
pub struct Id(pub(crate) i64);

impl fmt::Display for Id {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for Id {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(Self).map_err(|_| Error::NotFound(format!("the id {text:?}")))
    }
}

impl TryFrom<String> for Id {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Id> for String {
    fn from(id: Id) -> Self {
        id.to_string()
    }
}

impl From<Id> for StoredId {
    fn from(Id(number): Id) -> Self {
        Self(number)
    }
}

impl From<StoredId> for Id {
    fn from(StoredId(number): StoredId) -> Self {
        Self(number)
    }
}

impl ColumnValue for Id {
    const SQL_TYPE: SqlType = SqlType::Integer;

    fn to_value(&self) -> SqlValue {
        SqlValue::Integer(self.0)
    }

    fn from_value(value: SqlValue) -> Option<Self> {
        i64::from_value(value).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_folded_and_keep_national_characters() {
        assert_eq!(Name::new(" ab#pr3p ").unwrap().as_str(), "AB#PR3P");
        assert_eq!(Name::new("año§ß").unwrap().as_str(), "AÑO§ß");
    }

    #[test]
    fn paths_blanks_and_markup_are_not_names() {
        for text in ["", "..", "a/b", "a b", "<b>", "a\0", "*SYSTEM", &"A".repeat(NAME_LENGTH + 1)] {
            assert!(matches!(Name::new(text), Err(Error::Refused(_))), "{text:?}");
            let mended = Name::lossy(text);
            assert_eq!(Name::new(&mended).unwrap(), mended);
        }
    }
}
