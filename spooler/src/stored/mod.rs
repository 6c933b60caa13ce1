//! What the store keeps as JSON, in types that are used for nothing else.
//!
//! A working type can be renamed and rearranged freely, because it reaches a column only by way of its stored type.
//! The conversions stand beside the working type. They take both structs apart field by field, with no `..`, so the
//! compiler finds a field that was forgotten.
//!
//! The names of the fields and variants here are the stored format. To change a type, copy it under a name that ends in
//! its old version, raise its [`StoredJson::VERSION`], and read the copy in [`StoredJson::read_older`]. A type that is
//! part of another has the version of the outer one.
//!
//! | Column | Type |
//! |---|---|
//! | `queues.definition` | [`StoredQueueDefinition`] |
//! | `spooled_files.warnings` | [`StoredWarnings`] |
//! | `spooled_files.page_summary`, `printer_files.page_summary` | [`StoredPageSummary`] |
//! | `open_files.progress`, `open_file_calls.progress` | [`StoredPosition`] |
//! | `open_files.setting` | [`StoredOpenFileSetting`] |
//! | `printer_files.definition` | [`StoredPrinterFileDefinition`] |
//! | `printer_files.users`, `resources.users` | [`StoredUsers`] |
//! | `idempotency_keys.reply` | [`StoredReceipt`] |
//! | `writers.definition` | [`StoredWriterDefinition`] |
//! | `writers.state` | [`StoredWriterState`] |
//! | `split_progress.progress` | [`StoredSplitProgress`] |

mod id;
mod open_file;
mod page_summary;
mod printer_file;
mod queue;
mod receipt;
#[cfg(test)]
pub(crate) mod released;
mod users;
mod version;
mod warnings;
mod writer;

pub(crate) use self::id::StoredId;
pub(crate) use self::open_file::{StoredOpenFileSetting, StoredPosition};
pub(crate) use self::page_summary::StoredPageSummary;
pub(crate) use self::printer_file::{
    StoredCompilerInputs, StoredDiagnostic, StoredPrinterFileDefinition, StoredReferencedObject,
};
pub(crate) use self::queue::{StoredPageLimit, StoredQueueDefinition};
pub(crate) use self::receipt::{StoredReceipt, StoredSpooledFile};
pub(crate) use self::users::StoredUsers;
pub(crate) use self::version::{StoredJson, Unreadable, from_json, to_json};
pub(crate) use self::warnings::StoredWarnings;
pub(crate) use self::writer::{
    StoredSplitProgress, StoredSplitRule, StoredWriterDefinition, StoredWriterOrder, StoredWriterState,
};

mod sealed {
    /// Nothing outside the `stored` folder can name this trait, so no working type can implement `StoredJson`.
    pub(crate) trait Sealed {}
}
