//! The types in which an open file is stored.
//!
//! Postcard writes no names, so the order and the types of the fields and variants here are the format. To change one,
//! add a version and keep a reader for the old one.

use greenbar_page::{MarkV1, SetupV1};
use serde::{Deserialize, Serialize};

/// The whole state. The versions differ only in a `Warning`: it is a `String` in version 1, and a `StoredMessage` in 2.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredPrinter<Warning> {
    /// The unfinished page, as a chunk in the stored page format.
    pub page: Vec<u8>,
    /// The name and the contents of each file that the page uses.
    pub resources: Vec<(String, Vec<u8>)>,
    pub progress: StoredProgress,
    pub pending: Vec<MarkV1>,
    pub file_setup: SetupV1,
    pub sheet_position: StoredSheetPosition,
    pub carriage: StoredCarriage,
    pub counters: StoredCounters,
    pub records: u64,
    pub remembered: Vec<StoredRecord>,
    pub unseen: Vec<String>,
    pub warnings: Vec<Warning>,
    /// Each topic that has been warned of, with its line of the source.
    pub topics: Vec<(StoredTopic, u32)>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum StoredProgress {
    Untouched,
    Started,
    Used,
    CaseOutput,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredSheetPosition {
    pub filled: u8,
    pub duplex: StoredSides,
}

#[derive(Serialize, Deserialize)]
pub(super) enum StoredSides {
    No,
    Yes,
    Tumble,
}

/// Its distances are in 1/7200 inch.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredCarriage {
    pub page: u64,
    pub line: u16,
    pub y: i32,
    pub overflow: bool,
    pub line_height: i32,
    pub depths: StoredDepths,
    pub file_depths: StoredDepths,
    pub fresh: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredDepths {
    pub length: i32,
    pub overflow: i32,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredCounters {
    pub writes: u64,
    pub uncounted_pages: u64,
    pub direction: Option<StoredParagraphDirection>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum StoredParagraphDirection {
    LeftToRight,
    RightToLeft,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredRecord {
    pub format: usize,
    pub indicators: u128,
    /// For each slot of the format, its unedited value if one was given.
    pub values: Vec<Option<String>>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum StoredTopic {
    Rounded,
    Truncated,
    Unprintable,
    TimeDetail,
    Cut,
    OffPage,
    Ignored,
    RuleLost,
    Century,
    TextOrder,
}
