//! A writer's row in the store, and the changes to it that people and nodes have in common.

use jiff::Timestamp;

use super::{StopPoint, WRITERS_SIGNAL, Writer, WriterDefinition, WriterStatus};
use crate::spooled_file::{FileAction, transition};
use crate::store::{Damage, NewEvent, QueryExecutor, RowReader, SqlRow, Transaction, json, sql};
use crate::stored::{StoredWriterDefinition, StoredWriterState};
use crate::{Error, Id, Name, Result, STANDARD_FORM, SpooledFile, Topic};

pub(super) struct WriterRow {
    pub name: Name,
    pub definition: WriterDefinition,
    pub state: WriterState,
    /// The node that runs it, or did when it died.
    pub node: Option<String>,
    /// New each time that a node takes the writer. A runner with another token has lost the writer.
    pub lease: Option<String>,
    created_at: Timestamp,
    pub damage: Option<Damage>,
    /// It is damaged, and its row does not yet say that it has ended.
    pub must_be_stopped: bool,
}

/// What a writer has been told, and how far it has got.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct WriterState {
    pub order: WriterOrder,
    /// Who gave the order, or why.
    pub reason: String,
    /// Counts the orders and definitions, so that a runner can tell that one is new.
    pub revision: u64,
    pub loaded_form: String,
    /// The file that it took. Someone may have held or deleted that since.
    pub file: Option<Id>,
    /// Part of the current copy has been sent, and the rest has not.
    pub mid_copy: bool,
    /// A document is on its way, and may be printing.
    pub sending: bool,
    /// Which document of a split file that is, in words for an operator.
    pub part: Option<String>,
    /// Counts the deliveries whose outcome is recorded, so that none is recorded twice.
    pub recorded: u64,
    /// What it has asked an operator, while it waits for the reply.
    pub question: Option<String>,
    /// The file that an operator said to print on whatever form is loaded.
    pub form_ignored_for: Option<Id>,
    /// The file that it last failed to send, and why.
    pub last_failure: Option<(Id, String)>,
    /// The job that it last sent output of; for a file with no job, that file.
    pub last_job: Option<String>,
    /// It has printed on the loaded form since it last reported that no file was left for that form.
    pub form_used: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum WriterOrder {
    Run,
    Hold(StopPoint),
    End(StopPoint),
}

impl WriterOrder {
    pub fn stop(self) -> Option<StopPoint> {
        match self {
            Self::Run => None,
            Self::Hold(when) | Self::End(when) => Some(when),
        }
    }

    pub fn is_end(self) -> bool {
        matches!(self, Self::End(_))
    }
}

impl Default for WriterState {
    fn default() -> Self {
        Self {
            order: WriterOrder::Run,
            reason: String::new(),
            revision: 0,
            loaded_form: STANDARD_FORM.to_owned(),
            file: None,
            mid_copy: false,
            sending: false,
            part: None,
            recorded: 0,
            question: None,
            form_ignored_for: None,
            last_failure: None,
            last_job: None,
            form_used: false,
        }
    }
}

impl WriterState {
    /// Whether the writer has reached the point at which it was told to stop.
    pub fn has_stopped(&self) -> bool {
        !self.sending && self.order.stop().is_some_and(|when| when != StopPoint::CopyEnd || !self.mid_copy)
    }

    /// Whether there is nothing left for a node to do.
    pub fn has_ended(&self) -> bool {
        self.order.is_end() && self.file.is_none()
    }

    pub fn forget_file(&mut self) {
        self.file = None;
        self.question = None;
        self.part = None;
        self.mid_copy = false;
        self.sending = false;
    }
}

impl WriterRow {
    /// A writer whose row is damaged reads as ended.
    pub fn from_row(row: &SqlRow) -> Self {
        let mut reader = RowReader::new(row);
        let definition = reader.json::<StoredWriterDefinition, _>("definition");
        let mut writer = Self {
            name: reader.name("name"),
            definition: definition.unwrap_or_else(|| WriterDefinition::stand_in(reader.name("queue"))),
            state: reader.json::<StoredWriterState, _>("state").unwrap_or_default(),
            node: reader.get("node"),
            lease: reader.get("lease"),
            // A writer works as well without this time.
            created_at: row.get("created_at").unwrap_or_default(),
            damage: None,
            must_be_stopped: false,
        };
        if let Some(damage) = reader.finish(|| format!("writer {}", writer.name)) {
            writer.end_for(damage);
        }
        writer
    }

    pub async fn load(executor: impl Into<QueryExecutor<'_>>, name: &Name) -> Result<Self> {
        let row = sql("SELECT * FROM writers WHERE name = $1").bind(name).optional(executor).await?;
        Ok(Self::from_row(&row.ok_or_else(|| missing(name))?))
    }

    pub async fn load_all(executor: impl Into<QueryExecutor<'_>>) -> Result<Vec<Self>> {
        Ok(sql("SELECT * FROM writers").all(executor).await?.iter().map(Self::from_row).collect())
    }

    pub async fn lock(transaction: &mut Transaction, name: &Name) -> Result<Self> {
        let row =
            sql("SELECT * FROM writers WHERE name = $1 {for_update}").bind(name).optional(&mut *transaction).await?;
        let mut writer = Self::from_row(&row.ok_or_else(|| missing(name))?);
        if writer.must_be_stopped {
            writer.stop_for_damage(transaction).await?;
        }
        Ok(writer)
    }

    pub async fn save(&self, transaction: &mut Transaction) -> Result<()> {
        let state = json(&StoredWriterState::from(self.state.clone()));
        if self.has_lost_definition() {
            let update = sql("UPDATE writers SET state = $2, node = NULL, lease = NULL WHERE name = $1");
            return update.bind(&self.name).bind(state).run(transaction).await.map(drop);
        }
        let update = sql("UPDATE writers SET queue = $2, definition = $3, state = $4, node = $5, lease = $6
             WHERE name = $1");
        let definition = StoredWriterDefinition::from(self.definition.clone());
        let update = update.bind(&self.name).bind(&self.definition.queue).bind(json(&definition));
        update.bind(state).bind(&self.node).bind(&self.lease).run(transaction).await.map(drop)
    }

    /// Locks the file that the writer took, if it is still the writer's. One that has been damaged is held.
    pub async fn lock_file(&self, transaction: &mut Transaction) -> Result<Option<SpooledFile>> {
        let Some(id) = self.state.file else { return Ok(None) };
        let select = sql("SELECT * FROM spooled_files WHERE id = $1 AND writer = $2 {for_update}");
        let row = select.bind(&id).bind(&self.name).optional(&mut *transaction).await?;
        match row.as_ref().map(SpooledFile::from_row) {
            Some(mut file) if file.is_damaged() => file.set_aside(transaction).await.map(|()| None),
            file => Ok(file),
        }
    }

    /// Applies an action that takes the writer's file from it.
    pub async fn give_up_file(
        &mut self,
        transaction: &mut Transaction,
        file: &mut SpooledFile,
        action: FileAction,
        reason: &str,
    ) -> Result<()> {
        self.state.forget_file();
        transition(transaction, file, action, &self.name, reason).await
    }

    /// Puts the writer's file back on its queue, or holds it if it may be printing. `cause` says what became of the
    /// writer, and finishes "writer X ...".
    pub async fn abandon_file(&mut self, transaction: &mut Transaction, cause: &str) -> Result<()> {
        match self.lock_file(transaction).await? {
            Some(mut file) if self.state.sending => {
                let reason = self.in_doubt_reason(&file, cause);
                self.give_up_file(transaction, &mut file, FileAction::Hold, &reason).await
            }
            Some(mut file) => {
                let reason = format!("writer {} {cause}", self.name);
                self.give_up_file(transaction, &mut file, FileAction::PutBack, &reason).await
            }
            None => {
                self.state.forget_file();
                Ok(())
            }
        }
    }

    /// The reason for holding a file that may have printed: the cause, how far it got, and what to do.
    pub fn in_doubt_reason(&self, file: &SpooledFile, cause: &str) -> String {
        let sent = file.pages_sent;
        let last = last_page(file);
        let copy = if file.copies > 1 { format!(" in copy {}", copy_number(file)) } else { String::new() };
        let (extent, advice) = match &self.state.part {
            Some(part) => (format!("while sending {part}{copy}"), "to send that one again and go on".to_owned()),
            None if sent == 0 => (format!("while sending it{copy}"), "to print it".to_owned()),
            None if sent >= last => (format!("after page {sent} of {last}{copy}"), "to print it again".to_owned()),
            None => (
                format!("after page {sent} of {last}{copy}"),
                format!("to print it again, or with restart page {} to go on", sent + 1),
            ),
        };
        let name = &self.name;
        format!("writer {name} {cause} {extent}, so it is unknown what printed. Check the output; release it {advice}")
    }

    /// The reason of a file that the writer is sending.
    pub fn sending_reason(&self) -> String {
        format!("writer {} is sending {}", self.name, self.state.part.as_deref().unwrap_or("it"))
    }

    /// Takes a new order, and wakes whichever node must carry it out.
    pub fn order(&mut self, transaction: &mut Transaction, order: WriterOrder, action: &'static str, user: &str) {
        self.state.order = order;
        self.state.reason = format!("{action} by {user}");
        self.state.revision += 1;
        transaction.emit(self.event(action, user));
        transaction.wake(WRITERS_SIGNAL);
    }

    pub fn event(&self, action: &'static str, user: &str) -> NewEvent {
        let (status, detail) = self.status();
        let queue = Some(self.definition.queue.clone());
        let status = Some(status.as_str());
        NewEvent { queue, status, detail, ..NewEvent::new(Topic::Writer, action, user, &self.name) }
    }

    fn status(&self) -> (WriterStatus, String) {
        let WriterState { order, reason, question, last_failure, file, .. } = &self.state;
        match (order, question, last_failure, file) {
            _ if self.state.has_ended() => (WriterStatus::Ended, reason.clone()),
            (WriterOrder::Hold(_), None, ..) if self.state.has_stopped() => (WriterStatus::Held, reason.clone()),
            (_, Some(question), ..) => (WriterStatus::Message, question.clone()),
            (WriterOrder::Hold(_) | WriterOrder::End(_), ..) => {
                (WriterStatus::Writing, format!("{reason}, and about to stop"))
            }
            _ if self.node.is_none() => (WriterStatus::Starting, reason.clone()),
            (_, _, Some((_, why)), _) if !self.state.sending => (WriterStatus::Retrying, why.clone()),
            (.., Some(id)) => (WriterStatus::Writing, format!("sending spooled file {id}")),
            _ => (WriterStatus::Idle, "waiting for a file".to_owned()),
        }
    }

    pub fn shown(&self) -> Writer {
        let (status, reason) = self.status();
        Writer {
            name: self.name.clone(),
            status,
            reason,
            loaded_form: self.state.loaded_form.clone(),
            spooled_file: self.state.file,
            node: self.node.clone(),
            definition: self.definition.without_secrets(),
            created_at: self.created_at,
        }
    }
}

/// The last page that is to be printed, of those that the file has.
pub(super) fn last_page(file: &SpooledFile) -> u64 {
    file.last_page.map_or(file.pages, |last| last.min(file.pages))
}

/// Which copy is being printed, from 1.
pub(super) fn copy_number(file: &SpooledFile) -> u8 {
    file.copies.saturating_sub(file.copies_left) + 1
}

pub(super) fn missing(name: &Name) -> Error {
    Error::NotFound(format!("writer {name}"))
}
