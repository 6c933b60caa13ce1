//! Why the store keeps this node's writers from working.
//!
//! A writer's status is in the store, but a store that is failing cannot be told so. This is the one part of the
//! status that is kept in memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Name};

/// For each writer whose last step failed in the store, the cause.
#[derive(Default)]
pub(crate) struct WriterObstacles(Mutex<BTreeMap<Name, String>>);

impl WriterObstacles {
    /// Notes a writer's failure, and says whether it differs from its last.
    pub(super) fn set(&self, writer: &Name, error: &Error) -> bool {
        let cause = error.to_string();
        self.causes().insert(writer.clone(), cause.clone()) != Some(cause)
    }

    pub(super) fn clear(&self, writer: &Name) {
        self.causes().remove(writer);
    }

    pub(super) fn of(&self, writer: &Name) -> Option<String> {
        self.causes().get(writer).cloned()
    }

    /// One of the obstacles, with its writer, if there are any.
    pub(crate) fn any(&self) -> Option<String> {
        self.causes().first_key_value().map(|(writer, cause)| format!("writer {writer} is waiting: {cause}"))
    }

    fn causes(&self) -> MutexGuard<'_, BTreeMap<Name, String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
