//! Recording what became of a document, and what follows from that for its file.
//!
//! | Outcome | The file |
//! |---|---|
//! | Sent to the end of its last copy | is deleted, or saved |
//! | Sent to the end of a copy, a part or a page | stays with the writer |
//! | The destination is away, or the connection broke | is ready again, in its place, with the reason |
//! | The file is at fault, or nobody can tell whether it printed | is held, with the reason |

use greenbar_delivery::DeliveryFailure;

use super::StopPoint;
use super::definition::{AutoEnd, WriterDevice};
use super::lease::Lease;
use super::next_step::end_by_itself;
use super::outcome::{DeliveryOutcome, DeliveryReport};
use super::parts::SplitProgress;
use super::row::{WriterOrder, WriterRow};
use super::task::DeliveryTask;
use crate::limits::SPLIT_REFUSALS;
use crate::spooled_file::{FileAction, QueuePlace};
use crate::store::{NewEvent, Transaction};
use crate::{Error, Result, SpooledFile};

/// How many of a split file's refusals its reason lists. Its history has them all.
const LISTED_REFUSALS: usize = 3;

struct OutcomeRecorder<'a> {
    transaction: Transaction,
    row: WriterRow,
    file: SpooledFile,
    device: &'a WriterDevice,
    task: &'a DeliveryTask,
    is_stopping: bool,
}

/// Records an outcome, and says whether the writer is to try the file again after a wait. Repeating a call is harmless.
pub(super) async fn record(
    lease: &Lease,
    device: &WriterDevice,
    task: &DeliveryTask,
    report: &DeliveryReport,
) -> Result<bool> {
    let (mut transaction, mut row) = lease.lock().await?;
    // The counts differ if an earlier call did commit, although its caller was told that the store was away.
    if row.state.recorded == task.recorded {
        row.state.recorded += 1;
        match row.lock_file(&mut transaction).await? {
            Some(file) => {
                let is_stopping = lease.spooler.stopping().is_cancelled();
                let mut recorder = OutcomeRecorder { transaction, row, file, device, task, is_stopping };
                recorder.write(report).await?;
                transaction = recorder.transaction;
                row = recorder.row;
            }
            // Someone held or deleted the file while it was being sent.
            None => {
                row.state.forget_file();
                note_late_stop(&mut transaction, &row, task, report).await?;
            }
        }
        row.state.sending = false;
        row.state.part = None;
        if row.state.order != WriterOrder::Run {
            transaction.emit(row.event("stopped", &row.name));
        }
        row.save(&mut transaction).await?;
        transaction.commit().await?;
    } else {
        transaction.confirm().await?;
    }
    Ok(matches!(report.outcome, DeliveryOutcome::Failed(_))
        && row.state.last_failure.is_some()
        && row.state.file.is_none())
}

/// Tells whoever held a file while it was being sent how much of it had already gone.
async fn note_late_stop(
    transaction: &mut Transaction,
    row: &WriterRow,
    task: &DeliveryTask,
    report: &DeliveryReport,
) -> Result<()> {
    let detail = match &report.outcome {
        _ if !report.was_committed => return Ok(()),
        DeliveryOutcome::Sent(sent) if sent.last_page >= task.last_page() => "had sent the whole copy".to_owned(),
        DeliveryOutcome::Sent(sent) => format!("had sent up to page {}", sent.last_page),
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

impl OutcomeRecorder<'_> {
    async fn write(&mut self, report: &DeliveryReport) -> Result<()> {
        if report.was_committed {
            self.file.pages_sent = report.pages_sent;
        }
        let earlier_failure = self.row.state.last_failure.take();
        match (&report.outcome, &report.split) {
            (DeliveryOutcome::Withdrawn, _) => Ok(()),
            (DeliveryOutcome::Failed(DeliveryFailure::Interrupted(why)), _)
                if self.device.definition.hold_interrupted == Some(true) =>
            {
                self.hold_in_doubt(why).await
            }
            (DeliveryOutcome::Failed(DeliveryFailure::Unavailable(why) | DeliveryFailure::Interrupted(why)), _) => {
                self.row.state.last_failure = Some((self.file.id, why.clone()));
                // The same failure again, with nothing sent, is left out of the history.
                let is_new_failure = earlier_failure != self.row.state.last_failure || report.was_committed;
                self.give_up_file(FileAction::PutBack, &format!("writer {} will try again: {why}", self.row.name))
                    .await?;
                if is_new_failure {
                    self.transaction.emit(self.row.event("failed", &self.row.name));
                } else if self.task.is_retry {
                    self.transaction.discard_events();
                }
                Ok(())
            }
            (DeliveryOutcome::Failed(DeliveryFailure::Unknown(why)), _) => self.hold_in_doubt(why).await,
            (DeliveryOutcome::Failed(DeliveryFailure::BadDocument(why)), None) => {
                self.give_up_file(FileAction::Hold, &format!("writer {} cannot send it: {why}", self.row.name)).await
            }
            (DeliveryOutcome::Failed(DeliveryFailure::BadDocument(why)), Some((progress, parts))) => {
                let why = format!("{}: {why}", report.part.as_deref().unwrap_or_default());
                let refused =
                    NewEvent { detail: why.clone(), ..NewEvent::about(&self.file, "refused", &self.row.name) };
                self.transaction.emit(refused);
                self.next_part(progress.advanced(Some(why)), *parts, &[]).await
            }
            (DeliveryOutcome::Sent(sent), Some((progress, parts))) => {
                self.next_part(progress.advanced(None), *parts, &sent.warnings).await
            }
            (DeliveryOutcome::NothingLeft, Some((progress, parts))) => {
                self.next_part(progress.clone(), *parts, &[]).await
            }
            (DeliveryOutcome::NothingLeft, None) => self.end_copy(&[]).await,
            (DeliveryOutcome::Sent(sent), None) => {
                self.file.pages_sent = sent.last_page;
                let is_whole = sent.last_page >= self.task.last_page() && !self.task.may_grow();
                if is_whole && !self.task.is_repositioned(&self.file) {
                    self.end_copy(&sent.warnings).await
                } else {
                    self.pause().await
                }
            }
            (DeliveryOutcome::CutShort, _) if self.is_stopping && self.row.state.order == WriterOrder::Run => {
                self.hold_in_doubt("the service stopped while the printer was taking no data").await
            }
            (DeliveryOutcome::CutShort, _) => self.pause().await,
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
        file.update(&mut self.transaction, QueuePlace::Keep).await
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
            return self.file.update(&mut self.transaction, QueuePlace::Keep).await;
        }
        let refusals = progress.take_refusals();
        progress.save(&mut self.transaction, self.file.id).await?;
        let reason = format!(
            "writer {} could not send {} of its {parts} documents; releasing it sends only those that have not gone. {}",
            self.row.name,
            refusals.len(),
            refusals[..refusals.len().min(LISTED_REFUSALS)].join("; "),
        );
        self.give_up_file(FileAction::Hold, &reason).await
    }

    async fn end_copy(&mut self, warnings: &[String]) -> Result<()> {
        let Self { transaction, row, file, device, task, .. } = self;
        task.note_job(&mut row.state);
        row.state.form_used = device.definition.reports_forms();
        if task.progress.is_some() {
            SplitProgress::forget(transaction, file.id).await?;
        }
        if file.copies_left > 1 && device.destination.capabilities().takes_copies {
            file.reason =
                format!("writer {} has sent copy {} of {}", row.name, super::row::copy_number(file), file.copies);
            file.copies_left -= 1;
            file.restart_page = None;
            file.pages_sent = 0;
            row.state.mid_copy = false;
            transaction.emit(NewEvent::about(file, "copy_printed", &row.name));
            return file.update(transaction, QueuePlace::Keep).await;
        }
        let mut reason = format!("printed by writer {}", row.name);
        let only_once = (file.copies_left > 1).then_some("mail is sent once, whatever COPIES says");
        for remark in warnings.iter().map(String::as_str).chain(only_once) {
            reason = format!("{reason}; {remark}");
        }
        row.state.form_ignored_for = None;
        row.give_up_file(transaction, file, FileAction::Printed, &reason).await?;
        if device.definition.auto_end == Some(AutoEnd::FileEnd) && !row.state.order.is_end() {
            end_by_itself(transaction, row).await?;
        }
        Ok(())
    }

    async fn hold_in_doubt(&mut self, why: &str) -> Result<()> {
        let reason = self.row.in_doubt_reason(&self.file, &format!("failed ({why})"));
        self.give_up_file(FileAction::Hold, &reason).await
    }

    async fn give_up_file(&mut self, action: FileAction, reason: &str) -> Result<()> {
        self.row.give_up_file(&mut self.transaction, &mut self.file, action, reason).await
    }
}
