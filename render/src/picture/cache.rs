//! The process's one cache of prepared pictures, which pages, documents and requests share.
//!
//! A document starts to prepare a picture only once it has the memory, and from then on it waits for nothing. So it is
//! always safe to wait for another document's preparation, and a user whose memory is used up holds back nobody else.

use std::any::Any;
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};

use greenbar_page::{Digest, Resource};
use rustc_hash::FxHashMap;

use super::{PictureError, PicturePlacement, run_step};
use crate::memory::DocumentMemory;

const USUAL_LIMIT: u64 = 256 << 20;

/// About what the cache's own record of an entry takes.
const ENTRY_BYTES: u64 = 512;

static CACHE: LazyLock<Mutex<Cache>> = LazyLock::new(|| Mutex::new(Cache { limit: USUAL_LIMIT, ..Cache::default() }));

/// Sets how many bytes of prepared pictures the process keeps for later pages and documents. The default is 256 MiB.
///
/// A picture that a document is drawing counts too, but stays until that page is written.
pub fn limit_picture_cache(bytes: u64) {
    let mut cache = lock();
    cache.limit = bytes;
    cache.trim();
}

/// What a picture is prepared for. With the file's digest, it decides the result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    Measures,
    PdfImage { is_archival: bool },
    FormMarks,
    CopiedForm,
    Pixels { placement: PicturePlacement, resolution: u16 },
    PclRasters { placement: PicturePlacement, middle: [u32; 2] },
    WebImage,
}

/// Something that the cache can hold.
pub(crate) trait Prepared: Any + Send + Sync {
    /// The memory that it takes.
    fn bytes(&self) -> usize;
}

/// A prepared picture that a document is using.
pub(crate) struct Shared<T> {
    prepared: Arc<T>,
    /// Keeps the entry in the cache, so that others find it and its bytes are counted.
    _slot: Arc<Slot>,
    /// Fields are dropped in order, so this sees the entry as no longer in use.
    _trim: TrimOnDrop,
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.prepared
    }
}

struct TrimOnDrop;

impl Drop for TrimOnDrop {
    fn drop(&mut self) {
        lock().trim();
    }
}

/// Gives what `make` makes of a file, which takes up to `peak` bytes. It is made only if the cache lacks it and no other
/// document is making it. Each [`Purpose`] must always be used with the same `T`.
pub(crate) fn prepare<T: Prepared>(
    file: &Resource,
    purpose: Purpose,
    memory: &DocumentMemory,
    peak: u64,
    make: impl FnOnce() -> Result<T, PictureError>,
) -> Result<Shared<T>, PictureError> {
    let key = (file.digest(), purpose);
    loop {
        let known = lock().find(&key);
        if let Some(slot) = known {
            match share(slot) {
                Some(outcome) => return outcome,
                // The other document ran out of memory, so this one tries for itself.
                None => continue,
            }
        }
        let _granted = memory.grant(peak).map_err(PictureError::Memory)?;
        // Another document may have begun while this one waited for memory.
        let Some(slot) = lock().claim(key) else { continue };
        let (bytes, outcome) = match run_step(file, peak, make) {
            Ok(prepared) => (prepared.bytes(), Outcome::Made(Arc::new(prepared))),
            Err(PictureError::Unusable(cause)) => (cause.len(), Outcome::Unusable(cause)),
            Err(shortage) => {
                lock().remove(&key);
                _ = slot.set(Outcome::Abandoned);
                return Err(shortage);
            }
        };
        lock().count(&key, ENTRY_BYTES + bytes as u64);
        _ = slot.set(outcome);
        return share(slot).expect("the outcome has just been set");
    }
}

/// Waits for an entry's outcome, and gives it unless the work was abandoned.
fn share<T: Prepared>(slot: Arc<Slot>) -> Option<Result<Shared<T>, PictureError>> {
    let trim = TrimOnDrop;
    match slot.wait() {
        Outcome::Made(prepared) => {
            let prepared = Arc::clone(prepared).downcast().expect("a purpose has only one type");
            Some(Ok(Shared { prepared, _slot: slot, _trim: trim }))
        }
        Outcome::Unusable(cause) => Some(Err(cause.as_str().into())),
        Outcome::Abandoned => None,
    }
}

fn lock() -> MutexGuard<'static, Cache> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

type Key = (Digest, Purpose);

/// It is empty while the picture is being prepared.
type Slot = OnceLock<Outcome>;

enum Outcome {
    Made(Arc<dyn Any + Send + Sync>),
    Unusable(String),
    /// Memory ran out. Only documents that were already waiting see this, since the entry has left the cache.
    Abandoned,
}

struct Entry {
    slot: Arc<Slot>,
    bytes: u64,
    last_use: u64,
}

#[derive(Default)]
struct Cache {
    limit: u64,
    bytes: u64,
    entries: FxHashMap<Key, Entry>,
    /// The key of each entry, by the number of its last use.
    by_last_use: BTreeMap<u64, Key>,
    uses: u64,
}

impl Cache {
    fn find(&mut self, key: &Key) -> Option<Arc<Slot>> {
        let entry = self.entries.get_mut(key)?;
        self.by_last_use.remove(&entry.last_use);
        self.uses += 1;
        entry.last_use = self.uses;
        self.by_last_use.insert(self.uses, *key);
        Some(Arc::clone(&entry.slot))
    }

    /// Adds an empty entry for the caller to fill, unless the key has one.
    fn claim(&mut self, key: Key) -> Option<Arc<Slot>> {
        if self.entries.contains_key(&key) {
            return None;
        }
        // Uses are numbered from 1, and finding the entry gives it its number.
        self.entries.insert(key, Entry { slot: Arc::default(), bytes: 0, last_use: 0 });
        self.find(&key)
    }

    /// Counts the bytes of an entry that is about to be filled, and makes room for them.
    fn count(&mut self, key: &Key, bytes: u64) {
        if let Some(entry) = self.entries.get_mut(key) {
            entry.bytes = bytes;
            self.bytes += bytes;
        }
        self.trim();
    }

    fn remove(&mut self, key: &Key) {
        if let Some(entry) = self.entries.remove(key) {
            self.by_last_use.remove(&entry.last_use);
            self.bytes -= entry.bytes;
        }
    }

    /// Removes the entries that were used longest ago, until the rest are within the limit or in use.
    fn trim(&mut self) {
        if self.bytes <= self.limit {
            return;
        }
        // An entry that is larger than the whole cache will go as soon as it is idle, so none need make room for it.
        let is_oversized = |entry: &Entry| entry.bytes > self.limit;
        let kept: u64 = self.entries.values().filter(|entry| !is_oversized(entry)).map(|entry| entry.bytes).sum();
        let mut excess = kept.saturating_sub(self.limit);
        let mut leaving = Vec::new();
        for key in self.by_last_use.values() {
            let entry = &self.entries[key];
            let is_idle = Arc::strong_count(&entry.slot) == 1;
            if is_idle && is_oversized(entry) {
                leaving.push(*key);
            } else if is_idle && excess > 0 {
                excess = excess.saturating_sub(entry.bytes);
                leaving.push(*key);
            }
        }
        leaving.iter().for_each(|key| self.remove(key));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(number: u8) -> Key {
        (Digest([number; 32]), Purpose::WebImage)
    }

    fn add(cache: &mut Cache, number: u8, bytes: u64) -> Arc<Slot> {
        let slot = cache.claim(key(number)).unwrap();
        cache.count(&key(number), bytes);
        slot
    }

    fn numbers(cache: &Cache) -> Vec<u8> {
        cache.by_last_use.values().map(|(digest, _)| digest.0[0]).collect()
    }

    #[test]
    fn what_was_used_longest_ago_leaves_first_unless_it_is_in_use() {
        let mut cache = Cache { limit: 300, ..Cache::default() };
        let _in_use = add(&mut cache, 1, 100);
        add(&mut cache, 2, 100);
        add(&mut cache, 3, 100);
        cache.find(&key(2));
        add(&mut cache, 4, 100);
        assert_eq!(numbers(&cache), [1, 2, 4]);
        assert_eq!(cache.bytes, 300);
    }

    #[test]
    fn a_picture_larger_than_the_cache_is_shared_while_in_use_and_pushes_out_no_other() {
        let mut cache = Cache { limit: 300, ..Cache::default() };
        add(&mut cache, 1, 100);
        let in_use = add(&mut cache, 2, 1000);
        assert_eq!(numbers(&cache), [1, 2]);
        drop(in_use);
        cache.trim();
        assert_eq!(numbers(&cache), [1]);
    }
}
