//! The bytes of a saved state: the tag `GBOF`, a version as two bytes (low first), and the state in postcard's form.

use greenbar_input::Error;
use greenbar_message::{Message, StoredMessage};

use super::stored::StoredPrinter;

const TAG: &[u8; 4] = b"GBOF";
/// The version that is written.
const VERSION: u16 = 2;

pub(super) fn write(state: &StoredPrinter<StoredMessage>) -> Result<Vec<u8>, Error> {
    postcard::to_extend(state, [TAG.as_slice(), &VERSION.to_le_bytes()].concat()).map_err(damaged)
}

/// Reads this version or an older one.
pub(super) fn read(bytes: &[u8]) -> Result<StoredPrinter<StoredMessage>, Error> {
    let (version, rest) =
        bytes.strip_prefix(TAG).and_then(<[u8]>::split_first_chunk).ok_or_else(|| damaged("no tag"))?;
    // There is no arm for "any other", so raising `VERSION` does not compile until the old version has an arm.
    const NEXT_VERSION: u16 = VERSION + 1;
    match u16::from_le_bytes(*version) {
        0 => Err(damaged("no Greenbar has written version 0")),
        1 => postcard::from_bytes(rest).map(from_version_1).map_err(damaged),
        VERSION => postcard::from_bytes(rest).map_err(damaged),
        newer @ NEXT_VERSION.. => Err(Error::NewerState(format!(
            "its state has version {newer}, and this Greenbar reads up to {VERSION}: upgrade it"
        ))),
    }
}

/// Version 1 has its warnings as text, with options spelled for the command line.
fn from_version_1(old: StoredPrinter<String>) -> StoredPrinter<StoredMessage> {
    StoredPrinter {
        page: old.page,
        resources: old.resources,
        progress: old.progress,
        pending: old.pending,
        file_setup: old.file_setup,
        sheet_position: old.sheet_position,
        carriage: old.carriage,
        counters: old.counters,
        records: old.records,
        remembered: old.remembered,
        unseen: old.unseen,
        warnings: old.warnings.iter().map(|text| StoredMessage::from(&Message::from_stored_text(text))).collect(),
        topics: old.topics,
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::State(format!("its saved state is damaged ({cause})"))
}
