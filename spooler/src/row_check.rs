//! Checking a row of any table, for a backup or a migration, which name all the damage that they copy.

use crate::store::SqlRow;
use crate::stored::{StoredOpenFileSetting, StoredPosition, StoredSplitProgress};
use crate::{Event, Job, Queue, ResourceDetails, SpooledFile, Token, library, writer};

/// The tables that [`damaged_subject`] knows.
pub(crate) const CHECKED_TABLES: [&str; 10] = [
    "queues",
    "jobs",
    "spooled_files",
    "open_files",
    "split_progress",
    "printer_files",
    "resources",
    "events",
    "tokens",
    "writers",
];

/// What a row stands for, such as `spooled file 7`, if the service could not read all of it.
pub(crate) fn damaged_subject(table: &str, row: &SqlRow) -> Option<String> {
    let is_damaged = match table {
        "queues" => Queue::salvage(row).damage.is_some(),
        "jobs" => Job::salvage(row).damage.is_some(),
        "spooled_files" => SpooledFile::from_row(row).is_held_for_damage(),
        "open_files" => {
            row.json::<StoredPosition>("progress").is_err() || row.json::<StoredOpenFileSetting>("setting").is_err()
        }
        "split_progress" => row.json::<StoredSplitProgress>("progress").is_err(),
        "printer_files" => library::is_printer_file_damaged(row),
        "resources" => ResourceDetails::salvage(row).damage.is_some(),
        "events" => Event::salvage(row).damage.is_some(),
        "tokens" => Token::salvage(row).damage.is_some(),
        "writers" => writer::is_writer_damaged(row),
        _ => false,
    };
    is_damaged.then(|| subject(table, row))
}

/// What a row stands for, in words.
pub(crate) fn subject(table: &str, row: &SqlRow) -> String {
    let number = |column| row.get::<i64>(column).unwrap_or_default();
    let name = || row.legible_text("name");
    match table {
        "queues" => format!("queue {}", name()),
        "jobs" => format!("job {}", number("id")),
        "spooled_files" => format!("spooled file {}", number("id")),
        "open_files" | "open_file_calls" | "split_progress" => format!("spooled file {}", number("spooled_file")),
        "printer_files" => format!("printer file {}/{}", row.legible_text("library"), name()),
        "resources" => format!("resource {}/{}", row.legible_text("library"), name()),
        "events" => format!("event {}", number("id")),
        "tokens" => format!("token {}", number("id")),
        "writers" => format!("writer {}", name()),
        _ => format!("a row of the table {table}"),
    }
}
