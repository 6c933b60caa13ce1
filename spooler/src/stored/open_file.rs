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
    pub job: greenbar_engine::LayoutSettings,
    pub recipe: StoredCompilerInputs,
    pub libraries: Vec<String>,
    pub role: String,
}

impl Sealed for StoredOpenFileSetting {}

impl StoredJson for StoredOpenFileSetting {
    const VERSION: u32 = 1;
}
