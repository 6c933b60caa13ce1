//! The answer that a submission had, which a repeat of it gets again.

use greenbar_message::StoredMessage;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::sealed::Sealed;
use super::warnings::from_plain_texts;
use super::{StoredId, StoredJson, StoredPageSummary, StoredPosition};

/// A spooled file as it was made, and where the paper stood if it was left open.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredReceipt {
    pub file: StoredSpooledFile,
    pub warnings: Vec<StoredMessage>,
    pub position: Option<StoredPosition>,
}

impl Sealed for StoredReceipt {}

impl StoredJson for StoredReceipt {
    const VERSION: u32 = 2;

    fn read_older(_version: u32, json: &str) -> serde_json::Result<Self> {
        let StoredReceiptVersion1 { file, warnings, position } = serde_json::from_str(json)?;
        Ok(Self { file, warnings: from_plain_texts(&warnings), position })
    }
}

/// One flat object, with the warnings as plain texts.
#[derive(Deserialize)]
struct StoredReceiptVersion1 {
    #[serde(flatten)]
    file: StoredSpooledFile,
    warnings: Vec<String>,
    #[serde(flatten)]
    position: Option<StoredPosition>,
}

/// What a caller is told of a spooled file, apart from its warnings.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredSpooledFile {
    pub id: StoredId,
    pub name: String,
    pub owner: String,
    pub queue: String,
    pub status: String,
    pub reason: String,
    pub open: bool,
    pub priority: u8,
    pub job_id: Option<StoredId>,
    pub job: Option<String>,
    pub number: u32,
    pub data_stream: String,
    pub pages: u64,
    pub bytes: u64,
    pub copies: u8,
    pub copies_left: u8,
    pub first_page: u64,
    pub last_page: Option<u64>,
    pub restart_page: Option<u64>,
    pub pages_sent: u64,
    pub writer: Option<String>,
    pub form_type: String,
    pub file_separators: u8,
    pub schedule: String,
    pub save: bool,
    pub user_data: String,
    pub user_defined_data: String,
    pub printer_file: Option<String>,
    pub attributes: String,
    /// Version 1 had none.
    #[serde(default)]
    pub page_summary: StoredPageSummary,
    pub created_at: Timestamp,
    pub changed_at: Timestamp,
    pub expires_at: Option<Timestamp>,
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;
    use crate::stored::{from_json, released, to_json};

    #[test]
    fn version_2_keeps_the_file_the_warnings_and_the_position_apart() {
        let of_open_file = released::values("idempotency_keys.reply")[1];
        let written = to_json(&from_json::<StoredReceipt>(of_open_file).unwrap()).unwrap();
        let written: Value = serde_json::from_str(&written).unwrap();
        assert_eq!(written["version"], 2);
        assert_eq!(written["file"]["status"], "open");
        assert_eq!(written["warnings"], json!([]));
        assert_eq!(written["position"], json!({"page": 1, "line": 4, "overflow": true}));
    }
}
