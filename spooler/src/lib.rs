//! Greenbar's spooler: output queues, spooled files, jobs, writers and the store.
//!
//! [`Spooler`] is the whole interface. It takes input in, and has a handle for each other subject, as in
//! `spooler.queues().hold(...)`: [`Queues`], [`SpooledFiles`], [`Jobs`], [`Writers`], [`PrinterFiles`], [`Resources`],
//! [`Tokens`], [`Sessions`] and [`Events`].
//!
//! All that matters is in the store, so several nodes on one PostgreSQL database are one service. A reply that says
//! that something was done comes after it is on disk.

mod access;
mod activity;
mod backup;
mod clock;
mod content;
mod credential;
mod error;
mod event;
mod housekeeping;
mod job;
mod library;
pub mod limits;
mod list;
mod lpd;
mod name;
mod parameters;
mod queue;
mod readiness;
mod row_check;
mod scratch;
mod settings;
mod spooled_file;
mod spooler;
mod sql_value;
mod store;
mod stored;
mod submission;
#[cfg(test)]
mod testing;
mod word_enum;
mod work;
mod writer;

pub use access::{Caller, Role};
pub use activity::Activity;
pub use backup::backup;
pub use content::{Match, SpooledFileContent};
pub use credential::{IssuedToken, NewToken, Secret, Session, Sessions, Token, Tokens};
pub use error::{Error, Result};
pub use event::{Event, Events, Subscription};
pub use job::{Job, JobStatus, Jobs};
pub use library::{
    CompiledDraft, DEFAULT_LIBRARY, Draft, PrinterFileDetails, PrinterFileReference, PrinterFiles, ResourceDetails,
    Resources, Users,
};
pub use list::{List, Paging};
pub use lpd::{LpdSettings, Network};
pub use name::{Id, Name};
pub(crate) use queue::DEFAULT_QUEUE;
pub use queue::{DisplayData, PageLimit, Queue, QueueDefinition, Queues, Sequence};
pub use scratch::ScratchFile;
pub use settings::SpoolerSettings;
pub(crate) use spooled_file::STANDARD_FORM;
pub use spooled_file::{
    Change, Count, DataStream, FileFilter, FileOrder, Schedule, SortKey, SpooledFile, SpooledFiles, Status,
};
pub use spooler::Spooler;
pub use store::{Migrated, StoreLocation, Topic, migrate};
pub use submission::{
    ArrivingInput, OpenFileCall, OpenFilePosition, PrinterFileChoice, Receipt, ReceivedInput, ServiceRun, Submission,
    Submissions,
};
pub use work::{Grant, NodeLoad, Work, WorkLength, page_bytes};
pub use writer::{
    AutoEnd, FormMessage, FormReply, ResumeFrom, ResumePoint, StopPoint, Writer, WriterDefinition, WriterStatus,
    Writers,
};
