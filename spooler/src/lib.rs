//! Greenbar's spooler: output queues, spooled files, jobs, writers and the store.
//!
//! [`Spooler`] is the whole interface. All that matters is in the store, so several nodes on one PostgreSQL database
//! are one service, and a reply that says that something was done comes after it is on disk.

mod access;
mod activity;
mod content;
mod credential;
mod destination;
mod error;
mod event;
mod housekeeping;
mod job;
mod library;
pub mod limits;
mod list;
mod lpd;
mod name;
mod queue;
mod settings;
mod spooled_file;
mod spooler;
mod store;
mod stored;
mod submission;
#[cfg(test)]
mod testing;
mod turn;
mod word;
mod writer;

pub use access::{Caller, Role};
pub use activity::Activity;
pub use content::{Content, Match};
pub use credential::{IssuedToken, NewToken, Secret, Session, Token};
pub use error::{Error, Result};
pub use event::{Event, Subscription, Topic};
pub use job::{Job, JobStatus};
pub use library::{Checked, DEFAULT_LIBRARY, Draft, PrinterFileReference, StoredPrinterFile, StoredResource, Users};
pub use list::{List, Paging};
pub use lpd::{LpdSettings, Network};
pub use name::{Id, Name};
pub(crate) use queue::DEFAULT_QUEUE;
pub use queue::{DisplayData, PageLimit, Queue, QueueDefinition, Sequence};
pub use settings::Settings;
pub(crate) use spooled_file::STANDARD_FORM;
pub use spooled_file::{Change, Count, DataStream, Filter, Order, Schedule, SortKey, SpooledFile, Status};
pub use spooler::Spooler;
pub use store::{Location, Migrated, backup, migrate};
pub use submission::{Call, Layout, Position, PrintRun, Receipt, Submission};
pub use turn::Turn;
pub use writer::{AutoEnd, FormMessage, Reply, Resume, ResumeFrom, When, Writer, WriterDefinition, WriterStatus};
