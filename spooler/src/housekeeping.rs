//! The work that nobody asks for: deleting what has expired, and giving its space back.
//!
//! Every node does all of it. Each step is a short transaction that is harmless when another node has been first.

use std::time::{Duration, Instant};

use crate::access::SYSTEM;
use crate::spooled_file::{Action, transition};
use crate::store::{blob, sql};
use crate::{Error, Result, SpooledFile, Spooler};

/// How often files are checked for having expired or been left open, and space is given back.
const PERIOD: Duration = Duration::from_secs(2);
/// How often the records that outlive files are checked.
const RECORDS_PERIOD: Duration = Duration::from_mins(1);
/// How many files, or chunks, one transaction deletes.
const STEP: u32 = 100;
/// How many events one transaction deletes.
const EVENT_STEP: u32 = 2_000;

impl Spooler {
    pub(crate) async fn keep_house(self) {
        let mut records_checked: Option<Instant> = None;
        loop {
            let round = async {
                report(self.close_forgotten_files().await);
                report(self.delete_expired_files().await);
                report(self.sweep_contents().await);
                if records_checked.is_none_or(|at| at.elapsed() >= RECORDS_PERIOD) {
                    records_checked = Some(Instant::now());
                    report(self.forget_old_records().await);
                }
                report(self.database().shrink(false).await);
                let _ = tokio::time::timeout(PERIOD, self.shared.untidy.notified()).await;
            };
            if self.stopping().run_until_cancelled(round).await.is_none() {
                return;
            }
        }
    }

    /// Marks the uploads that a crash cut short, when no other node can be making one.
    pub(crate) async fn abandon_uploads(&self) -> Result<()> {
        if !self.database().is_shared() {
            let uploads =
                self.database().run(sql("UPDATE loose_contents SET keep_until = 0 WHERE keep_until > 0")).await?;
            if uploads > 0 {
                tracing::warn!(uploads, "discarding uploads that were unfinished, and so never acknowledged");
            }
        }
        Ok(())
    }

    /// Refuses content that the disk has no room for, even once all that nothing needs is gone.
    pub(crate) async fn make_room(&self, bytes: usize) -> Result<()> {
        if bytes == 0 || self.database().require_room(bytes).is_ok() {
            return Ok(());
        }
        self.sweep_contents().await?;
        blob::sweep(self.database()).await?;
        self.database().shrink(true).await?;
        self.database().require_room(bytes)
    }

    async fn delete_expired_files(&self) -> Result<()> {
        let expired = sql("SELECT * FROM spooled_files WHERE expires_at <= {now} AND open = 0 AND band > 0 LIMIT $1");
        let expired = expired.bind(&STEP);
        while !expired.clone().all(self.database()).await?.is_empty() {
            let mut transaction = self.database().begin().await?;
            let mut locking = expired.clone();
            locking.push(" {skip_locked}");
            let rows = locking.all(&mut transaction).await?;
            for row in &rows {
                transition(&mut transaction, &mut SpooledFile::from_row(row)?, Action::Delete, SYSTEM, "it expired")
                    .await?;
            }
            transaction.commit().await?;
            if rows.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Deletes the content of dead uploads and of large deleted files.
    async fn sweep_contents(&self) -> Result<()> {
        let due = sql("SELECT content FROM loose_contents WHERE keep_until <= {now} LIMIT 1");
        while let Some(row) = due.clone().optional(self.database()).await? {
            let content: String = row.get("content")?;
            let mut transaction = self.database().begin().await?;
            // From here on the upload can neither go on nor be published.
            let condemn = sql("UPDATE loose_contents SET keep_until = 0 WHERE content = $1 AND keep_until <= {now}");
            if condemn.bind(&content).run(&mut transaction).await? == 1 {
                let delete = sql("DELETE FROM chunks WHERE content = $1 AND first_page IN
                     (SELECT first_page FROM chunks WHERE content = $1 LIMIT $2)");
                if delete.bind(&content).bind(&STEP).run(&mut transaction).await? < STEP.into() {
                    blob::release(&mut transaction, &content).await?;
                    sql("DELETE FROM loose_contents WHERE content = $1").bind(&content).run(&mut transaction).await?;
                }
            }
            transaction.commit().await?;
        }
        Ok(())
    }

    pub(crate) async fn forget_old_records(&self) -> Result<()> {
        let (database, life) = (self.database(), Duration::from_hours(24) * self.settings().history_days.into());
        database.run(sql("DELETE FROM idempotency_keys WHERE expires_at <= {now}")).await?;
        database.run(sql("DELETE FROM sessions WHERE expires_at <= {now}")).await?;
        let jobs = sql("DELETE FROM jobs WHERE ended_at < {now} - $1
             AND NOT EXISTS (SELECT 1 FROM spooled_files WHERE job_id = jobs.id)");
        database.run(jobs.bind(&life)).await?;
        // A file keeps its history for as long as it exists. Old events are found outside the transaction, since
        // those of kept files may be many.
        let old = sql("SELECT id FROM events WHERE at < {now} - $1
             AND NOT EXISTS (SELECT 1 FROM spooled_files WHERE spooled_files.id = events.spooled_file)
             AND NOT EXISTS (SELECT 1 FROM events AS later
                 WHERE later.spooled_file = events.spooled_file AND later.at >= {now} - $1) LIMIT $2");
        loop {
            let rows = old.clone().bind(&life).bind(&EVENT_STEP).all(database).await?;
            let ids = rows.iter().map(|row| row.get("id")).collect::<Result<Vec<i64>>>()?;
            if ids.is_empty() {
                return blob::sweep(database).await;
            }
            let mut delete = sql("DELETE FROM events WHERE id IN ");
            delete.values(&ids);
            database.run(delete).await?;
        }
    }
}

/// A step that fails is tried again in the next round.
fn report(outcome: Result<()>) {
    match outcome {
        Ok(()) => {}
        Err(error @ Error::Unavailable(_)) => tracing::debug!(%error, "housekeeping waits for the database"),
        Err(error) => tracing::warn!(%error, "housekeeping failed"),
    }
}
