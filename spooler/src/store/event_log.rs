//! The events that a transaction stores together with its work.

use super::{Transaction, sql};
use crate::word_enum::word_enum;
use crate::{Id, Name, Result};

word_enum! {
    /// The kind of thing that an event is about.
    pub enum Topic {
        /// A spooled file.
        SpooledFile = "spooled_file",
        /// An output queue.
        Queue = "queue",
        /// A job.
        Job = "job",
        /// A writer.
        Writer = "writer",
        /// A printer file.
        PrinterFile = "printer_file",
        /// A resource.
        Resource = "resource",
        /// A token.
        Token = "token",
    }
}

/// An event to be stored: see [`Transaction::emit`].
#[derive(Clone, Debug)]
pub(crate) struct NewEvent {
    pub(crate) topic: Topic,
    pub(crate) action: &'static str,
    pub(crate) user: String,
    pub(crate) name: String,
    pub(crate) owner: Option<Name>,
    /// Whoever watches this queue is woken.
    pub(crate) queue: Option<Name>,
    pub(crate) spooled_file: Option<Id>,
    pub(crate) status: Option<&'static str>,
    pub(crate) detail: String,
}

impl NewEvent {
    pub(crate) fn new(topic: Topic, action: &'static str, user: &str, name: &str) -> Self {
        let user = user.to_owned();
        let name = name.to_owned();
        let detail = String::new();
        Self { topic, action, user, name, owner: None, queue: None, spooled_file: None, status: None, detail }
    }

    pub(super) fn log(&self) {
        let Self { topic, action, user, name, status, detail, .. } = self;
        let id = self.spooled_file.map(|id| id.0);
        let queue = self.queue.as_deref();
        tracing::info!(user, name, id, queue, status, detail, "{topic} {action}");
    }
}

pub(super) async fn insert(transaction: &mut Transaction, events: &[NewEvent]) -> Result<()> {
    for event in events {
        let insert =
            sql("INSERT INTO events (at, topic, action, actor, name, owner, queue, spooled_file, status, detail)
             VALUES ({now}, $1, $2, $3, $4, $5, $6, $7, $8, $9)");
        let insert = insert.bind(&event.topic).bind(event.action).bind(&event.user).bind(&event.name);
        let insert = insert.bind(&event.owner).bind(&event.queue).bind(&event.spooled_file);
        insert.bind(&event.status.map(str::to_owned)).bind(&event.detail).run(transaction).await?;
    }
    Ok(())
}
