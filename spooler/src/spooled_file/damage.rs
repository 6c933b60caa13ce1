//! A spooled file whose row is damaged.
//!
//! Such a file reads as held, whatever its row says. Whoever first meets it also *sets it aside*: the columns by which
//! files are chosen and counted are stored as those of a held file, and the others are left as they are. It can then
//! be shown, downloaded and deleted, but not changed or released.

use super::{SpooledFile, Status};
use crate::access::SYSTEM;
use crate::store::{Damage, NewEvent, Transaction, sql};
use crate::{Id, Result, SpooledFiles};

/// How the reason of a file that has been set aside begins.
const REASON_START: &str = "its record in the store is damaged";

/// The columns that setting a file aside stores.
const REPLACED_COLUMNS: &[&str] =
    &["status", "band", "reason", "own_hold", "job_held", "job_running", "open", "writer", "expires_at"];

/// The columns that the totals go by. A band that is out of step may mean that the status is what changed.
const TALLIED_COLUMNS: &[&str] = &["queue", "owner", "status", "band", "pages"];

/// The columns without which the content cannot be read, or be known to be whole.
const CONTENT_COLUMNS: &[&str] = &["content", "data_stream", "pages", "bytes"];

impl SpooledFile {
    /// Makes a file that has just been read from a damaged row a held one.
    pub(super) fn hold_for(&mut self, damage: Damage) {
        self.hidden.must_be_set_aside = !self.is_held_for_damage() || damage.touches(REPLACED_COLUMNS);
        if self.hidden.must_be_set_aside {
            let doubt = if self.status.is_with_writer() { ". A writer had it, and may have printed some" } else { "" };
            self.reason =
                format!("{REASON_START}: {damage}. Delete spooled file {}, and submit it again{doubt}", self.id);
        }
        self.status = Status::Held;
        self.writer = None;
        self.hidden.own_hold = true;
        self.hidden.damage = Some(Box::new(damage));
    }

    /// Whether its row is damaged, or was until setting it aside replaced the damaged columns.
    pub(crate) fn is_held_for_damage(&self) -> bool {
        self.status == Status::Held && self.reason.starts_with(REASON_START)
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.hidden.damage.is_some()
    }

    pub(crate) fn is_damaged_in(&self, columns: &[&str]) -> bool {
        self.hidden.damage.as_ref().is_some_and(|damage| damage.touches(columns))
    }

    /// Refuses a file whose row is damaged.
    pub(crate) fn require_sound(&self) -> Result<()> {
        self.hidden.damage.as_ref().map_or(Ok(()), |damage| Err(damage.error()))
    }

    /// Refuses a file whose row no longer says what content it has.
    pub(crate) fn require_known_content(&self) -> Result<()> {
        if self.is_damaged_in(CONTENT_COLUMNS) { self.require_sound() } else { Ok(()) }
    }

    /// Stores that a locked, damaged file is held.
    pub(crate) async fn set_aside(&mut self, transaction: &mut Transaction) -> Result<()> {
        let update = sql("UPDATE spooled_files SET status = $2, band = $3, reason = $4, own_hold = 1, job_held = $5,
             job_running = $6, open = $7, writer = NULL, expires_at = $8 WHERE id = $1");
        let update = update.bind(&self.id).bind(&Status::Held).bind(&Status::Held.band()).bind(&self.reason);
        let update = update.bind(&self.hidden.job_held).bind(&self.hidden.job_running).bind(&self.open);
        update.bind(&self.expires_at).run(transaction).await?;
        if std::mem::take(&mut self.hidden.must_be_set_aside) {
            self.count(transaction);
            self.recount_if_damaged(transaction);
            transaction.emit(NewEvent::about(self, "held", SYSTEM));
        }
        Ok(())
    }

    /// Has the totals counted again if the row no longer says which of them it is in.
    pub(super) fn recount_if_damaged(&self, transaction: &mut Transaction) {
        if self.is_damaged_in(TALLIED_COLUMNS) {
            transaction.tally.recount();
        }
    }

    /// Holds the copy that a migration has made of a file whose row could not be copied as it was.
    pub(crate) async fn hold_altered_copy(transaction: &mut Transaction, id: Id) -> Result<()> {
        let update = sql("UPDATE spooled_files SET status = $2, band = $3, reason = $4, own_hold = 1, writer = NULL
             WHERE id = $1");
        let reason = format!("{REASON_START}, and was changed when the store was moved. Check it before releasing it");
        update.bind(&id).bind(&Status::Held).bind(&Status::Held.band()).bind(&reason).run(transaction).await.map(drop)
    }
}

impl SpooledFiles<'_> {
    /// Sets aside those of some files that need it, and says whether it did. A failure is left for the next reader.
    pub(super) async fn set_aside_damaged(self, files: &[SpooledFile]) -> bool {
        let mut ids: Vec<Id> = files.iter().filter(|file| file.hidden.must_be_set_aside).map(|file| file.id).collect();
        ids.sort_unstable();
        !ids.is_empty() && self.set_aside_all(&ids).await.is_ok()
    }

    pub(crate) async fn set_aside_all(self, ids: &[Id]) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        for id in ids {
            let mut file = SpooledFile::lock(&mut transaction, *id).await?;
            if file.hidden.must_be_set_aside {
                file.set_aside(&mut transaction).await?;
            }
        }
        transaction.commit().await
    }
}
