//! What people do to writers: define, hold, release, end, start, answer and delete them.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::definition::WriterDevice;
use super::row::{WriterOrder, WriterRow, WriterState, last_page, missing};
use super::{StopPoint, WRITERS_SIGNAL, Writer, WriterDefinition, WriterStatus, deferral};
use crate::limits::QUEUE_WRITERS;
use crate::spooled_file::{FileAction, QueuePlace, transition};
use crate::store::{NewEvent, QueryExecutor, Transaction, json, sql};
use crate::stored::{StoredWriterDefinition, StoredWriterState};
use crate::word_enum::word_enum;
use crate::{Caller, Error, List, Name, Paging, Queue, Result, STANDARD_FORM, Spooler};

/// How long a deletion waits for the writer to say what became of the document that it is sending.
const DELETE_TIMEOUT: Duration = Duration::from_secs(5);

word_enum! {
    /// An operator's answer when a writer asks for another form: the replies to IBM's CPA3394.
    #[schema(as = Reply)]
    pub enum FormReply {
        /// The form is loaded: print, and remember it.
        Go = "G",
        /// The same as G.
        Begin = "B",
        /// Print on the form that is loaded.
        Ignore = "I",
        /// Hold this file and take the next.
        Hold = "H",
        /// Put this file back and look at the queue again.
        Search = "R",
        /// End the writer.
        Cancel = "C",
    }
}

word_enum! {
    /// Where a writer that is released goes on: the OPTION of IBM's RLSWTR.
    pub enum ResumeFrom {
        /// Where it stopped.
        Current = "current",
        /// The start of the copy.
        Begin = "begin",
        /// The next file. This one is held.
        Bypass = "bypass",
    }
}

/// Where a writer that is released goes on. Give one member, or none for where it stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = Resume)]
pub struct ResumePoint {
    /// A named place.
    pub from: Option<ResumeFrom>,
    /// This page.
    #[schema(minimum = 1)]
    pub page: Option<u64>,
    /// This many pages on from where it stopped; back, if negative.
    pub skip: Option<i64>,
}

/// What can be done with writers. [`Spooler::writers`] gives it.
#[derive(Clone, Copy)]
pub struct Writers<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The writers.
    pub fn writers(&self) -> Writers<'_> {
        Writers { spooler: self }
    }
}

impl Writers<'_> {
    /// The writers of the queues that the caller controls, by name.
    pub async fn list(self, caller: &Caller, paging: &Paging) -> Result<List<Writer>> {
        let queues = Queue::load_all(self.spooler.database()).await?;
        let mut writers = Vec::new();
        for row in WriterRow::load_all(self.spooler.database()).await? {
            let queue = queues.iter().find(|queue| queue.name == row.definition.queue);
            if queue.map_or(caller.is_admin(), |queue| caller.controls(queue)) {
                writers.push(self.describe(&row, queue));
            }
        }
        paging.select(writers, |writer| writer.name.clone())
    }

    /// One writer.
    pub async fn get(self, caller: &Caller, name: &Name) -> Result<Writer> {
        let row = WriterRow::load(self.spooler.database(), name).await?;
        let queue = controlled_queue(self.spooler.database(), caller, &row).await?;
        Ok(self.describe(&row, Some(&queue)))
    }

    /// A writer as its row shows it, unless something that the row cannot know keeps it from working.
    fn describe(self, row: &WriterRow, queue: Option<&Queue>) -> Writer {
        let mut writer = row.shown();
        if matches!(writer.status, WriterStatus::Held | WriterStatus::Ended | WriterStatus::Message) {
            return writer;
        }
        let obstacle = queue.and_then(|queue| Some(queue.damage.as_ref()?.error().to_string()));
        let obstacle = obstacle.or_else(|| self.spooler.shared.writer_obstacles.of(&row.name));
        if let Some(cause) = obstacle.or_else(|| self.spooler.database().write_failure()) {
            writer.status = WriterStatus::Retrying;
            writer.reason = format!("waiting for the store: {cause}");
        }
        writer
    }

    /// Defines a writer and starts it. One that is running changes after its current file, and one that is held stays
    /// held. A secret that is given as it is shown stays as it was. Also says whether the writer is new.
    pub async fn put(self, caller: &Caller, name: &Name, definition: &WriterDefinition) -> Result<(Writer, bool)> {
        caller.require_admin("define a writer")?;
        let definition = match WriterRow::load(self.spooler.database(), name).await {
            Ok(row) => definition.with_secrets_of(&row.definition),
            Err(Error::NotFound(_)) => definition.clone(),
            Err(error) => return Err(error),
        };
        let device = WriterDevice::new(&definition, self.spooler.settings())?;
        let definition = WriterDefinition { to: Some(device.format.to_string()), ..device.definition };
        let mut transaction = self.spooler.database().begin().await?;
        let queue = Queue::load_to_add(&mut transaction, caller, &definition.queue).await?.name;
        let others = sql("SELECT name FROM writers WHERE queue = $1 AND name <> $2").bind(&queue).bind(name);
        if others.all(&mut transaction).await?.len() >= QUEUE_WRITERS {
            return Err(Error::Conflict(format!("queue {queue} already has the limit of {QUEUE_WRITERS} writers")));
        }
        let insert = sql("INSERT INTO writers (name, queue, definition, state, created_at)
             VALUES ($1, $2, $3, $4, {now}) ON CONFLICT DO NOTHING");
        let insert = insert.bind(name).bind(&queue).bind(json(&StoredWriterDefinition::from(definition.clone())));
        let insert = insert.bind(json(&StoredWriterState::from(WriterState::default())));
        let is_new = insert.run(&mut transaction).await? == 1;

        let mut row = WriterRow::lock(&mut transaction, name).await?;
        let before = std::mem::replace(&mut row.definition, definition);
        row.damage = None;
        if is_new || row.state.order.is_end() {
            start(&mut transaction, &mut row, caller);
        } else if before != row.definition {
            // Giving the same order again raises the revision, by which the runner notices the new definition.
            let order = row.state.order;
            row.order(&mut transaction, order, "changed", &caller.user);
        }
        row.save(&mut transaction).await?;
        if before.queue != queue {
            deferral::undefer_if_no_writer(&mut transaction, &before.queue, name).await?;
        }
        transaction.commit().await?;
        Ok((row.shown(), is_new))
    }

    /// Ends a writer at once and forgets it. Its file stays on the queue.
    pub async fn delete(self, caller: &Caller, name: &Name) -> Result<()> {
        caller.require_admin("delete a writer")?;
        let spooler = self.spooler.clone();
        let caller = caller.clone();
        let name = name.clone();
        self.spooler.finish_regardless(async move { spooler.writers().end_and_delete(&caller, &name).await }).await
    }

    async fn end_and_delete(self, caller: &Caller, name: &Name) -> Result<()> {
        let mut changes = self.spooler.database().signals.any();
        self.end(caller, name, StopPoint::Immediately).await?;
        let stopped = async {
            while WriterRow::load(self.spooler.database(), name).await.is_ok_and(|row| row.state.sending) {
                changes.changed().await.ok();
            }
        };
        tokio::time::timeout(DELETE_TIMEOUT, stopped).await.ok();

        let mut transaction = self.spooler.database().begin().await?;
        let mut row = WriterRow::lock(&mut transaction, name).await?;
        row.abandon_file(&mut transaction, "was deleted").await?;
        sql("DELETE FROM writers WHERE name = $1").bind(name).run(&mut transaction).await?;
        deferral::undefer_if_no_writer(&mut transaction, &row.definition.queue, name).await?;
        transaction.emit(NewEvent { status: None, detail: String::new(), ..row.event("deleted", &caller.user) });
        transaction.wake(WRITERS_SIGNAL);
        transaction.commit().await
    }

    /// Holds a writer. It keeps its file and its place in it.
    pub async fn hold(self, caller: &Caller, name: &Name, when: StopPoint) -> Result<Writer> {
        let (mut transaction, mut row) = self.lock(caller, name).await?;
        match row.state.order {
            WriterOrder::End(_) => return Err(is_ended(name, "held")),
            // It has already been told to stop at that point or sooner.
            WriterOrder::Hold(earlier) if earlier <= when => {}
            _ => row.order(&mut transaction, WriterOrder::Hold(when), "held", &caller.user),
        }
        finish(transaction, &row).await
    }

    /// Releases a held writer. One that is waiting to try again does so now.
    pub async fn release(self, caller: &Caller, name: &Name, resume: &ResumePoint) -> Result<Writer> {
        let (mut transaction, mut row) = self.lock(caller, name).await?;
        if row.state.order.is_end() {
            return Err(is_ended(name, "released"));
        }
        if !matches!(resume, ResumePoint { from: None | Some(ResumeFrom::Current), page: None, skip: None }) {
            reposition(&mut transaction, &mut row, resume, caller).await?;
        }
        if row.state.order != WriterOrder::Run || row.state.last_failure.is_some() {
            row.order(&mut transaction, WriterOrder::Run, "released", &caller.user);
        }
        finish(transaction, &row).await
    }

    /// Ends a writer, and keeps its definition. Its file stays on the queue.
    pub async fn end(self, caller: &Caller, name: &Name, when: StopPoint) -> Result<Writer> {
        let (mut transaction, mut row) = self.lock(caller, name).await?;
        if !matches!(row.state.order, WriterOrder::End(earlier) if earlier <= when || row.state.has_ended()) {
            // A held writer must not print again in order to reach the end of its copy.
            let when = if row.state.has_stopped() { StopPoint::Immediately } else { when };
            end(&mut transaction, &mut row, when, caller).await?;
        }
        finish(transaction, &row).await
    }

    /// Starts a writer that has ended, with `*STD` loaded.
    pub async fn start(self, caller: &Caller, name: &Name) -> Result<Writer> {
        let (mut transaction, mut row) = self.lock(caller, name).await?;
        if row.has_lost_definition() {
            return Err(Error::Conflict(format!("writer {name} cannot be started: {}", row.state.reason)));
        }
        if row.state.order.is_end() {
            start(&mut transaction, &mut row, caller);
        }
        finish(transaction, &row).await
    }

    /// Answers a writer that asks for another form.
    pub async fn reply(self, caller: &Caller, name: &Name, reply: FormReply) -> Result<Writer> {
        let (mut transaction, mut row) = self.lock(caller, name).await?;
        let file = row.lock_file(&mut transaction).await?.zip(row.state.question.take());
        let (mut file, _) = file.ok_or_else(|| Error::Conflict(format!("writer {name} is not waiting for a reply")))?;
        let (action, outcome) = match reply {
            FormReply::Go | FormReply::Begin => {
                row.state.loaded_form.clone_from(&file.form_type);
                (FileAction::Answer, "the form is loaded")
            }
            FormReply::Ignore => {
                row.state.form_ignored_for = Some(file.id);
                (FileAction::Answer, "print on the form that is loaded")
            }
            FormReply::Hold => (FileAction::Hold, "hold this file"),
            FormReply::Search => (FileAction::PutBack, "look at the queue again"),
            FormReply::Cancel => (FileAction::PutBack, "end the writer"),
        };
        let reason = format!("{} replied {reply} to writer {name}: {outcome}", caller.user);
        transition(&mut transaction, &mut file, action, &caller.user, &reason).await?;
        if action != FileAction::Answer {
            row.state.forget_file();
        }
        transaction.emit(NewEvent { detail: reason, ..row.event("answered", &caller.user) });
        if reply == FormReply::Cancel {
            end(&mut transaction, &mut row, StopPoint::Immediately, caller).await?;
        }
        finish(transaction, &row).await
    }

    async fn lock(self, caller: &Caller, name: &Name) -> Result<(Transaction, WriterRow)> {
        let mut transaction = self.spooler.database().begin().await?;
        let row = WriterRow::lock(&mut transaction, name).await?;
        controlled_queue(&mut transaction, caller, &row).await?;
        Ok((transaction, row))
    }
}

/// The writer's queue. Answers that the writer does not exist, unless the caller controls that.
async fn controlled_queue(executor: impl Into<QueryExecutor<'_>>, caller: &Caller, row: &WriterRow) -> Result<Queue> {
    let queue = Queue::load_or_stand_in(executor, &row.definition.queue).await?;
    if caller.controls(&queue) { Ok(queue) } else { Err(missing(&row.name)) }
}

async fn finish(mut transaction: Transaction, row: &WriterRow) -> Result<Writer> {
    row.save(&mut transaction).await?;
    transaction.commit().await?;
    Ok(row.shown())
}

fn start(transaction: &mut Transaction, row: &mut WriterRow, caller: &Caller) {
    if row.state.has_ended() {
        let state = &mut row.state;
        state.loaded_form = STANDARD_FORM.to_owned();
        state.last_job = None;
        state.last_failure = None;
        state.form_ignored_for = None;
    }
    row.order(transaction, WriterOrder::Run, "started", &caller.user);
}

async fn end(transaction: &mut Transaction, row: &mut WriterRow, when: StopPoint, caller: &Caller) -> Result<()> {
    row.state.order = WriterOrder::End(when);
    if row.state.has_stopped() {
        row.abandon_file(transaction, &format!("was ended by {}", caller.user)).await?;
    }
    row.order(transaction, WriterOrder::End(when), "ended", &caller.user);
    row.save(transaction).await?;
    deferral::undefer_if_no_writer(transaction, &row.definition.queue, &row.name).await
}

/// Moves a held writer's place in its file.
async fn reposition(
    transaction: &mut Transaction,
    row: &mut WriterRow,
    resume: &ResumePoint,
    caller: &Caller,
) -> Result<()> {
    let name = row.name.clone();
    let file = row.lock_file(transaction).await?.filter(|_| row.state.has_stopped());
    let mut file = file.ok_or_else(|| {
        Error::Conflict(format!("writer {name} has not stopped in a file, so it can only go on from where it is"))
    })?;
    let place = file.restart_page.unwrap_or(file.first_page);
    file.restart_page = match (resume.from, resume.page, resume.skip) {
        (Some(ResumeFrom::Bypass), None, None) => {
            row.state.forget_file();
            file.restart_page = None;
            let reason = format!("passed over by {} on releasing writer {name}", caller.user);
            return transition(transaction, &mut file, FileAction::Hold, &caller.user, &reason).await;
        }
        (Some(_), None, None) => Some(file.first_page),
        (None, Some(page), None) => Some(page),
        (None, None, Some(pages)) => Some(place.saturating_add_signed(pages).max(1)),
        _ => return Err(Error::Refused("give only one of from, page and skip".to_owned())),
    };
    let last = last_page(&file);
    if let Some(page) = file.restart_page.filter(|&page| page != 1 && !(1..=last).contains(&page)) {
        return Err(Error::Refused(format!("spooled file {} prints up to page {last}, so not page {page}", file.id)));
    }
    file.update(transaction, QueuePlace::Keep).await
}

fn is_ended(name: &Name, action: &str) -> Error {
    Error::Conflict(format!("writer {name} has ended, so it cannot be {action}; start it first"))
}
