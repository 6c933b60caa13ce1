//! What a program needs in order to go on writing an open file.

use serde::{Deserialize, Serialize};

use super::sealed::Sealed;
use super::{StoredCompilerInputs, StoredJson};

/// Where the paper stood after a call.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPosition {
    pub page: u64,
    pub line: u64,
    pub overflow: bool,
}

impl Sealed for StoredPosition {}

impl StoredJson for StoredPosition {
    const VERSION: u32 = 1;
}

/// What stays the same from open to close.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredOpenFileSetting {
    /// The names and values of the run's options, as a user would type them. A new option needs no new version.
    pub options: Vec<(String, String)>,
    pub printer_file: StoredCompilerInputs,
    pub libraries: Vec<String>,
    pub role: String,
}

impl Sealed for StoredOpenFileSetting {}

impl StoredJson for StoredOpenFileSetting {
    const VERSION: u32 = 2;

    fn read_older(_version: u32, json: &str) -> serde_json::Result<Self> {
        let StoredOpenFileSetting1 { job, recipe, libraries, role } = serde_json::from_str(json)?;
        Ok(Self { options: job.into_options(), printer_file: recipe, libraries, role })
    }
}

#[derive(Deserialize)]
struct StoredOpenFileSetting1 {
    job: StoredJob1,
    recipe: StoredCompilerInputs,
    libraries: Vec<String>,
    role: String,
}

/// Version 1 had a member for each option. It also had `split_by`, which the service never set.
#[derive(Deserialize)]
struct StoredJob1 {
    attributes: String,
    now: String,
    on_overflow: Vec<String>,
    keep: Vec<String>,
    truncate: bool,
    from: Option<String>,
    encoding: Option<String>,
    record_length: Option<u64>,
    table: StoredTableOptions1,
}

#[derive(Deserialize)]
struct StoredTableOptions1 {
    decimal_mark: Option<String>,
    date_order: Option<String>,
    delimiter: Option<String>,
    sheet: Option<String>,
    header_row: Option<u64>,
    keep_blanks: bool,
}

impl StoredJob1 {
    fn into_options(self) -> Vec<(String, String)> {
        let Self { attributes, now, on_overflow, keep, truncate, from, encoding, record_length, table } = self;
        let StoredTableOptions1 { decimal_mark, date_order, delimiter, sheet, header_row, keep_blanks } = table;
        let options = [
            ("attrs", Some(attributes)),
            ("now", Some(now)),
            ("on_overflow", Some(on_overflow.join(","))),
            ("keep", Some(keep.join(","))),
            ("truncate", Some(truncate.to_string())),
            ("from", from),
            ("encoding", encoding),
            ("record_length", record_length.map(|length| length.to_string())),
            ("decimal_mark", decimal_mark),
            ("date_order", date_order),
            ("delimiter", delimiter),
            ("sheet", sheet),
            ("header_row", header_row.map(|row| row.to_string())),
            ("keep_blanks", Some(keep_blanks.to_string())),
        ];
        options.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
    }
}
