//! A writer's definition and state, and how far it has got with a file that it splits.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::sealed::Sealed;
use super::{StoredId, StoredJson};

/// What a writer does, with its secrets.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWriterDefinition {
    pub queue: String,
    pub destination: String,
    pub to: Option<String>,
    pub paper: Option<String>,
    pub description: Option<String>,
    pub form_type: Option<String>,
    pub form_message: Option<String>,
    pub file_separators: Option<u8>,
    pub auto_end: Option<String>,
    pub split_by: Option<String>,
    pub file_name: Option<String>,
    pub timeout: Option<u32>,
    pub hold_interrupted: Option<bool>,
    pub wait_for_close: Option<bool>,
    pub reserved_port: Option<bool>,
    pub authorization: Option<String>,
    pub fingerprint: Option<String>,
    pub smtp: Option<String>,
    pub from: Option<String>,
    pub domains: Vec<String>,
    pub subject: Option<String>,
    pub body: Option<String>,
}

impl Sealed for StoredWriterDefinition {}

impl StoredJson for StoredWriterDefinition {
    const VERSION: u32 = 1;
}

/// What a writer has been told, and how far it has got.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredWriterState {
    pub order: StoredWriterOrder,
    pub reason: String,
    pub revision: u64,
    pub loaded_form: String,
    pub file: Option<StoredId>,
    pub mid_copy: bool,
    pub sending: bool,
    pub part: Option<String>,
    pub recorded: u64,
    pub question: Option<String>,
    pub excused: Option<StoredId>,
    pub trouble: Option<(StoredId, String)>,
    pub last_job: Option<String>,
    pub form_used: bool,
}

impl Sealed for StoredWriterState {}

impl StoredJson for StoredWriterState {
    const VERSION: u32 = 1;
}

/// The last thing that a writer was told to do. A stop has the word for when it takes effect.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StoredWriterOrder {
    Run,
    Hold(String),
    End(String),
}

/// Which documents of a split file are still to be sent.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredSplitProgress {
    pub cut: StoredSplitRule,
    pub untried: usize,
    pub again: Vec<usize>,
    pub refused: BTreeMap<usize, String>,
}

impl Sealed for StoredSplitProgress {}

impl StoredJson for StoredSplitProgress {
    const VERSION: u32 = 1;
}

/// How the file was split.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredSplitRule {
    pub field: String,
    pub first_page: u64,
    pub last_page: Option<u64>,
}
