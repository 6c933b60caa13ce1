//! Writers: each takes files from one output queue and sends them to one destination.
//!
//! People change a writer's row (`control`), and one node at a time runs it (`node`, `runner`). The runner keeps
//! nothing that matters in memory: it decides its next step from the store (`next_step`), sends one document
//! (`delivery`), and records what became of it (`record`). So another node can go on from any point.

mod control;
mod conversion;
mod damage;
mod deferral;
mod definition;
mod delivery;
mod document;
mod lease;
mod monitor;
mod next_step;
mod node;
mod obstacles;
mod outcome;
mod output;
mod parts;
mod record;
mod row;
mod runner;
mod separator;
mod signals;
mod task;

use std::time::Duration;

use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

pub use self::control::{FormReply, ResumeFrom, ResumePoint, Writers};
pub(crate) use self::damage::is_writer_damaged;
pub use self::definition::{AutoEnd, FormMessage, WriterDefinition};
pub(crate) use self::node::run_writers;
pub(crate) use self::obstacles::WriterObstacles;
use crate::word_enum::word_enum;
use crate::{Id, Name};

/// The signal for any change to a writer, or to the nodes that run them. No queue can have this name.
const WRITERS_SIGNAL: &str = "*WRITERS";

/// The wait before the store is tried again.
const STORE_RETRY_WAIT: Duration = Duration::from_millis(500);

word_enum! {
    /// Where a writer stands.
    pub enum WriterStatus {
        /// No node runs it yet.
        Starting = "starting",
        /// It waits for a file.
        Idle = "idle",
        /// It has a file.
        Writing = "writing",
        /// It waits for an operator's reply.
        Message = "message",
        /// Its destination or the store failed, and it will try again.
        Retrying = "retrying",
        /// It keeps its file and its place until it is released.
        Held = "held",
        /// It does nothing until it is started.
        Ended = "ended",
    }
}

word_enum! {
    /// When a writer that is held or ended stops: IBM's OPTION.
    #[schema(as = When)]
    pub enum StopPoint {
        /// At once.
        Immediately = "immed",
        /// At the end of a page. A destination that takes whole documents gets all of the current one.
        PageEnd = "pageend",
        /// At the end of the current copy.
        CopyEnd = "cntrld",
    }
}

/// A writer.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Writer {
    /// Its name.
    pub name: Name,
    /// Where it stands. One that is held or ended shows `writing` until it has stopped.
    pub status: WriterStatus,
    /// Why it has that status. With the status `message`, this is the question.
    pub reason: String,
    /// The form type that it takes to be in the printer.
    pub loaded_form: String,
    /// The file that it has.
    pub spooled_file: Option<Id>,
    /// The node that runs it.
    pub node: Option<String>,
    /// What it does, with `***` in place of each secret.
    #[serde(flatten)]
    #[schema(inline)]
    pub definition: WriterDefinition,
    /// When it was defined.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
}
