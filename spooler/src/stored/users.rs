//! Who may use a printer file or a resource.

use serde::{Deserialize, Serialize};

use super::StoredJson;
use super::sealed::Sealed;

/// The users' names, or none if everyone may.
#[derive(Serialize, Deserialize)]
pub(crate) struct StoredUsers(pub Option<Vec<String>>);

impl Sealed for StoredUsers {}

impl StoredJson for StoredUsers {
    const VERSION: u32 = 1;
}
