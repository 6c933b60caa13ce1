//! Memory that a work has been granted.

use std::time::Duration;

use greenbar_page::{Graphic, Mark, Page, Run};

use super::ledger::{GrantKey, MemoryAnswer};
use super::{Work, WorkOwner, abandoned};
use crate::limits::{MEMORY_WAIT, ORDINARY_WORK_BYTES};
use crate::{Error, Result};

/// The right to use some memory, until this is dropped or made smaller.
///
/// The few megabytes that ordinary work needs are not counted, so such work never waits.
pub struct Grant {
    work: Work,
    /// Its entry in the ledger, once it has had to be counted.
    key: Option<GrantKey>,
    /// What it was last asked to cover, or 0 if that was an ordinary amount.
    covered: u64,
}

impl Grant {
    pub(super) fn empty(work: Work) -> Self {
        Self { work, key: None, covered: 0 }
    }

    /// Makes the grant as large or as small as an estimate, waiting if need be. Estimates are generous, so one that is
    /// past what a work can be given is cut down to that.
    pub async fn cover(&mut self, estimate: u64) -> Result<()> {
        if self.is_already_for(estimate) {
            return Ok(());
        }
        let most = self.work.0.capacity.ledger().largest_estimate(self.work.0.number, self.key);
        self.resize(counted(estimate).min(most)).await?;
        self.covered = counted(estimate);
        Ok(())
    }

    /// As [`Grant::cover`], from a thread that may block.
    pub fn cover_blocking(&mut self, estimate: u64) -> Result<()> {
        if self.is_already_for(estimate) {
            return Ok(());
        }
        self.work.0.capacity.runtime.clone().block_on(self.cover(estimate))
    }

    /// As [`Grant::cover_blocking`], but never makes it smaller. It grows by doubling, so that it seldom has to ask.
    pub(crate) fn cover_at_least(&mut self, estimate: u64, ceiling: u64) -> Result<()> {
        if counted(estimate.min(ceiling)) <= self.covered {
            return Ok(());
        }
        self.cover_blocking(estimate.saturating_mul(2).min(ceiling))
    }

    /// As [`Grant::cover`], for memory that will certainly be used. More than a work can be given is refused.
    pub(super) async fn cover_exactly(&mut self, bytes: u64) -> Result<()> {
        self.work.check_wanted()?;
        if self.is_already_for(bytes) {
            return Ok(());
        }
        self.resize(counted(bytes)).await?;
        self.covered = counted(bytes);
        Ok(())
    }

    fn is_already_for(&self, bytes: u64) -> bool {
        counted(bytes) == self.covered
    }

    async fn resize(&mut self, bytes: u64) -> Result<()> {
        // A work that held memory while it waited for a slot could keep those in the slots waiting for ever.
        self.work.take_slot().await;
        let state = &*self.work.0;
        let answer = {
            let mut ledger = state.capacity.ledger();
            let key = *self.key.get_or_insert_with(|| ledger.add(state.number, state.owner.clone()));
            ledger.resize(key, bytes)
        };
        // A writer has no deadline, since a document that broke off might have to be printed again.
        let longest_wait = if state.owner == WorkOwner::Writers { Duration::MAX } else { MEMORY_WAIT };
        let answer = state.abandoned.run_until_cancelled(tokio::time::timeout(longest_wait, answer)).await;
        match answer.ok_or_else(abandoned)? {
            Ok(Ok(MemoryAnswer::Granted)) => Ok(()),
            Ok(Ok(MemoryAnswer::TooLarge { needed, most })) => Err(Error::Limit(format!(
                "this needs {} MiB of memory at once, and the service's memory budget allows one request or writer {} \
                 MiB; use a smaller picture or resolution, or give the service more memory",
                needed.div_ceil(1 << 20),
                most >> 20
            ))),
            Ok(Ok(MemoryAnswer::Refused) | Err(_)) | Err(_) => Err(Error::ShortOfMemory),
        }
    }
}

impl Drop for Grant {
    fn drop(&mut self) {
        if let Some(key) = self.key {
            self.work.0.capacity.ledger().remove(key);
        }
    }
}

fn counted(bytes: u64) -> u64 {
    if bytes > ORDINARY_WORK_BYTES { bytes } else { 0 }
}

/// About how much memory a page takes, without its pictures and fonts.
pub fn page_bytes(page: &Page) -> u64 {
    let items = page.runs.len() * size_of::<Run>()
        + page.graphics.len() * size_of::<Graphic>()
        + page.marks.len() * size_of::<Mark>();
    (page.text.len() + items) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Caller, Role, WorkLength, testing};

    const MIB: u64 = 1 << 20;

    #[tokio::test]
    async fn work_that_cannot_have_its_memory_is_told_to_try_again() {
        // 120 MiB of this can be granted.
        let spooler = testing::open_with(|settings| settings.max_memory = 160 * MIB).await;
        let grant = |user| spooler.work(&Caller::new(testing::name(user), Role::User), WorkLength::Short).empty_grant();
        let [mut first, mut second] = ["ANA", "BO"].map(grant);
        first.cover(30 * MIB).await.unwrap();
        second.cover(30 * MIB).await.unwrap();
        let grow = async |mut grant: Grant| grant.cover_exactly(100 * MIB).await;
        let (first, second) = tokio::join!(grow(first), grow(second));
        assert!(matches!(first, Err(Error::ShortOfMemory)) && second.is_ok());
        assert_eq!(spooler.load().memory_granted, 0);

        let failed_allocation = Error::from_io(std::io::ErrorKind::OutOfMemory.into());
        assert!(matches!(failed_allocation, Error::ShortOfMemory));
    }
}
