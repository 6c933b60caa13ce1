//! Parts of a page that other stored formats hold, in version 1's layout.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::form::StoredForm;
use super::types::{StoredMark, StoredSetup};
use crate::{Mark, Setup};

/// A [`Setup`] that is written and read in the layout of version 1 of the page format, which never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetupV1(pub Setup);

impl Serialize for SetupV1 {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        StoredSetup::from_working(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SetupV1 {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<SetupV1, R::Error> {
        StoredSetup::deserialize(deserializer).map(|stored| SetupV1(stored.into_working()))
    }
}

/// A [`Mark`] that is written and read in the layout of version 1 of the page format, which never changes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MarkV1(pub Mark);

impl Serialize for MarkV1 {
    fn serialize<W: Serializer>(&self, serializer: W) -> Result<W::Ok, W::Error> {
        StoredMark::from_working(&self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for MarkV1 {
    fn deserialize<R: Deserializer<'de>>(deserializer: R) -> Result<MarkV1, R::Error> {
        StoredMark::deserialize(deserializer).map(|stored| MarkV1(stored.into_working()))
    }
}
