//! Noticing that two groups of a control break were probably meant to be one.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use unicode_normalization::UnicodeNormalization;

/// How many groups of a level are remembered, which keeps memory flat.
const REMEMBERED: usize = 50_000;

/// What is odd about a new group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupDoubt {
    /// An earlier one had the same key.
    OutOfOrder,
    /// An earlier one had a key that a person would call the same.
    Spelling,
}

/// The groups of one level, within the current group of the level above.
#[derive(Default)]
pub(crate) struct SeenGroups {
    current: Vec<u8>,
    /// Hashes of the keys so far, and of their spellings without what does not count.
    keys: HashSet<u64>,
    spellings: HashSet<u64>,
    said: Vec<GroupDoubt>,
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl SeenGroups {
    pub fn is_current(&self, key: &[u8]) -> bool {
        self.current == key
    }

    /// Forgets the earlier groups, when the group of the level above has ended.
    pub fn forget(&mut self) {
        self.keys = HashSet::new();
        self.spellings = HashSet::new();
    }

    /// Starts a group, and gives each doubt the first time that it arises.
    pub fn start(&mut self, key: &[u8], is_text: bool) -> Option<GroupDoubt> {
        key.clone_into(&mut self.current);
        let exact = hash(key);
        let spelling = is_text.then(|| hash(plain_spelling(&String::from_utf8_lossy(key))));
        let is_respelt = spelling.is_some_and(|spelling| self.spellings.contains(&spelling));
        let doubt = if self.keys.contains(&exact) {
            Some(GroupDoubt::OutOfOrder)
        } else {
            is_respelt.then_some(GroupDoubt::Spelling)
        };
        if self.keys.len() < REMEMBERED {
            self.keys.insert(exact);
            self.spellings.extend(spelling);
        }
        let doubt = doubt.filter(|doubt| !self.said.contains(doubt));
        self.said.extend(doubt);
        doubt
    }
}

/// The parts of a key, each in lower case and normal width, with no blanks and no period at its end.
fn plain_spelling(key: &str) -> Vec<String> {
    let plain = |part: &str| {
        part.trim_end_matches('.').nfkc().filter(|each| !each.is_whitespace()).flat_map(char::to_lowercase).collect()
    };
    key.split('\0').map(plain).collect()
}
