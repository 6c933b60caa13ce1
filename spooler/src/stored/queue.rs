//! An output queue's definition.

use jiff::civil::Time;
use serde::{Deserialize, Serialize};

use super::StoredJson;
use super::sealed::Sealed;

/// How a queue behaves.
#[derive(Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StoredQueueDefinition {
    pub description: String,
    pub sequence: String,
    pub display_data: String,
    pub operator_control: bool,
    pub owner: Option<String>,
    pub users: Option<Vec<String>>,
    pub job_separators: u8,
    pub max_pages: Vec<StoredPageLimit>,
    pub allow_raw: bool,
}

impl Sealed for StoredQueueDefinition {}

impl StoredJson for StoredQueueDefinition {
    const VERSION: u32 = 1;
}

/// What `{}` stands for, which the schema gives the default queue. It must not follow the defaults of new queues.
impl Default for StoredQueueDefinition {
    fn default() -> Self {
        Self {
            description: String::new(),
            sequence: "fifo".to_owned(),
            display_data: "no".to_owned(),
            operator_control: true,
            owner: None,
            users: None,
            job_separators: 0,
            max_pages: Vec::new(),
            allow_raw: false,
        }
    }
}

/// A period in which large files are deferred.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPageLimit {
    pub pages: u64,
    pub from: Time,
    pub to: Time,
}
