//! Slows down the guessing of a token that a person chose.
//!
//! Many people can share one address, so a lock-out must not shut them out. It therefore refuses only the secrets that
//! could be guessed: those that Greenbar did not make, and that have not yet succeeded on this node.

use std::collections::{HashMap, HashSet};
use std::net::IpAddr;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const WINDOW: Duration = Duration::from_mins(1);
/// With failures from more addresses than this in one window, every address counts as locked out.
const ADDRESSES: usize = 100_000;

/// The failed sign-ins of the current minute, on this node.
#[derive(Default)]
pub(crate) struct Lockout(Mutex<FailureWindow>);

#[derive(Default)]
struct FailureWindow {
    began: Option<Instant>,
    failures: HashMap<IpAddr, u32>,
    /// The digests of chosen tokens that have succeeded.
    proven: HashSet<String>,
}

impl Lockout {
    pub(super) fn is_locked(&self, peer: IpAddr, limit: u32) -> bool {
        let window = self.window();
        window.failures.len() >= ADDRESSES || window.failures.get(&peer).is_some_and(|failures| *failures >= limit)
    }

    pub(super) fn fail(&self, peer: IpAddr) {
        let mut window = self.window();
        window.began.get_or_insert_with(Instant::now);
        *window.failures.entry(peer).or_default() += 1;
    }

    pub(super) fn is_proven(&self, digest: &str) -> bool {
        self.window().proven.contains(digest)
    }

    pub(super) fn prove(&self, digest: String) {
        self.window().proven.insert(digest);
    }

    fn window(&self) -> MutexGuard<'_, FailureWindow> {
        let mut window = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if window.began.take_if(|began| began.elapsed() >= WINDOW).is_some() {
            window.failures = HashMap::new();
        }
        window
    }
}
