//! A writer's definition, state and progress to and from their stored types.

use super::WriterDefinition;
use super::parts::{SplitProgress, SplitRule};
use super::row::{WriterOrder, WriterState};
use crate::stored::{
    StoredId, StoredSplitProgress, StoredSplitRule, StoredWriterDefinition, StoredWriterOrder, StoredWriterState,
};
use crate::word_enum::stored_word;
use crate::{Error, Id, Name, Result};

impl From<WriterDefinition> for StoredWriterDefinition {
    fn from(working: WriterDefinition) -> Self {
        let WriterDefinition {
            queue,
            destination,
            to,
            paper,
            description,
            form_type,
            form_message,
            file_separators,
            auto_end,
            split_by,
            file_name,
            timeout,
            hold_interrupted,
            wait_for_close,
            reserved_port,
            authorization,
            fingerprint,
            smtp,
            from,
            domains,
            subject,
            body,
        } = working;
        Self {
            queue: queue.into(),
            destination,
            to,
            paper,
            description,
            form_type,
            form_message: form_message.map(|word| word.to_string()),
            file_separators,
            auto_end: auto_end.map(|word| word.to_string()),
            split_by,
            file_name,
            timeout,
            hold_interrupted,
            wait_for_close,
            reserved_port,
            authorization,
            fingerprint,
            smtp,
            from,
            domains,
            subject,
            body,
        }
    }
}

impl TryFrom<StoredWriterDefinition> for WriterDefinition {
    type Error = Error;

    fn try_from(stored: StoredWriterDefinition) -> Result<Self> {
        let StoredWriterDefinition {
            queue,
            destination,
            to,
            paper,
            description,
            form_type,
            form_message,
            file_separators,
            auto_end,
            split_by,
            file_name,
            timeout,
            hold_interrupted,
            wait_for_close,
            reserved_port,
            authorization,
            fingerprint,
            smtp,
            from,
            domains,
            subject,
            body,
        } = stored;
        Ok(Self {
            queue: Name::from_stored(queue),
            destination,
            to,
            paper,
            description,
            form_type,
            form_message: form_message.as_deref().map(stored_word).transpose()?,
            file_separators,
            auto_end: auto_end.as_deref().map(stored_word).transpose()?,
            split_by,
            file_name,
            timeout,
            hold_interrupted,
            wait_for_close,
            reserved_port,
            authorization,
            fingerprint,
            smtp,
            from,
            domains,
            subject,
            body,
        })
    }
}

impl From<WriterState> for StoredWriterState {
    fn from(working: WriterState) -> Self {
        let WriterState {
            order,
            reason,
            revision,
            loaded_form,
            file,
            mid_copy,
            sending,
            part,
            recorded,
            question,
            form_ignored_for,
            last_failure,
            last_job,
            form_used,
        } = working;
        Self {
            order: order.into(),
            reason,
            revision,
            loaded_form,
            file: file.map(StoredId::from),
            mid_copy,
            sending,
            part,
            recorded,
            question,
            excused: form_ignored_for.map(StoredId::from),
            trouble: last_failure.map(|(file, why)| (file.into(), why)),
            last_job,
            form_used,
        }
    }
}

impl TryFrom<StoredWriterState> for WriterState {
    type Error = Error;

    fn try_from(stored: StoredWriterState) -> Result<Self> {
        let StoredWriterState {
            order,
            reason,
            revision,
            loaded_form,
            file,
            mid_copy,
            sending,
            part,
            recorded,
            question,
            excused,
            trouble,
            last_job,
            form_used,
        } = stored;
        Ok(Self {
            order: order.try_into()?,
            reason,
            revision,
            loaded_form,
            file: file.map(Id::from),
            mid_copy,
            sending,
            part,
            recorded,
            question,
            form_ignored_for: excused.map(Id::from),
            last_failure: trouble.map(|(file, why)| (file.into(), why)),
            last_job,
            form_used,
        })
    }
}

impl From<WriterOrder> for StoredWriterOrder {
    fn from(working: WriterOrder) -> Self {
        match working {
            WriterOrder::Run => Self::Run,
            WriterOrder::Hold(when) => Self::Hold(when.to_string()),
            WriterOrder::End(when) => Self::End(when.to_string()),
        }
    }
}

impl TryFrom<StoredWriterOrder> for WriterOrder {
    type Error = Error;

    fn try_from(stored: StoredWriterOrder) -> Result<Self> {
        Ok(match stored {
            StoredWriterOrder::Run => Self::Run,
            StoredWriterOrder::Hold(when) => Self::Hold(stored_word(&when)?),
            StoredWriterOrder::End(when) => Self::End(stored_word(&when)?),
        })
    }
}

impl From<SplitProgress> for StoredSplitProgress {
    fn from(working: SplitProgress) -> Self {
        let SplitProgress { rule, untried, again, refused } = working;
        let SplitRule { field, first_page, last_page } = rule;
        Self { cut: StoredSplitRule { field, first_page, last_page }, untried, again, refused }
    }
}

impl From<StoredSplitProgress> for SplitProgress {
    fn from(stored: StoredSplitProgress) -> Self {
        let StoredSplitProgress { cut, untried, again, refused } = stored;
        let StoredSplitRule { field, first_page, last_page } = cut;
        Self { rule: SplitRule { field, first_page, last_page }, untried, again, refused }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stored::released::assert_round_trip;

    #[test]
    fn a_released_definition_loses_nothing() {
        assert_round_trip("writers.definition", |stored: StoredWriterDefinition| {
            WriterDefinition::try_from(stored).unwrap().into()
        });
    }

    #[test]
    fn a_released_state_loses_nothing() {
        assert_round_trip("writers.state", |stored: StoredWriterState| WriterState::try_from(stored).unwrap().into());
    }

    #[test]
    fn released_progress_in_a_split_file_loses_nothing() {
        assert_round_trip("split_progress.progress", |stored: StoredSplitProgress| SplitProgress::from(stored).into());
    }
}
