//! What a writer does next. One transaction decides it, and claims a file if the writer needs one.

use std::time::Duration;

use super::deferral;
use super::definition::{ALL_FORMS, AutoEnd, Device, FORM_BY_FORM};
use super::lease::Lease;
use super::parts::SplitProgress;
use super::row::{WriterOrder, WriterRow, WriterState, last_page};
use super::{StopPoint, WRITERS_SIGNAL};
use crate::spooled_file::{Action, transition};
use crate::store::{NewEvent, Query, Transaction, sql};
use crate::{Queue, Result, SpooledFile, Status};

/// The wait for a ready file that another transaction has locked. If that changes nothing, no signal follows it.
const LOCKED_FILE_WAIT: Duration = Duration::from_millis(100);

pub(super) enum Step {
    Send(Box<Task>),
    /// Wait for a signal, or at most this long.
    Wait(Option<Duration>),
    Again,
    /// This runner is done.
    Leave,
}

/// The next document to send, as things stood when the step was taken.
pub(super) struct Task {
    pub file: SpooledFile,
    pub allow_raw: bool,
    pub job_separators: u8,
    pub file_separators: u8,
    /// How far a split file has got.
    pub progress: Option<SplitProgress>,
    /// The writer's counts of those names.
    pub revision: u64,
    pub recorded: u64,
    /// It is another try after a failure, and the file's history does not yet say that the writer has it.
    pub is_retry: bool,
}

impl Task {
    pub fn first_page(&self) -> u64 {
        self.file.restart_page.unwrap_or(self.file.first_page)
    }

    pub fn last_page(&self) -> u64 {
        last_page(&self.file)
    }

    /// Whether a program may yet write pages that are to be printed.
    pub fn may_grow(&self) -> bool {
        self.file.open && self.file.last_page.is_none_or(|last| last > self.file.pages)
    }

    /// Whether the document goes on from the very page at which the last one stopped.
    pub fn is_continuation(&self) -> bool {
        self.file.pages_sent > 0 && self.file.restart_page == Some(self.file.pages_sent + 1)
    }

    /// Whether someone has given the file, as it is `now`, another page to go on from.
    pub fn is_repositioned(&self, now: &SpooledFile) -> bool {
        now.restart_page.is_some() && now.restart_page != self.file.restart_page
    }

    /// Remembers that the writer has sent output of this file's job.
    pub fn note_job(&self, state: &mut WriterState) {
        state.last_job = Some(self.job());
    }

    /// What JOBSEP separates.
    fn job(&self) -> String {
        self.file.job_id.map_or_else(|| format!("file {}", self.file.id), |job| format!("job {job}"))
    }
}

/// A step that is being decided.
struct Decision<'a> {
    transaction: Transaction,
    row: WriterRow,
    lease: &'a Lease,
    device: &'a Device,
    is_retry: bool,
}

pub(super) async fn next_step(lease: &Lease, device: &Device) -> Result<Step> {
    let (transaction, row) = lease.lock().await?;
    let before = row.state.clone();
    let mut decision = Decision { transaction, row, lease, device, is_retry: false };
    let step = decision.decide().await?;
    let Decision { mut transaction, mut row, is_retry, .. } = decision;
    if matches!(step, Step::Leave) {
        (row.node, row.lease) = (None, None);
        transaction.wake(WRITERS_SIGNAL);
    }
    if row.state != before || row.lease.is_none() {
        row.save(&mut transaction).await?;
    } else if !transaction.has_events() && !matches!(step, Step::Send(_)) {
        return transaction.confirm().await.map(|()| step);
    }
    if is_retry {
        transaction.hush();
    }
    transaction.commit().await.map(|()| step)
}

impl Decision<'_> {
    async fn decide(&mut self) -> Result<Step> {
        let Self { transaction, row, .. } = self;
        let is_stopping = self.lease.spooler.stopping().is_cancelled();
        let is_redefined = row.definition != self.device.definition;
        let is_ending = row.state.order.is_end() && row.state.has_stopped();
        if row.state.sending {
            row.abandon_file(transaction, "could not write down the outcome").await?;
            return Ok(Step::Again);
        }
        let Some(file) = row.lock_file(transaction).await? else {
            row.state.forget_file();
            return match row.state.order {
                _ if is_stopping || is_redefined => Ok(Step::Leave),
                WriterOrder::End(_) => Ok(Step::Leave),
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
            return Ok(Step::Again);
        }
        match (is_stopping, is_waiting) {
            (true, _) => Ok(Step::Leave),
            (false, true) => Ok(Step::Wait(None)),
            (false, false) => {
                let queue = Queue::load(transaction, &file.queue).await?;
                self.task(file, &queue).await
            }
        }
    }

    async fn claim(&mut self) -> Result<Step> {
        let queue = Queue::load(&mut self.transaction, &self.row.definition.queue).await?;
        let zone = &self.lease.spooler.settings().time_zone;
        let allowance = deferral::apply(&mut self.transaction, &queue, zone, &self.row.name).await?;
        if queue.held || self.row.state.order != WriterOrder::Run {
            return Ok(Step::Wait(allowance.lasts));
        }
        let (forms, loaded) = (self.row.definition.forms(), self.row.state.loaded_form.clone());
        let (preferred, any) = match forms.as_str() {
            ALL_FORMS => (None, None),
            FORM_BY_FORM => (Some(loaded.as_str()), None),
            form => (None, Some(form)),
        };
        self.tell_if_form_is_done(allowance.pages).await?;
        for form in preferred.map(Some).into_iter().chain([any]) {
            let mut select = self.ready_files(allowance.pages, form);
            select.push(" ORDER BY priority, place, id LIMIT 1 {skip_locked}");
            if let Some(row) = select.optional(&mut self.transaction).await? {
                return self.take(SpooledFile::from_row(&row)?, &queue).await;
            }
        }
        if self.lease.spooler.database().is_shared() && self.has_ready_file(allowance.pages, any).await? {
            return Ok(Step::Wait(Some(LOCKED_FILE_WAIT)));
        }
        self.row.state.trouble = None;
        if self.row.definition.auto_end == Some(AutoEnd::NoReadyFile) {
            end_by_itself(&mut self.transaction, &mut self.row).await?;
            return Ok(Step::Leave);
        }
        Ok(Step::Wait(allowance.lasts))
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

    async fn tell_if_form_is_done(&mut self, most_pages: u64) -> Result<()> {
        let form = self.row.state.loaded_form.clone();
        if self.row.state.form_used && !self.has_ready_file(most_pages, Some(&form)).await? {
            self.row.state.form_used = false;
            let detail = format!("no more files are ready for form {form}");
            self.transaction.emit(NewEvent { detail, ..self.row.event("form_done", &self.row.name) });
        }
        Ok(())
    }

    async fn take(&mut self, mut file: SpooledFile, queue: &Queue) -> Result<Step> {
        let Self { transaction, row, .. } = self;
        let is_quiet_so_far = !transaction.has_events();
        let name = &row.name;
        row.state.trouble.take_if(|(id, _)| *id != file.id);
        let reason = match &row.state.trouble {
            Some((_, why)) => format!("writer {name} is trying again: {why}"),
            None => row.sending_reason(),
        };
        (file.writer, row.state.file) = (Some(name.clone()), Some(file.id));
        transition(transaction, &mut file, Action::Take, name, &reason).await?;

        let (wanted, loaded) = (&file.form_type, &row.state.loaded_form);
        if wanted != loaded && row.state.excused != Some(file.id) {
            if row.definition.asks_for_forms() {
                let question = format!(
                    "Load form {wanted} in place of {loaded} for writer {name}, then reply G. Or reply I to print on \
                     {loaded}, H to hold the file, R to look at the queue again, or C to end the writer"
                );
                transition(transaction, &mut file, Action::Ask, name, &question).await?;
                row.state.question = Some(question);
                transaction.emit(row.event("asked", name));
                return Ok(Step::Wait(None));
            }
            row.state.loaded_form = wanted.clone();
        }
        // A printer that is off all weekend must not fill the file's history.
        self.is_retry = is_quiet_so_far && row.state.trouble.is_some();
        self.task(file, queue).await
    }

    async fn task(&mut self, file: SpooledFile, queue: &Queue) -> Result<Step> {
        let (definition, state) = (&self.device.definition, &self.row.state);
        let progress = match &definition.split_by {
            Some(field) => Some(SplitProgress::load(&mut self.transaction, &file, field).await?),
            None => None,
        };
        let mut task = Task {
            allow_raw: queue.definition.allow_raw,
            job_separators: queue.definition.job_separators,
            file_separators: definition.file_separators.unwrap_or(file.file_separators),
            file,
            progress,
            revision: state.revision,
            recorded: state.recorded,
            is_retry: self.is_retry,
        };
        if task.may_grow() && task.first_page() > task.last_page() {
            return Ok(Step::Wait(None));
        }
        let is_resumed = task.is_continuation() || task.progress.as_ref().is_some_and(SplitProgress::has_begun);
        if is_resumed || !self.device.destination.capabilities().takes_copies {
            (task.job_separators, task.file_separators) = (0, 0);
        } else if state.last_job == Some(task.job()) {
            task.job_separators = 0;
        }
        Ok(Step::Send(Box::new(task)))
    }
}

/// Ends a writer as its `auto_end` asks.
pub(super) async fn end_by_itself(transaction: &mut Transaction, row: &mut WriterRow) -> Result<()> {
    row.order(transaction, WriterOrder::End(StopPoint::CopyEnd), "ended", "itself");
    row.save(transaction).await?;
    deferral::lift_if_unserved(transaction, &row.definition.queue, &row.name).await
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
        let (_renewal, term) = watch::channel(None);
        let lease = Lease { spooler: Spooler::clone(&spooler), writer: name("W"), token: "mine".to_owned(), term };
        let device = Device::new(&lease.look().await.unwrap().definition, spooler.settings()).unwrap();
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
        assert!(matches!(step.unwrap(), Step::Send(task) if task.file.pages == 2));
        assert!(!was_early.unwrap(), "the step was given before its group had committed");
    }
}
