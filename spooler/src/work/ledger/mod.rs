//! Deciding who gets memory.
//!
//! Work often learns what it needs as it goes, so it may hold some memory while it waits for more. If every work could
//! take what is free, they might all end up waiting for one another. So the budget is divided:
//!
//! - Half of it is *shared*. A work gets its memory there if that fits, and one owner's works together get a quarter of
//!   the budget at most, unless there is only one of them.
//! - Another eighth is for owners who need no more than that, so a few large works cannot shut small ones out.
//! - A work that does not fit there waits to be the *lead*, which one work is at a time. The lead may use all that is
//!   free, so it can finish. The owners take turns at it.
//!
//! One owner never holds more than seven eighths of the budget.

use std::collections::{BTreeMap, HashMap, HashSet};

use tokio::sync::oneshot;

use super::WorkOwner;

/// Names an entry. Keys rise with time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GrantKey(u64);

/// The answer to a request for more memory.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum MemoryAnswer {
    Granted,
    /// The work would need more than any work is given.
    TooLarge {
        needed: u64,
        most: u64,
    },
    /// The work must end, so that others which wait for its memory can go on. It may be tried again.
    Refused,
}

struct LedgerEntry {
    work: u64,
    owner: WorkOwner,
    held: u64,
    waiting: Option<MemoryWait>,
}

struct MemoryWait {
    more_bytes: u64,
    answer: oneshot::Sender<MemoryAnswer>,
}

impl LedgerEntry {
    /// What it holds, and what it waits for.
    fn claimed(&self) -> u64 {
        self.held + self.waiting.as_ref().map_or(0, |wait| wait.more_bytes)
    }
}

pub(super) struct MemoryLedger {
    budget: u64,
    /// The most works that may hold memory at once.
    most_holders: usize,
    entries: BTreeMap<GrantKey, LedgerEntry>,
    lead: Option<u64>,
    /// When each owner last had the lead, by `clock`.
    last_led: HashMap<WorkOwner, u64>,
    /// Counts up at each new entry and each new lead.
    clock: u64,
}

impl MemoryLedger {
    pub(super) fn new(budget: u64, most_holders: Option<u16>) -> Self {
        let most_holders = most_holders.map_or(usize::MAX, usize::from);
        Self { budget, most_holders, entries: BTreeMap::new(), lead: None, last_led: HashMap::new(), clock: 0 }
    }

    pub(super) fn budget(&self) -> u64 {
        self.budget
    }

    pub(super) fn granted(&self) -> u64 {
        self.held(|_| true)
    }

    pub(super) fn waiting(&self) -> u64 {
        self.waiters().count() as u64
    }

    pub(super) fn held_by(&self, work: u64) -> u64 {
        self.held(|entry| entry.work == work)
    }

    /// The most that a grant for an estimate may be. With the work's other grants it must fit in what is never shared,
    /// so the work can always get it, and has room left for the memory that it is certain to need later.
    pub(super) fn largest_estimate(&self, work: u64, key: Option<GrantKey>) -> u64 {
        let own = key.and_then(|key| self.entries.get(&key)).map_or(0, |entry| entry.held);
        (self.budget / 8 * 3).saturating_sub(self.held_by(work) - own)
    }

    /// Adds an entry that holds nothing.
    pub(super) fn add(&mut self, work: u64, owner: WorkOwner) -> GrantKey {
        self.clock += 1;
        let key = GrantKey(self.clock);
        self.entries.insert(key, LedgerEntry { work, owner, held: 0, waiting: None });
        key
    }

    pub(super) fn remove(&mut self, key: GrantKey) {
        self.entries.remove(&key);
        self.settle();
    }

    /// Asks for an entry to hold `bytes`. The answer is ready at once unless it has to wait for more.
    pub(super) fn resize(&mut self, key: GrantKey, bytes: u64) -> oneshot::Receiver<MemoryAnswer> {
        let (answer, receiver) = oneshot::channel();
        let most = self.most_for_an_owner();
        let work_holds = self.entries.get(&key).map_or(0, |entry| self.held_by(entry.work));
        let Some(entry) = self.entries.get_mut(&key) else { return receiver };
        let more_bytes = bytes.saturating_sub(entry.held);
        let needed = work_holds.saturating_add(more_bytes);
        if more_bytes == 0 {
            entry.held = bytes;
            answer.send(MemoryAnswer::Granted).ok();
        } else if needed > most {
            answer.send(MemoryAnswer::TooLarge { needed, most }).ok();
        } else {
            entry.waiting = Some(MemoryWait { more_bytes, answer });
        }
        self.settle();
        receiver
    }

    /// Answers every request that can be answered now.
    fn settle(&mut self) {
        for entry in self.entries.values_mut() {
            entry.waiting.take_if(|wait| wait.answer.is_closed());
        }
        loop {
            self.end_needless_lead();
            if let Some(key) = self.next_that_fits() {
                self.answer(key, MemoryAnswer::Granted);
            } else if self.lead.is_none() {
                let Some(key) = self.next_to_lead(|_| true) else { return };
                self.give_lead(key);
            } else if !self.break_deadlock() {
                return;
            }
        }
    }

    fn end_needless_lead(&mut self) {
        let Some(lead) = self.lead else { return };
        let own = || self.entries.values().filter(|entry| entry.work == lead);
        let is_waiting = own().any(|entry| entry.waiting.is_some());
        if !is_waiting && own().all(|entry| entry.held == 0 || self.fits_in_shared_part(entry)) {
            self.lead = None;
        }
    }

    /// Of the requests that can be granted, that of the owner who holds least. Among equals, the oldest.
    fn next_that_fits(&self) -> Option<GrantKey> {
        let fitting = self.waiters().filter(|(_, entry)| {
            let fits =
                if self.lead == Some(entry.work) { self.fits_as_lead(entry) } else { self.fits_in_shared_part(entry) };
            fits && self.may_hold(entry.work)
        });
        fitting.min_by_key(|(_, entry)| self.held(|other| other.owner == entry.owner)).map(|(key, _)| key)
    }

    /// Whether all that the entry's work claims has room in the shared part of the budget.
    fn fits_in_shared_part(&self, entry: &LedgerEntry) -> bool {
        let own = self.claimed(|other| other.work == entry.work);
        let is_lead = |other: &LedgerEntry| self.lead == Some(other.work) && other.work != entry.work;
        let is_neighbour = |other: &LedgerEntry| other.work != entry.work && !is_lead(other);
        let is_same_owner = |other: &LedgerEntry| other.owner == entry.owner;
        let owner_shares = self.held(|other| is_neighbour(other) && is_same_owner(other));
        let owner_leads = self.claimed(|other| is_lead(other) && is_same_owner(other));
        let is_small_owner = owner_shares + owner_leads + own <= self.budget / 8;
        let shared = if is_small_owner { self.budget / 8 * 5 } else { self.budget / 2 };
        // What the lead waits for is set aside already, or a stream of small requests could keep it waiting for ever.
        let room = shared.min(self.budget.saturating_sub(self.claimed(is_lead)));
        self.held(is_neighbour) + own <= room
            && (owner_shares == 0 || owner_shares + own <= self.budget / 4)
            && owner_shares + owner_leads + own <= self.most_for_an_owner()
    }

    fn fits_as_lead(&self, entry: &LedgerEntry) -> bool {
        let more_bytes = entry.claimed() - entry.held;
        self.granted() + more_bytes <= self.budget
            && self.held(|other| other.owner == entry.owner) + more_bytes <= self.most_for_an_owner()
    }

    fn may_hold(&self, work: u64) -> bool {
        let holders: HashSet<u64> =
            self.entries.values().filter(|entry| entry.held > 0).map(|entry| entry.work).collect();
        holders.contains(&work) || holders.len() < self.most_holders
    }

    /// The waiter whose owner has gone longest without the lead. Of one owner's works, one that already holds memory
    /// comes first, and then the oldest.
    fn next_to_lead(&self, is_eligible: impl Fn(&LedgerEntry) -> bool) -> Option<GrantKey> {
        let eligible = self.waiters().filter(|(_, entry)| is_eligible(entry));
        let rank = |entry: &LedgerEntry| (self.last_led.get(&entry.owner), self.held_by(entry.work) == 0);
        eligible.min_by_key(|(_, entry)| rank(entry)).map(|(key, _)| key)
    }

    fn give_lead(&mut self, key: GrantKey) {
        let Some(entry) = self.entries.get(&key) else { return };
        self.clock += 1;
        self.lead = Some(entry.work);
        self.last_led.insert(entry.owner.clone(), self.clock);
    }

    /// Acts if the lead waits and so does every work that holds memory, and says whether it did.
    fn break_deadlock(&mut self) -> bool {
        let Some((key, lead)) = self.waiters().find(|(_, entry)| self.lead == Some(entry.work)) else { return false };
        let waiting: HashSet<u64> = self.waiters().map(|(_, entry)| entry.work).collect();
        if self.entries.values().any(|entry| entry.held > 0 && !waiting.contains(&entry.work)) {
            return false;
        }
        // A lead that holds nothing loses nothing by letting a holder go first.
        let holder = self.next_to_lead(|entry| self.held_by(entry.work) > 0);
        match holder.filter(|_| self.held_by(lead.work) == 0) {
            Some(holder) => self.give_lead(holder),
            None => self.answer(key, MemoryAnswer::Refused),
        }
        true
    }

    fn answer(&mut self, key: GrantKey, answer: MemoryAnswer) {
        let Some(entry) = self.entries.get_mut(&key) else { return };
        let Some(wait) = entry.waiting.take() else { return };
        if answer == MemoryAnswer::Granted {
            entry.held += wait.more_bytes;
        }
        wait.answer.send(answer).ok();
    }

    fn most_for_an_owner(&self) -> u64 {
        self.budget / 8 * 7
    }

    /// The entries that wait, oldest first.
    fn waiters(&self) -> impl Iterator<Item = (GrantKey, &LedgerEntry)> {
        self.entries.iter().filter(|(_, entry)| entry.waiting.is_some()).map(|(key, entry)| (*key, entry))
    }

    fn held(&self, counts: impl Fn(&LedgerEntry) -> bool) -> u64 {
        self.entries.values().filter(|entry| counts(entry)).map(|entry| entry.held).sum()
    }

    fn claimed(&self, counts: impl Fn(&LedgerEntry) -> bool) -> u64 {
        self.entries.values().filter(|entry| counts(entry)).map(LedgerEntry::claimed).sum()
    }
}

#[cfg(test)]
mod tests;
