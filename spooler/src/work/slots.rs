//! Deciding who gets a working thread.
//!
//! Long work may have half of the slots, and one owner only a few of each kind. An owner's other requests wait behind
//! its own, with no thread, so another owner's request never waits behind more than those few.

use std::collections::HashMap;
use std::num::NonZero;
use std::sync::{Arc, Mutex, PoisonError};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{WorkLength, WorkOwner};

/// One owner may run as many long works as there are processors, and at least this many.
const LEAST_FOR_AN_OWNER: usize = 4;

pub(super) struct ThreadSlots {
    count: usize,
    all: Arc<Semaphore>,
    long: Arc<Semaphore>,
    /// How many long works one owner may run. It may run twice as many short ones beside them.
    long_for_an_owner: usize,
    of_owners: Mutex<HashMap<(WorkOwner, WorkLength), Arc<Semaphore>>>,
}

/// The right to a thread, until this is dropped.
pub(super) struct ThreadSlot {
    _permits: Vec<OwnedSemaphorePermit>,
}

impl ThreadSlots {
    pub(super) fn new(count: usize) -> Self {
        let count = count.max(4);
        let processors = std::thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            count,
            all: Arc::new(Semaphore::new(count)),
            long: Arc::new(Semaphore::new(count / 2)),
            long_for_an_owner: processors.max(LEAST_FOR_AN_OWNER).min(count / 8).max(1),
            of_owners: Mutex::default(),
        }
    }

    pub(super) fn taken(&self) -> u64 {
        (self.count - self.all.available_permits()) as u64
    }

    pub(super) async fn take(&self, owner: &WorkOwner, length: WorkLength) -> ThreadSlot {
        let long = (length == WorkLength::Long).then(|| self.long.clone());
        let mut permits = Vec::new();
        for limit in [Some(self.of_owner(owner, length)), long, Some(self.all.clone())].into_iter().flatten() {
            // This fails only for a closed semaphore, and these are never closed.
            permits.extend(limit.acquire_owned().await);
        }
        ThreadSlot { _permits: permits }
    }

    fn of_owner(&self, owner: &WorkOwner, length: WorkLength) -> Arc<Semaphore> {
        let count = match length {
            WorkLength::Long => self.long_for_an_owner,
            WorkLength::Short => 2 * self.long_for_an_owner,
        };
        let mut of_owners = self.of_owners.lock().unwrap_or_else(PoisonError::into_inner);
        of_owners.entry((owner.clone(), length)).or_insert_with(|| Arc::new(Semaphore::new(count))).clone()
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;
    use crate::Name;

    /// Takes as many slots as can be had without waiting.
    fn take_all(slots: &ThreadSlots, user: &str, length: WorkLength) -> Vec<ThreadSlot> {
        let owner = WorkOwner::User(Name::lossy(user));
        std::iter::from_fn(|| slots.take(&owner, length).now_or_never()).collect()
    }

    #[test]
    fn an_owner_gets_a_few_slots_and_long_work_leaves_half_for_short() {
        let slots = ThreadSlots::new(32);
        let long = ["A", "B", "C", "D", "E"].map(|user| take_all(&slots, user, WorkLength::Long));
        assert_eq!(long.each_ref().map(Vec::len), [4, 4, 4, 4, 0]);
        let short = ["A", "E"].map(|user| take_all(&slots, user, WorkLength::Short));
        assert_eq!(short.each_ref().map(Vec::len), [8, 8]);
        assert_eq!(slots.taken(), 32);
    }
}
