//! A queue's definition to and from its stored type.

use super::{PageLimit, QueueDefinition};
use crate::stored::{StoredPageLimit, StoredQueueDefinition};
use crate::word_enum::stored_word;
use crate::{Error, Name, Result};

impl From<QueueDefinition> for StoredQueueDefinition {
    fn from(working: QueueDefinition) -> Self {
        let QueueDefinition {
            description,
            sequence,
            display_data,
            operator_control,
            owner,
            users,
            job_separators,
            max_pages,
            allow_raw,
        } = working;
        Self {
            description,
            sequence: sequence.to_string(),
            display_data: display_data.to_string(),
            operator_control,
            owner: owner.map(String::from),
            users: users.map(|users| users.into_iter().map(String::from).collect()),
            job_separators,
            max_pages: max_pages.into_iter().map(StoredPageLimit::from).collect(),
            allow_raw,
        }
    }
}

impl TryFrom<StoredQueueDefinition> for QueueDefinition {
    type Error = Error;

    fn try_from(stored: StoredQueueDefinition) -> Result<Self> {
        let StoredQueueDefinition {
            description,
            sequence,
            display_data,
            operator_control,
            owner,
            users,
            job_separators,
            max_pages,
            allow_raw,
        } = stored;
        Ok(Self {
            description,
            sequence: stored_word(&sequence)?,
            display_data: stored_word(&display_data)?,
            operator_control,
            owner: owner.map(Name::from_stored),
            users: users.map(|users| users.into_iter().map(Name::from_stored).collect()),
            job_separators,
            max_pages: max_pages.into_iter().map(PageLimit::from).collect(),
            allow_raw,
        })
    }
}

impl From<PageLimit> for StoredPageLimit {
    fn from(working: PageLimit) -> Self {
        let PageLimit { pages, from, to } = working;
        Self { pages, from, to }
    }
}

impl From<StoredPageLimit> for PageLimit {
    fn from(stored: StoredPageLimit) -> Self {
        let StoredPageLimit { pages, from, to } = stored;
        Self { pages, from, to }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stored::{from_json, released};

    #[test]
    fn a_released_definition_loses_nothing() {
        released::assert_round_trip("queues.definition", |stored: StoredQueueDefinition| {
            QueueDefinition::try_from(stored).unwrap().into()
        });
    }

    #[test]
    fn the_empty_definition_of_the_default_queue_has_the_defaults() {
        let stored: StoredQueueDefinition = from_json("{}").unwrap();
        assert_eq!(QueueDefinition::try_from(stored).unwrap(), QueueDefinition::default());
    }
}
