//! Writing down what became of a document, and what follows from that for its file.
//!
//! | Outcome | The file |
//! |---|---|
//! | Sent to the end of its last copy | is deleted, or saved |
//! | Sent to the end of a copy, a part or a page | stays with the writer |
//! | The destination is away, or the connection broke | is ready again, in its place, with the reason |
//! | The file is at fault, or nobody can tell whether it printed | is held, with the reason |

use greenbar_delivery::DeliveryFailure;

use super::StopPoint;
use super::definition::{AutoEnd, Device};
use super::delivery::{Outcome, Report};
use super::lease::Lease;
use super::parts::SplitProgress;
use super::row::{WriterOrder, WriterRow};
use super::step::{Task, end_by_itself};
use crate::limits::SPLIT_REFUSALS;
use crate::spooled_file::{Action, Place};
use crate::store::{NewEvent, Transaction};
use crate::{Error, Result, SpooledFile};

/// How many of a split file's refusals its reason lists. Its history has them all.
const LISTED_REFUSALS: usize = 3;

struct Entry<'a> {
    transaction: Transaction,
    row: WriterRow,
    file: SpooledFile,
    device: &'a Device,
    task: &'a Task,
    is_stopping: bool,
}

/// Says whether the writer is to try the file again after a wait. Repeating a call is harmless.
pub(super) async fn record(lease: &Lease, device: &Device, task: &Task, report: &Report) -> Result<bool> {
    let (mut transaction, mut row) = lease.lock().await?;
    if row.state.recorded == task.recorded {
        row.state.recorded += 1;
        match row.lock_file(&mut transaction).await? {
            Some(file) => {
                let is_stopping = lease.spooler.stopping().is_cancelled();
                let mut entry = Entry { transaction, row, file, device, task, is_stopping };
                entry.write(report).await?;
                (transaction, row) = (entry.transaction, entry.row);
            }
            None => {
                row.state.forget_file();
                note_late_stop(&mut transaction, &row, task, report).await?;
            }
        }
        (row.state.sending, row.state.part) = (false, None);
        if row.state.order != WriterOrder::Run {
            transaction.emit(row.event("stopped", &row.name));
        }
        row.save(&mut transaction).await?;
        transaction.commit().await?;
    } else {
        transaction.confirm().await?;
    }
    Ok(matches!(report.outcome, Outcome::Failed(_)) && row.state.trouble.is_some() && row.state.file.is_none())
}

/// Tells whoever held a file while it was being sent how much of it got away.
async fn note_late_stop(transaction: &mut Transaction, row: &WriterRow, task: &Task, report: &Report) -> Result<()> {
    let detail = match &report.outcome {
        _ if !report.was_committed => return Ok(()),
        Outcome::Sent(sent) if sent.last_page >= task.last_page() => "had sent the whole copy".to_owned(),
        Outcome::Sent(sent) => format!("had sent up to page {}", sent.last_page),
        _ if report.pages_sent > 0 => format!("had sent up to page {}", report.pages_sent),
        _ => "had begun to send it".to_owned(),
    };
    let detail = format!("writer {} {detail} when it stopped", row.name);
    match SpooledFile::load(&mut *transaction, task.file.id).await {
        Ok(file) => transaction.emit(NewEvent { detail, ..NewEvent::about(&file, "interrupted", &row.name) }),
        Err(Error::NotFound(_)) => {}
        Err(error) => return Err(error),
    }
    Ok(())
}

impl Entry<'_> {
    async fn write(&mut self, report: &Report) -> Result<()> {
        if report.was_committed {
            self.file.pages_sent = report.pages_sent;
        }
        let was = self.row.state.trouble.take();
        match (&report.outcome, &report.split) {
            (Outcome::Withdrawn, _) => Ok(()),
            (Outcome::Failed(DeliveryFailure::Interrupted(why)), _)
                if self.device.definition.hold_interrupted == Some(true) =>
            {
                self.hold_in_doubt(why).await
            }
            (Outcome::Failed(DeliveryFailure::Unavailable(why) | DeliveryFailure::Interrupted(why)), _) => {
                self.row.state.trouble = Some((self.file.id, why.clone()));
                let is_news = was != self.row.state.trouble || report.was_committed;
                self.let_go(Action::PutBack, &format!("writer {} will try again: {why}", self.row.name)).await?;
                if is_news {
                    self.transaction.emit(self.row.event("failed", &self.row.name));
                } else if self.task.is_retry {
                    self.transaction.hush();
                }
                Ok(())
            }
            (Outcome::Failed(DeliveryFailure::Unknown(why)), _) => self.hold_in_doubt(why).await,
            (Outcome::Failed(DeliveryFailure::BadDocument(why)), None) => {
                self.let_go(Action::Hold, &format!("writer {} cannot send it: {why}", self.row.name)).await
            }
            (Outcome::Failed(DeliveryFailure::BadDocument(why)), Some((progress, parts))) => {
                let why = format!("{}: {why}", report.part.as_deref().unwrap_or_default());
                let refused =
                    NewEvent { detail: why.clone(), ..NewEvent::about(&self.file, "refused", &self.row.name) };
                self.transaction.emit(refused);
                self.next_part(progress.advanced(Some(why)), *parts, &[]).await
            }
            (Outcome::Sent(sent), Some((progress, parts))) => {
                self.next_part(progress.advanced(None), *parts, &sent.warnings).await
            }
            (Outcome::NothingLeft, Some((progress, parts))) => self.next_part(progress.clone(), *parts, &[]).await,
            (Outcome::NothingLeft, None) => self.end_copy(&[]).await,
            (Outcome::Sent(sent), None) => {
                self.file.pages_sent = sent.last_page;
                let is_whole = sent.last_page >= self.task.last_page() && !self.task.may_grow();
                if is_whole && !self.task.is_repositioned(&self.file) {
                    self.end_copy(&sent.warnings).await
                } else {
                    self.pause().await
                }
            }
            (Outcome::CutShort, _) if self.is_stopping && self.row.state.order == WriterOrder::Run => {
                self.hold_in_doubt("the service stopped while the printer was taking no data").await
            }
            (Outcome::CutShort, _) => self.pause().await,
        }
    }

    /// Keeps the writer's place in a copy that is partly sent.
    async fn pause(&mut self) -> Result<()> {
        let Self { row, file, .. } = self;
        self.task.note_job(&mut row.state);
        row.state.mid_copy = true;
        // A writer is ended at once because its printer is jammed or wrong, so what it sent cannot be counted on.
        if !self.task.is_repositioned(file)
            && row.state.order != WriterOrder::End(StopPoint::Immediately)
            && file.pages_sent > 0
        {
            file.restart_page = Some(file.pages_sent + 1);
        }
        file.reason = format!("writer {} has sent it up to page {}", row.name, file.pages_sent);
        self.transaction.emit(NewEvent::about(file, "paused", &row.name));
        file.update(&mut self.transaction, Place::Keep).await
    }

    async fn next_part(&mut self, mut progress: SplitProgress, parts: usize, warnings: &[String]) -> Result<()> {
        let is_repositioned = self.task.is_repositioned(&self.file);
        if !is_repositioned {
            self.file.restart_page = None;
        }
        let is_done = progress.current(parts).is_none() && !is_repositioned;
        if is_done && progress.refusals() == 0 {
            return self.end_copy(warnings).await;
        }
        self.task.note_job(&mut self.row.state);
        if !is_done && progress.refusals() < SPLIT_REFUSALS {
            self.row.state.mid_copy = true;
            progress.save(&mut self.transaction, self.file.id).await?;
            return self.file.update(&mut self.transaction, Place::Keep).await;
        }
        let refusals = progress.take_refusals();
        progress.save(&mut self.transaction, self.file.id).await?;
        let reason = format!(
            "writer {} could not send {} of its {parts} documents; releasing it sends only those that have not gone. {}",
            self.row.name,
            refusals.len(),
            refusals[..refusals.len().min(LISTED_REFUSALS)].join("; "),
        );
        self.let_go(Action::Hold, &reason).await
    }

    async fn end_copy(&mut self, warnings: &[String]) -> Result<()> {
        let Self { transaction, row, file, device, task, .. } = self;
        task.note_job(&mut row.state);
        row.state.form_used = device.definition.tells_of_forms();
        if task.progress.is_some() {
            SplitProgress::forget(transaction, file.id).await?;
        }
        if file.copies_left > 1 && device.destination.capabilities().takes_copies {
            file.reason =
                format!("writer {} has sent copy {} of {}", row.name, super::row::copy_number(file), file.copies);
            (file.copies_left, file.restart_page, file.pages_sent) = (file.copies_left - 1, None, 0);
            row.state.mid_copy = false;
            transaction.emit(NewEvent::about(file, "copy_printed", &row.name));
            return file.update(transaction, Place::Keep).await;
        }
        let mut reason = format!("printed by writer {}", row.name);
        let only_once = (file.copies_left > 1).then_some("mail is sent once, whatever COPIES says");
        for remark in warnings.iter().map(String::as_str).chain(only_once) {
            reason = format!("{reason}; {remark}");
        }
        row.state.excused = None;
        row.let_go(transaction, file, Action::Printed, &reason).await?;
        if device.definition.auto_end == Some(AutoEnd::FileEnd) && !row.state.order.is_end() {
            end_by_itself(transaction, row).await?;
        }
        Ok(())
    }

    async fn hold_in_doubt(&mut self, why: &str) -> Result<()> {
        let reason = self.row.in_doubt(&self.file, &format!("failed ({why})"));
        self.let_go(Action::Hold, &reason).await
    }

    async fn let_go(&mut self, action: Action, reason: &str) -> Result<()> {
        self.row.let_go(&mut self.transaction, &mut self.file, action, reason).await
    }
}
