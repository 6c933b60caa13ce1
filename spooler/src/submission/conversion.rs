//! A receipt and a position to and from their stored types.

use greenbar_message::{Message, StoredMessage};

use super::{OpenFilePosition, Receipt};
use crate::spooled_file::HiddenFields;
use crate::stored::{StoredId, StoredPosition, StoredReceipt, StoredSpooledFile};
use crate::word_enum::stored_word;
use crate::{Error, Id, Name, Result, SpooledFile};

impl From<Receipt> for StoredReceipt {
    fn from(working: Receipt) -> Self {
        let Receipt { file, position, is_repeat: _ } = working;
        let SpooledFile {
            id,
            name,
            owner,
            queue,
            status,
            reason,
            open,
            priority,
            job_id,
            job,
            number,
            data_stream,
            pages,
            bytes,
            copies,
            copies_left,
            first_page,
            last_page,
            restart_page,
            pages_sent,
            writer,
            form_type,
            file_separators,
            schedule,
            save,
            user_data,
            user_defined_data,
            printer_file,
            attributes,
            page_summary,
            created_at,
            changed_at,
            expires_at,
            warnings,
            hidden: _,
        } = file;
        let file = StoredSpooledFile {
            id: id.into(),
            name: name.into(),
            owner: owner.into(),
            queue: queue.into(),
            status: status.to_string(),
            reason,
            open,
            priority,
            job_id: job_id.map(StoredId::from),
            job: job.map(String::from),
            number,
            data_stream: data_stream.to_string(),
            pages,
            bytes,
            copies,
            copies_left,
            first_page,
            last_page,
            restart_page,
            pages_sent,
            writer: writer.map(String::from),
            form_type,
            file_separators,
            schedule: schedule.to_string(),
            save,
            user_data,
            user_defined_data,
            printer_file,
            attributes,
            page_summary: page_summary.into(),
            created_at,
            changed_at,
            expires_at,
        };
        Self {
            file,
            warnings: warnings.iter().map(StoredMessage::from).collect(),
            position: position.map(StoredPosition::from),
        }
    }
}

impl TryFrom<StoredReceipt> for Receipt {
    type Error = Error;

    fn try_from(stored: StoredReceipt) -> Result<Self> {
        let StoredReceipt { file, warnings, position } = stored;
        let StoredSpooledFile {
            id,
            name,
            owner,
            queue,
            status,
            reason,
            open,
            priority,
            job_id,
            job,
            number,
            data_stream,
            pages,
            bytes,
            copies,
            copies_left,
            first_page,
            last_page,
            restart_page,
            pages_sent,
            writer,
            form_type,
            file_separators,
            schedule,
            save,
            user_data,
            user_defined_data,
            printer_file,
            attributes,
            page_summary,
            created_at,
            changed_at,
            expires_at,
        } = file;
        let file = SpooledFile {
            id: id.into(),
            name: Name::from_stored(name),
            owner: Name::from_stored(owner),
            queue: Name::from_stored(queue),
            status: stored_word(&status)?,
            reason,
            open,
            priority,
            job_id: job_id.map(Id::from),
            job: job.map(Name::from_stored),
            number,
            data_stream: stored_word(&data_stream)?,
            pages,
            bytes,
            copies,
            copies_left,
            first_page,
            last_page,
            restart_page,
            pages_sent,
            writer: writer.map(Name::from_stored),
            form_type,
            file_separators,
            schedule: stored_word(&schedule)?,
            save,
            user_data,
            user_defined_data,
            printer_file,
            attributes,
            page_summary: page_summary.into(),
            created_at,
            changed_at,
            expires_at,
            warnings: warnings.into_iter().map(Message::from).collect(),
            hidden: HiddenFields::default(),
        };
        Ok(Self { file, position: position.map(OpenFilePosition::from), is_repeat: false })
    }
}

impl From<OpenFilePosition> for StoredPosition {
    fn from(working: OpenFilePosition) -> Self {
        let OpenFilePosition { page, line, overflow } = working;
        Self { page, line, overflow }
    }
}

impl From<StoredPosition> for OpenFilePosition {
    fn from(stored: StoredPosition) -> Self {
        let StoredPosition { page, line, overflow } = stored;
        Self { page, line, overflow }
    }
}

#[cfg(test)]
mod tests {
    use greenbar_run::Spelling;
    use serde_json::Value;

    use super::*;
    use crate::stored::{from_json, released, to_json};

    fn read(json: &str) -> Receipt {
        from_json::<StoredReceipt>(json).unwrap().try_into().unwrap()
    }

    #[test]
    fn a_released_receipt_gives_the_answer_that_it_gave_then() {
        for json in released::values("idempotency_keys.reply") {
            // The release stored the very answer that it sent.
            let answer_then: Value = serde_json::from_str(json).unwrap();
            let receipt = read(json);
            let warnings: Vec<String> =
                receipt.file.warnings.iter().map(|warning| Spelling::Flag.text(warning)).collect();
            let mut answer = serde_json::to_value(&receipt).unwrap();
            answer["warnings"] = warnings.into();
            for (name, then) in answer_then.as_object().unwrap() {
                assert_eq!(&answer[name], then, "{name}");
            }
            assert_eq!(read(&to_json(&StoredReceipt::from(receipt.clone())).unwrap()), receipt);
        }
    }

    #[test]
    fn a_released_position_loses_nothing() {
        for column in ["open_files.progress", "open_file_calls.progress"] {
            released::assert_round_trip(column, |stored: StoredPosition| OpenFilePosition::from(stored).into());
        }
    }
}
