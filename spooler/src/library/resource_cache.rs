//! The resources that a node keeps in memory between jobs.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// How many bytes they may have in all.
const KEPT_BYTES: usize = 32 << 20;

/// The content of resources that were used lately, by digest, so that each invoice need not read the logo again.
#[derive(Default)]
pub(crate) struct ResourceContentCache(Mutex<HashMap<String, Arc<[u8]>>>);

impl ResourceContentCache {
    pub(super) fn get(&self, digest: &str) -> Option<Arc<[u8]>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(digest).cloned()
    }

    pub(super) fn keep(&self, digest: &str, bytes: &Arc<[u8]>) {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.values().map(|bytes| bytes.len()).sum::<usize>() + bytes.len() > KEPT_BYTES {
            kept.clear();
        }
        if bytes.len() <= KEPT_BYTES {
            kept.insert(digest.to_owned(), bytes.clone());
        }
    }
}
