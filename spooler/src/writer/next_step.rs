//! What a writer does next. One transaction decides it, and claims a file if the writer needs one.

use std::time::Duration;

use super::deferral;
use super::definition::{ALL_FORMS, AutoEnd, FORM_BY_FORM, WriterDevice};
use super::lease::Lease;
use super::parts::SplitProgress;
use super::row::{WriterOrder, WriterRow};
use super::task::DeliveryTask;
use super::{StopPoint, WRITERS_SIGNAL};
use crate::spooled_file::{FileAction, transition};
use crate::store::{NewEvent, Query, Transaction, sql};
use crate::{Error, Queue, Result, SpooledFile, Status};

/// The wait for a ready file that another transaction has locked. If that changes nothing, no signal follows it.
const LOCKED_FILE_WAIT: Duration = Duration::from_millis(100);

pub(super) enum NextStep {
    Send(Box<DeliveryTask>),
    /// Wait for a signal, or at most this long.
    Wait(Option<Duration>),
    /// Something was put right, so decide again at once.
    Again,
    /// This runner is done.
    Leave,
}

/// A step that is being decided.
struct StepPlanner<'a> {
    transaction: Transaction,
    row: WriterRow,
    lease: &'a Lease,
    device: &'a WriterDevice,
    is_retry: bool,
}

pub(super) async fn next_step(lease: &Lease, device: &WriterDevice) -> Result<NextStep> {
    let (transaction, row) = lease.lock().await?;
    let before = row.state.clone();
    let mut planner = StepPlanner { transaction, row, lease, device, is_retry: false };
    let step = planner.decide().await?;
    let StepPlanner { mut transaction, mut row, is_retry, .. } = planner;
    if matches!(step, NextStep::Leave) {
        row.node = None;
        row.lease = None;
        transaction.wake(WRITERS_SIGNAL);
    }
    if row.state != before || row.lease.is_none() {
        row.save(&mut transaction).await?;
    } else if !transaction.has_events() && !matches!(step, NextStep::Send(_)) {
        // Nothing has changed, but the step rests on what was read.
        return transaction.confirm().await.map(|()| step);
    }
    if is_retry {
        transaction.discard_events();
    }
    transaction.commit().await.map(|()| step)
}

impl StepPlanner<'_> {
    async fn decide(&mut self) -> Result<NextStep> {
        let Self { transaction, row, .. } = self;
        let is_stopping = self.lease.spooler.stopping().is_cancelled();
        let is_redefined = row.definition != self.device.definition;
        let is_ending = row.state.order.is_end() && row.state.has_stopped();
        // No document is on its way between steps, so the outcome of the last one was never recorded.
        if row.state.sending {
            row.abandon_file(transaction, "could not write down the outcome").await?;
            return Ok(NextStep::Again);
        }
        let Some(file) = row.lock_file(transaction).await? else {
            row.state.forget_file();
            return match row.state.order {
                _ if is_stopping || is_redefined => Ok(NextStep::Leave),
                WriterOrder::End(_) => Ok(NextStep::Leave),
                _ => self.claim().await,
            };
        };
        // A held writer keeps its file through a restart of the service, and so does one that has asked a question.
        let is_waiting = row.state.has_stopped() || file.status == Status::Message;
        let cause = if is_ending {
            Some(format!("was {}", row.state.reason))
        } else if is_redefined && (is_waiting || !row.state.mid_copy && file.copies_left == file.copies) {
            Some("was changed".to_owned())
        } else {
            (is_stopping && !is_waiting).then(|| "stopped with the service".to_owned())
        };
        if let Some(cause) = cause {
            row.abandon_file(transaction, &cause).await?;
            return Ok(NextStep::Again);
        }
        match (is_stopping, is_waiting) {
            (true, _) => Ok(NextStep::Leave),
            (false, true) => Ok(NextStep::Wait(None)),
            (false, false) => {
                let queue = Queue::load_or_stand_in(transaction, &file.queue).await?;
                // The queue says how its files are sent. Defining it again wakes the writer.
                if queue.damage.is_some() {
                    return Ok(NextStep::Wait(None));
                }
                self.prepare_task(file, &queue).await
            }
        }
    }

    async fn claim(&mut self) -> Result<NextStep> {
        let queue = Queue::load_or_stand_in(&mut self.transaction, &self.row.definition.queue).await?;
        let zone = &self.lease.spooler.settings().time_zone;
        let allowance = deferral::apply(&mut self.transaction, &queue, zone, &self.row.name).await?;
        if queue.held || self.row.state.order != WriterOrder::Run {
            return Ok(NextStep::Wait(allowance.lasts));
        }
        let forms = self.row.definition.forms();
        let loaded = self.row.state.loaded_form.clone();
        // *FORMS looks first for a file for the loaded form, and then for any. A named form type takes no other.
        let (preferred, required) = match forms.as_str() {
            ALL_FORMS => (None, None),
            FORM_BY_FORM => (Some(loaded.as_str()), None),
            form => (None, Some(form)),
        };
        self.report_if_form_is_done(allowance.pages).await?;
        for form in preferred.map(Some).into_iter().chain([required]) {
            let mut select = self.ready_files(allowance.pages, form);
            select.push(" ORDER BY priority, place, id LIMIT 1 {skip_locked}");
            if let Some(row) = select.optional(&mut self.transaction).await? {
                let mut file = SpooledFile::from_row(&row);
                if file.is_damaged() {
                    return file.set_aside(&mut self.transaction).await.map(|()| NextStep::Again);
                }
                return self.take(file, &queue).await;
            }
        }
        // A ready file may have been passed over above because another node has it locked.
        if self.lease.spooler.database().is_shared() && self.has_ready_file(allowance.pages, required).await? {
            return Ok(NextStep::Wait(Some(LOCKED_FILE_WAIT)));
        }
        self.row.state.last_failure = None;
        if self.row.definition.auto_end == Some(AutoEnd::NoReadyFile) {
            end_by_itself(&mut self.transaction, &mut self.row).await?;
            return Ok(NextStep::Leave);
        }
        Ok(NextStep::Wait(allowance.lasts))
    }

    fn ready_files(&self, most_pages: u64, form: Option<&str>) -> Query {
        let select = sql("SELECT * FROM spooled_files WHERE queue = $1 AND band = $2 AND pages <= $3");
        let mut select = select.bind(&self.row.definition.queue).bind(&Status::Ready.band()).bind(&most_pages);
        if let Some(form) = form {
            select.push(" AND form_type = ").value(form);
        }
        if !self.device.takes_pages() {
            select.push(" AND open = 0");
        }
        select
    }

    async fn has_ready_file(&mut self, most_pages: u64, form: Option<&str>) -> Result<bool> {
        let mut select = self.ready_files(most_pages, form);
        select.push(" LIMIT 1");
        Ok(select.optional(&mut self.transaction).await?.is_some())
    }

    async fn report_if_form_is_done(&mut self, most_pages: u64) -> Result<()> {
        let form = self.row.state.loaded_form.clone();
        if self.row.state.form_used && !self.has_ready_file(most_pages, Some(&form)).await? {
            self.row.state.form_used = false;
            let detail = format!("no more files are ready for form {form}");
            self.transaction.emit(NewEvent { detail, ..self.row.event("form_done", &self.row.name) });
        }
        Ok(())
    }

    async fn take(&mut self, mut file: SpooledFile, queue: &Queue) -> Result<NextStep> {
        let Self { transaction, row, .. } = self;
        let has_no_other_events = !transaction.has_events();
        let name = &row.name;
        row.state.last_failure.take_if(|(id, _)| *id != file.id);
        let reason = match &row.state.last_failure {
            Some((_, why)) => format!("writer {name} is trying again: {why}"),
            None => row.sending_reason(),
        };
        file.writer = Some(name.clone());
        row.state.file = Some(file.id);
        transition(transaction, &mut file, FileAction::Take, name, &reason).await?;

        let wanted = &file.form_type;
        let loaded = &row.state.loaded_form;
        if wanted != loaded && row.state.form_ignored_for != Some(file.id) {
            if row.definition.asks_for_forms() {
                let question = format!(
                    "Load form {wanted} in place of {loaded} for writer {name}, then reply G. Or reply I to print on \
                     {loaded}, H to hold the file, R to look at the queue again, or C to end the writer"
                );
                transition(transaction, &mut file, FileAction::Ask, name, &question).await?;
                row.state.question = Some(question);
                transaction.emit(row.event("asked", name));
                return Ok(NextStep::Wait(None));
            }
            row.state.loaded_form = wanted.clone();
        }
        // A retry leaves no event until something is sent. Otherwise a printer that is off for days would fill the
        // file's history.
        self.is_retry = has_no_other_events && row.state.last_failure.is_some();
        self.prepare_task(file, queue).await
    }

    async fn prepare_task(&mut self, file: SpooledFile, queue: &Queue) -> Result<NextStep> {
        let definition = &self.device.definition;
        let state = &self.row.state;
        let progress = match &definition.split_by {
            Some(field) => match SplitProgress::load(&mut self.transaction, &file, field).await {
                Err(error @ (Error::Damaged(_) | Error::Newer(_))) => {
                    return self.hold_for_lost_progress(file, &error).await;
                }
                progress => Some(progress?),
            },
            None => None,
        };
        let mut task = DeliveryTask {
            allow_raw: queue.definition.allow_raw,
            job_separators: queue.definition.job_separators,
            file_separators: definition.file_separators.unwrap_or(file.file_separators),
            file,
            progress,
            revision: state.revision,
            recorded: state.recorded,
            is_retry: self.is_retry,
        };
        // Every page so far has been sent, and the program may write more.
        if task.may_grow() && task.first_page() > task.last_page() {
            return Ok(NextStep::Wait(None));
        }
        let is_resumed = task.is_continuation() || task.progress.as_ref().is_some_and(SplitProgress::has_begun);
        // Separators go only before the start of a copy, and those for a job only before its first file.
        if is_resumed || !self.device.destination.capabilities().takes_copies {
            task.job_separators = 0;
            task.file_separators = 0;
        } else if state.last_job == Some(task.job()) {
            task.job_separators = 0;
        }
        Ok(NextStep::Send(Box::new(task)))
    }

    /// Holds a split file of which the store no longer says which documents have gone.
    async fn hold_for_lost_progress(&mut self, mut file: SpooledFile, error: &Error) -> Result<NextStep> {
        SplitProgress::forget(&mut self.transaction, file.id).await?;
        let reason = format!(
            "it is unknown which of its documents have been sent ({error}). Check the output; release it to send them \
             all, or with a restart page to go on from there"
        );
        self.is_retry = false;
        self.row.give_up_file(&mut self.transaction, &mut file, FileAction::Hold, &reason).await?;
        Ok(NextStep::Again)
    }
}

/// Ends a writer as its `auto_end` asks.
pub(super) async fn end_by_itself(transaction: &mut Transaction, row: &mut WriterRow) -> Result<()> {
    row.order(transaction, WriterOrder::End(StopPoint::CopyEnd), "ended", "itself");
    row.save(transaction).await?;
    deferral::undefer_if_no_writer(transaction, &row.definition.queue, &row.name).await
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use futures_util::future::join3;
    use tokio::sync::watch;

    use super::*;
    use crate::testing::{admin, name, open_with};
    use crate::{Spooler, StoreLocation, WriterDefinition};

    #[tokio::test]
    async fn a_step_waits_until_the_work_that_it_saw_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let spooler = open_with(|settings| settings.database = StoreLocation::in_folder(folder.path())).await;
        let definition = serde_json::json!({"queue": "QPRINT", "destination": "socket://127.0.0.1:9100"});
        let definition: WriterDefinition = serde_json::from_value(definition).unwrap();
        spooler.writers().put(&admin(), &name("W"), &definition).await.unwrap();
        let database = spooler.database();
        database.run(sql("UPDATE writers SET lease = 'mine'")).await.unwrap();
        let (_renewal, deadline) = watch::channel(None);
        let lease = Lease { spooler: Spooler::clone(&spooler), writer: name("W"), token: "mine".to_owned(), deadline };
        let device = WriterDevice::new(&lease.load_writer().await.unwrap().definition, spooler.settings()).unwrap();
        spooler.spool(1, |_| {}).await;
        // This takes the file, so the next step has nothing to store.
        next_step(&lease, &device).await.unwrap();

        let mut write = database.begin().await.unwrap();
        sql("UPDATE spooled_files SET pages = 2").run(&mut write).await.unwrap();
        let has_stepped = Cell::new(false);
        let step = async { next_step(&lease, &device).await.inspect(|_| has_stepped.set(true)) };
        let last_of_group = async { database.begin().await.map(|_| has_stepped.get()) };
        let (written, step, was_early) = join3(write.commit(), step, last_of_group).await;
        written.unwrap();
        assert!(matches!(step.unwrap(), NextStep::Send(task) if task.file.pages == 2));
        assert!(!was_early.unwrap(), "the step was given before its group had committed");
    }
}
