//! A spooled file whose row names a queue that does not exist, as when a letter of the name has been damaged.
//!
//! No writer would ever take it, so it is held until someone moves it. Only SQLite can have such a row.

use super::{FileAction, SpooledFile, Status, transition};
use crate::access::SYSTEM;
use crate::store::{Transaction, sql};
use crate::{Error, Id, Queue, Result, SpooledFiles};

impl SpooledFile {
    /// Refuses to release a file whose queue does not exist.
    pub(super) async fn require_queue(&self, transaction: &mut Transaction) -> Result<()> {
        match Queue::load(transaction, &self.queue).await {
            Err(Error::NotFound(_)) => {
                Err(Error::Conflict(format!("spooled file {} cannot be released: {}", self.id, self.lost_queue())))
            }
            loaded => loaded.map(drop),
        }
    }

    fn lost_queue(&self) -> String {
        format!(
            "the store is damaged, and has it on queue {}, which does not exist. Move it to a queue and release it, or \
             delete it",
            self.queue
        )
    }
}

impl SpooledFiles<'_> {
    /// Holds each file whose queue does not exist, and names it in the log. This reads every file's row.
    pub(crate) async fn hold_those_without_queue(self) -> Result<()> {
        let database = self.spooler.database();
        // An index may still have the name as it was before the damage.
        let select = sql("SELECT id FROM spooled_files NOT INDEXED WHERE queue NOT IN (SELECT name FROM queues)");
        let rows = select.all(database).await?;
        if rows.is_empty() {
            return Ok(());
        }
        let mut transaction = database.begin().await?;
        for row in rows {
            let id: Id = row.get("id")?;
            let mut file = match SpooledFile::lock(&mut transaction, id).await {
                Err(Error::NotFound(_)) => continue,
                locked => locked?,
            };
            let reason = file.lost_queue();
            tracing::warn!("spooled file {id}: {reason}");
            if file.status != Status::Saved {
                transition(&mut transaction, &mut file, FileAction::Hold, SYSTEM, &reason).await?;
            }
        }
        // The totals have these files under the queues that they were on.
        transaction.tally.recount();
        transaction.commit().await
    }
}
