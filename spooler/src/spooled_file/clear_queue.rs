//! Deleting all the files on a queue.

use super::{FileAction, SpooledFile, transition};
use crate::queue::event;
use crate::store::sql;
use crate::{Caller, Id, Name, Queues, Result};

/// How many files one transaction clears.
const CLEAR_STEP: u32 = 200;

impl Queues<'_> {
    /// Deletes the files that are on a queue now, except those that are open or with a writer. Gives their number.
    pub async fn clear(self, caller: &Caller, name: &Name) -> Result<u64> {
        caller.require_control(&self.get(caller, name).await?, "clear it")?;
        let spooler = self.spooler.clone();
        let caller = caller.clone();
        let name = name.clone();
        self.spooler.finish_regardless(async move { spooler.queues().delete_files(&caller, &name).await }).await
    }

    async fn delete_files(self, caller: &Caller, name: &Name) -> Result<u64> {
        // Files that arrive meanwhile are spared, or a busy queue would never be cleared.
        let newest: Option<Id> =
            sql("SELECT MAX(id) AS id FROM spooled_files").one(self.spooler.database()).await?.get("id")?;
        let mut deleted = 0;
        loop {
            let mut transaction = self.spooler.database().begin().await?;
            let select = sql("SELECT * FROM spooled_files WHERE queue = $1 AND band <> 0 AND open <> 1 AND id <= $2
                 LIMIT $3 {for_update}");
            let rows = select.bind(name).bind(&newest).bind(&CLEAR_STEP).all(&mut transaction).await?;
            for row in &rows {
                let mut file = SpooledFile::from_row(row);
                transition(&mut transaction, &mut file, FileAction::Delete, &caller.user, "the queue was cleared")
                    .await?;
                deleted += 1;
            }
            if rows.is_empty() {
                transaction.emit(event(caller, name, "cleared"));
                return transaction.commit().await.map(|()| deleted);
            }
            transaction.commit().await?;
        }
    }
}
