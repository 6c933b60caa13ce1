//! The process's one cache of prepared pictures.

use std::sync::atomic::{AtomicU64, Ordering};

static LIMIT: AtomicU64 = AtomicU64::new(256 << 20);

/// Sets how many bytes of prepared pictures the process keeps for later pages and documents. The default is 256 MiB.
pub fn limit_picture_cache(bytes: u64) {
    LIMIT.store(bytes, Ordering::Relaxed);
}
