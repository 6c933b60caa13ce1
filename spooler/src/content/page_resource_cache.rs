//! The pictures and fonts of stored pages, which all the downloads and writers of a node share.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use greenbar_page::{Digest, Resource};

/// The most files that are kept, however small they are.
const MOST_FILES: usize = 1_000;

/// Files that are in use or were used lately, so that a letterhead is read, checked and held in memory once.
pub(crate) struct PageResourceCache {
    most_bytes: u64,
    /// The most recently used is last.
    files: Mutex<Vec<Arc<Resource>>>,
}

impl PageResourceCache {
    pub(crate) fn new(most_bytes: u64) -> Self {
        Self { most_bytes, files: Mutex::default() }
    }

    /// The same bytes may be stored under several names, and messages must give the right one.
    pub(super) fn get(&self, digest: Digest, name: &str) -> Option<Arc<Resource>> {
        use_again(&mut self.files(), digest, name)
    }

    /// Keeps a file and gives the copy to use, if there is room. A file that is in use is never put out to make room,
    /// since its memory would stay taken without being counted anywhere.
    pub(super) fn keep(&self, resource: &Arc<Resource>) -> Option<Arc<Resource>> {
        let mut files = self.files();
        if let Some(kept) = use_again(&mut files, resource.digest(), resource.name()) {
            return Some(kept);
        }
        let size = |file: &Arc<Resource>| file.bytes().len() as u64;
        let room = self.most_bytes.checked_sub(size(resource))?;
        while files.len() >= MOST_FILES || files.iter().map(size).sum::<u64>() > room {
            let unused = files.iter().position(|file| Arc::strong_count(file) == 1)?;
            files.remove(unused);
        }
        files.push(resource.clone());
        Some(resource.clone())
    }

    fn files(&self) -> MutexGuard<'_, Vec<Arc<Resource>>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Finds a file, and makes it the most recently used.
fn use_again(files: &mut [Arc<Resource>], digest: Digest, name: &str) -> Option<Arc<Resource>> {
    let place = files.iter().rposition(|file| file.digest() == digest && file.name() == name)?;
    files[place..].rotate_left(1);
    files.last().cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form(letter: char) -> Arc<Resource> {
        Arc::new(Resource::new("FORM.pdf", format!("%PDF-1.4 {letter}").into_bytes()).unwrap())
    }

    #[test]
    fn only_a_file_that_nobody_uses_makes_room_for_another() {
        let cache = PageResourceCache::new(20);
        let [first, second] = ['a', 'b'].map(|letter| cache.keep(&form(letter)).unwrap());
        assert!(Arc::ptr_eq(&cache.keep(&form('a')).unwrap(), &first));
        assert!(cache.keep(&form('c')).is_none());

        let second_digest = second.digest();
        drop(second);
        assert!(cache.keep(&form('c')).is_some());
        assert!(cache.get(second_digest, "FORM.pdf").is_none());
        assert!(cache.get(first.digest(), "FORM.pdf").is_some());
        assert!(cache.get(first.digest(), "OTHER.pdf").is_none());
    }
}
