//! What happened, who did it and when: the event stream, and each file's history.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;
use utoipa::ToSchema;

use crate::store::{RowReader, Salvaged, SqlRow, Topic, sql};
use crate::{Caller, Error, Id, List, Name, Paging, Queue, Result, Spooler, spooled_file};

/// How many events a subscription reads at once.
const EVENTS_AT_ONCE: u32 = 500;
/// The least time between two reads of one subscription, so that a busy service is read in batches.
const READ_INTERVAL: Duration = Duration::from_millis(50);
/// The most time between two reads. Each checks that the subscriber's credential is still good.
const CREDENTIAL_CHECK_INTERVAL: Duration = Duration::from_secs(15);

/// Something that happened.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Event {
    /// Later events have higher numbers.
    pub id: Id,
    /// When it happened.
    #[schema(value_type = String, format = DateTime)]
    pub at: Timestamp,
    /// The kind of thing that it happened to.
    pub topic: Topic,
    /// What happened, such as `created`, `held` or `printed`.
    pub action: String,
    /// The user or writer that did it, or `*SYSTEM`.
    pub user: String,
    /// The name of the thing.
    pub name: String,
    /// The owner of the spooled file or job.
    pub owner: Option<Name>,
    /// The queue concerned.
    pub queue: Option<Name>,
    /// The spooled file concerned.
    pub spooled_file: Option<Id>,
    /// The thing's status afterwards. A file that is gone has none.
    pub status: Option<String>,
    /// The reason, or what was changed.
    pub detail: String,
}

impl Event {
    /// Reads a row. The detail of a damaged event says that it is.
    pub(crate) fn salvage(row: &SqlRow) -> Salvaged<Self> {
        let mut reader = RowReader::new(row);
        let spooled_file: Option<Id> = reader.get("spooled_file");
        let mut value = Self {
            id: reader.get_or("id", Id(0)),
            at: reader.get("at"),
            // Only administrators see the events of tokens.
            topic: reader.get_or("topic", if spooled_file.is_some() { Topic::SpooledFile } else { Topic::Token }),
            action: reader.text("action"),
            user: reader.text("actor"),
            name: reader.text("name"),
            owner: reader.get("owner"),
            queue: reader.get("queue"),
            spooled_file,
            status: reader.get("status"),
            detail: reader.text("detail"),
        };
        let damage = reader.finish(|| format!("event {}", value.id));
        if let Some(damage) = &damage {
            value.detail = format!("this event is damaged: {damage}. {}", value.detail);
        }
        Salvaged { value, damage }
    }

    fn from_row(row: &SqlRow) -> Self {
        Self::salvage(row).value
    }

    /// `queue` is the event's queue as it is now. If that has been deleted, it gives nobody the right to see the event.
    fn is_visible(&self, caller: &Caller, queue: Option<&Queue>) -> bool {
        caller.is_admin()
            || self.owner.as_ref() == Some(&caller.user)
            || match self.topic {
                Topic::SpooledFile => queue.is_some_and(|queue| caller.sees_others_on(queue)),
                Topic::Queue => queue.is_some_and(|queue| caller.may_use(queue)),
                Topic::Writer => queue.is_some_and(|queue| caller.controls(queue)),
                Topic::Job => caller.controls_jobs(),
                Topic::PrinterFile | Topic::Resource | Topic::Token => false,
            }
    }
}

/// The events that one caller may see, from all nodes, in order and with none missing.
pub struct Subscription {
    spooler: Spooler,
    caller: Caller,
    signal: watch::Receiver<()>,
    /// The last event that was read from the store.
    cursor: Id,
    /// Whether the store may have events after the cursor.
    is_behind: bool,
    ready: VecDeque<Event>,
}

impl Subscription {
    /// The id of the last event that has been read from the store, whether or not the caller may see it.
    pub fn position(&self) -> Id {
        self.cursor
    }

    /// Waits for the next event. Gives `None` once the service is stopping or the caller's credential has ended.
    /// It waits out a database that is away, and loses nothing if it is cancelled.
    pub async fn next(&mut self) -> Option<Event> {
        while self.ready.is_empty() {
            if !self.is_behind {
                tokio::select! {
                    _ = tokio::time::timeout(CREDENTIAL_CHECK_INTERVAL, self.signal.changed()) => self.is_behind = true,
                    () = self.spooler.stopping().cancelled() => return None,
                }
                tokio::time::sleep(READ_INTERVAL).await;
            }
            match self.read().await {
                Ok(()) => {}
                // Wait for the next signal or time-out, and then read again.
                Err(Error::Unavailable(_)) => self.is_behind = false,
                Err(_) => return None,
            }
        }
        self.ready.pop_front()
    }

    async fn read(&mut self) -> Result<()> {
        // The signal is cleared before the read, so an event that commits during the read sets it again.
        self.signal.mark_unchanged();
        let select =
            sql("SELECT * FROM events WHERE id > $1 ORDER BY id LIMIT $2").bind(&self.cursor).bind(&EVENTS_AT_ONCE);
        let events = select.all(self.spooler.database()).await?.iter().map(Event::from_row).collect::<Vec<_>>();
        self.spooler.sessions().check_credential(&self.caller).await?;
        let last = events.last().map(|event| event.id);
        let is_behind = events.len() == EVENTS_AT_ONCE as usize;
        self.ready = self.spooler.events().visible(&self.caller, events).await?.into();
        self.cursor = last.unwrap_or(self.cursor);
        self.is_behind = is_behind;
        Ok(())
    }
}

/// What can be done with events, and the history that they make. [`Spooler::events`] gives it.
#[derive(Clone, Copy)]
pub struct Events<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The events, and the history that they make.
    pub fn events(&self) -> Events<'_> {
        Events { spooler: self }
    }
}

impl Events<'_> {
    /// Follows the events after the one given, or from now on.
    pub async fn subscribe(self, caller: &Caller, after: Option<Id>) -> Result<Subscription> {
        let signal = self.spooler.database().signals.any();
        let newest: Option<Id> =
            sql("SELECT MAX(id) AS id FROM events").one(self.spooler.database()).await?.get("id")?;
        let newest = newest.unwrap_or(Id(0));
        // An id beyond the newest may come from before a restore. Starting there would skip new events.
        let cursor = after.map_or(newest, |after| after.min(newest));
        let spooler = self.spooler.clone();
        let caller = caller.clone();
        Ok(Subscription { spooler, caller, signal, cursor, is_behind: cursor < newest, ready: VecDeque::new() })
    }

    /// A file's history, oldest first. It outlives the file, and whoever could see the file last may read it.
    pub async fn history(self, caller: &Caller, id: Id, paging: &Paging) -> Result<List<Event>> {
        let select = sql("SELECT * FROM events WHERE spooled_file = $1 ORDER BY id DESC LIMIT 1").bind(&id);
        let latest = select.optional(self.spooler.database()).await?.as_ref().map(Event::from_row);
        if self.visible(caller, Vec::from_iter(latest)).await?.is_empty() {
            return Err(spooled_file::missing(id));
        }
        let select = sql("SELECT * FROM events WHERE spooled_file = $1 AND id > $2 ORDER BY id LIMIT $3");
        let select = select.bind(&id).bind(&paging.key()?.unwrap_or(Id(0))).bind(&paging.rows());
        let events = select.all(self.spooler.database()).await?.iter().map(Event::from_row).collect();
        Ok(paging.page(events, |event| event.id))
    }

    async fn visible(self, caller: &Caller, mut events: Vec<Event>) -> Result<Vec<Event>> {
        if !events.is_empty() && !caller.is_admin() {
            let queues = Queue::load_all(self.spooler.database()).await?;
            let queues: HashMap<_, _> = queues.iter().map(|queue| (&queue.name, queue)).collect();
            events.retain(|event| {
                event.is_visible(caller, event.queue.as_ref().and_then(|name| queues.get(name).copied()))
            });
        }
        Ok(events)
    }
}
