//! Background work: deleting what has expired, and giving its space back.
//!
//! Every node does all of it. Each step is a short transaction that is harmless when another node has been first.

use std::time::{Duration, Instant};

use jiff::Timestamp;

use crate::access::SYSTEM;
use crate::limits::UPLOAD_TIMEOUT;
use crate::spooled_file::{FileAction, transition};
use crate::store::{blob, sql};
use crate::{Error, Result, SpooledFile, Spooler};

/// How often files are checked for having expired or been left open, and space is given back.
const PERIOD: Duration = Duration::from_secs(2);
/// How often the records that outlive files are checked.
const RECORDS_PERIOD: Duration = Duration::from_mins(1);
/// How many files, or chunks, one transaction deletes.
const ROWS_AT_ONCE: u32 = 100;
/// How many events one transaction deletes.
const EVENTS_AT_ONCE: u32 = 2_000;
/// Checks for damage start at least this many times their own length apart, since damage that cannot be mended asks for
/// one again and again.
const CHECK_SPACING: u32 = 5;

impl Spooler {
    pub(crate) async fn run_housekeeping(self) {
        let mut records_checked: Option<Instant> = None;
        let mut next_check = Instant::now();
        // Damage may have been done while the service was stopped.
        self.database().request_check();
        loop {
            let round = async {
                log_failure(self.database().retry_writing().await);
                let now = Instant::now();
                if now >= next_check && self.database().take_check_request() {
                    log_failure(self.contain_damage().await);
                    next_check = now + now.elapsed() * CHECK_SPACING;
                }
                log_failure(self.submissions().close_forgotten_files().await);
                log_failure(self.delete_expired_files().await);
                log_failure(self.sweep_contents().await);
                if records_checked.is_none_or(|at| at.elapsed() >= RECORDS_PERIOD) {
                    records_checked = Some(Instant::now());
                    log_failure(self.forget_old_records().await);
                }
                log_failure(self.database().shrink(false).await);
                let _ = tokio::time::timeout(PERIOD, self.shared.housekeeping_due.notified()).await;
            };
            if self.stopping().run_until_cancelled(round).await.is_none() {
                return;
            }
        }
    }

    /// Mends what SQLite can no longer use, and holds the files that the damage has touched.
    async fn contain_damage(&self) -> Result<()> {
        let steps = async {
            let replaced = self.database().replace_malformed_files().await?;
            if !replaced.is_empty() {
                self.files().set_aside_all(&replaced).await?;
            }
            self.database().rebuild_damaged_indexes().await?;
            self.files().hold_those_without_queue().await
        };
        let outcome = steps.await;
        if outcome.as_ref().is_err_and(Error::is_transient) {
            self.database().request_check();
        }
        outcome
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

    /// Makes sure that the disk can take this much content. If it cannot, unused content is deleted before refusing.
    pub(crate) async fn make_free_space(&self, bytes: usize) -> Result<()> {
        if bytes == 0 || self.database().require_free_space(bytes).is_ok() {
            return Ok(());
        }
        self.sweep_contents().await?;
        blob::sweep(self.database()).await?;
        self.database().shrink(true).await?;
        self.database().require_free_space(bytes)
    }

    async fn delete_expired_files(&self) -> Result<()> {
        let expired = sql("SELECT * FROM spooled_files WHERE expires_at <= {now} AND open <> 1 AND band <> 0 LIMIT $1");
        let expired = expired.bind(&ROWS_AT_ONCE);
        // A plain read comes first, so that a round with nothing to delete begins no transaction.
        while !expired.clone().all(self.database()).await?.is_empty() {
            let mut transaction = self.database().begin().await?;
            let mut locking = expired.clone();
            locking.push(" {skip_locked}");
            let rows = locking.all(&mut transaction).await?;
            for row in &rows {
                let mut file = SpooledFile::from_row(row);
                // Damage must not make a file expire.
                if file.is_damaged_in(&["expires_at"]) {
                    file.set_aside(&mut transaction).await?;
                } else {
                    transition(&mut transaction, &mut file, FileAction::Delete, SYSTEM, "it expired").await?;
                }
            }
            transaction.commit().await?;
            // Another node has locked those that are left, and will delete them.
            if rows.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Deletes the content of dead uploads and of large deleted files.
    async fn sweep_contents(&self) -> Result<()> {
        let now = self.time_for(UPLOAD_TIMEOUT).await?;
        let due = sql("SELECT content FROM loose_contents WHERE keep_until <= $1").bind(&now);
        for row in due.all(self.database()).await? {
            // A damaged key cannot be named in a statement, and must not keep the others from being swept.
            let Ok(content) = row.get::<String>("content") else { continue };
            while self.sweep_some_chunks(&content, now).await? {}
        }
        Ok(())
    }

    /// Says whether more are left.
    async fn sweep_some_chunks(&self, content: &str, now: Timestamp) -> Result<bool> {
        let mut transaction = self.database().begin().await?;
        // From here on the upload can neither go on nor be published.
        let take_over = sql("UPDATE loose_contents SET keep_until = 0 WHERE content = $1 AND keep_until <= $2");
        if take_over.bind(content).bind(&now).run(&mut transaction).await? == 0 {
            return Ok(false);
        }
        let delete = sql("DELETE FROM chunks WHERE content = $1 AND first_page IN
             (SELECT first_page FROM chunks WHERE content = $1 LIMIT $2)");
        let has_more = delete.bind(content).bind(&ROWS_AT_ONCE).run(&mut transaction).await? >= ROWS_AT_ONCE.into();
        if !has_more {
            blob::release(&mut transaction, content).await?;
            sql("DELETE FROM loose_contents WHERE content = $1").bind(content).run(&mut transaction).await?;
        }
        transaction.commit().await.map(|()| has_more)
    }

    pub(crate) async fn forget_old_records(&self) -> Result<()> {
        let database = self.database();
        let life = Duration::from_hours(24) * self.settings().history_days.into();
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
            let rows = old.clone().bind(&life).bind(&EVENTS_AT_ONCE).all(database).await?;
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
fn log_failure(outcome: Result<()>) {
    match outcome {
        Ok(()) => {}
        Err(error @ Error::Unavailable(_)) => tracing::debug!(%error, "housekeeping waits for the database"),
        Err(error) => tracing::warn!(%error, "housekeeping failed"),
    }
}
