//! A spooled file's statuses, and the one function that changes them.
//!
//! | Action | open | closed | ready | deferred | writing | message | held | saved |
//! |---|---|---|---|---|---|---|---|---|
//! | `Hold`, `HoldJob` | held | held | held | held | held | held | = | refused, = |
//! | `Release` | = | = | = | = | = | = | settles | settles |
//! | `Close`, `ReleaseJob`, `EndJob` | settles | settles | = | = | = | = | settles | = |
//! | `Take` | | | writing | | | | | |
//! | `Ask` | | | | | message | | | |
//! | `Answer` | | | | | | writing | | |
//! | `PutBack` | | | | | ready | ready | | |
//! | `Printed` | | | | | saved, or gone | | | |
//! | `Defer` | | | deferred | | | | | |
//! | `Undefer` | | | | ready | | | | |
//! | `Delete` | gone | gone | gone | gone | gone | gone | gone | gone |
//!
//! `=` changes no status, and a blank is refused. A file that *settles* takes the first of these that applies: held,
//! if it or its job is; open; closed, if it waits for its job to end; ready. A file whose row is damaged stays held
//! until it is deleted.

use super::{QueuePlace, Schedule, SpooledFile};
use crate::store::{NewEvent, Transaction, chunks, sql};
use crate::word_enum::word_enum;
use crate::{Error, Result};

word_enum! {
    /// Where a spooled file stands.
    pub enum Status {
        /// A program is still writing it.
        Open = "open",
        /// It is complete, and waits for its job to end.
        Closed = "closed",
        /// A writer may take it.
        Ready = "ready",
        /// No writer takes it until it is released.
        Held = "held",
        /// It has too many pages for this time of day.
        Deferred = "deferred",
        /// A writer is sending it.
        Writing = "writing",
        /// Its writer waits for an operator's reply.
        Message = "message",
        /// It has printed, and is kept.
        Saved = "saved",
    }
}

impl Status {
    /// The first key of printing order: files with a writer, then ready ones, deferred ones, and the rest.
    pub(crate) fn band(self) -> u8 {
        match self {
            Self::Writing | Self::Message => 0,
            Self::Ready => 1,
            Self::Deferred => 2,
            Self::Open | Self::Closed | Self::Held | Self::Saved => 3,
        }
    }

    /// Whether a writer has the file.
    pub fn is_with_writer(self) -> bool {
        self.band() == 0
    }
}

/// What can happen to a spooled file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileAction {
    Close,
    Hold,
    Release,
    HoldJob,
    ReleaseJob,
    EndJob,
    /// A writer takes the file. Set `writer` first; it is cleared when the file leaves the writer.
    Take,
    /// The writer needs a reply.
    Ask,
    Answer,
    /// The writer ends or fails. The file keeps its place.
    PutBack,
    /// The last copy is done.
    Printed,
    Defer,
    Undefer,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TransitionOutcome {
    Become(Status),
    Settle,
    Stay,
    Remove,
    Refuse,
}

impl FileAction {
    /// The table in this module's description.
    fn outcome(self, from: Status, save: bool) -> TransitionOutcome {
        use Status::{Closed, Deferred, Held, Message, Open, Ready, Saved, Writing};
        match (self, from) {
            (Self::Hold, Saved) => TransitionOutcome::Refuse,
            (Self::HoldJob, Saved) | (Self::Hold | Self::HoldJob, Held) => TransitionOutcome::Stay,
            (Self::Hold | Self::HoldJob, _) => TransitionOutcome::Become(Held),
            (Self::Release, Held | Saved) => TransitionOutcome::Settle,
            (Self::Close | Self::ReleaseJob | Self::EndJob, Open | Closed | Held) => TransitionOutcome::Settle,
            (Self::Release | Self::Close | Self::ReleaseJob | Self::EndJob, _) => TransitionOutcome::Stay,
            (Self::Take, Ready) | (Self::Answer, Message) => TransitionOutcome::Become(Writing),
            (Self::Ask, Writing) => TransitionOutcome::Become(Message),
            (Self::PutBack, Writing | Message) | (Self::Undefer, Deferred) => TransitionOutcome::Become(Ready),
            (Self::Defer, Ready) => TransitionOutcome::Become(Deferred),
            (Self::Printed, Writing) if save => TransitionOutcome::Become(Saved),
            (Self::Printed, Writing) | (Self::Delete, _) => TransitionOutcome::Remove,
            _ => TransitionOutcome::Refuse,
        }
    }

    /// The action's word in the file's history.
    fn word(self) -> &'static str {
        match self {
            Self::Close => "closed",
            Self::Hold => "held",
            Self::Release => "released",
            Self::HoldJob => "job_held",
            Self::ReleaseJob => "job_released",
            Self::EndJob => "job_ended",
            Self::Take => "taken",
            Self::Ask => "asked",
            Self::Answer => "answered",
            Self::PutBack => "put_back",
            // A saved file that is released prints one more copy, from its start.
            Self::Printed => "printed",
            Self::Defer => "deferred",
            Self::Undefer => "undeferred",
            Self::Delete => "deleted",
        }
    }

    /// Changes the facts from which a file settles.
    fn note(self, file: &mut SpooledFile) {
        match self {
            Self::Close => file.open = false,
            Self::Hold | Self::Release => file.hidden.own_hold = self == Self::Hold,
            Self::HoldJob | Self::ReleaseJob => file.hidden.job_held = self == Self::HoldJob,
            Self::EndJob => file.hidden.job_running = false,
            Self::Printed => {
                file.copies_left = 1;
                file.restart_page = None;
            }
            Self::Take | Self::Ask | Self::Answer | Self::PutBack | Self::Defer | Self::Undefer | Self::Delete => {}
        }
    }
}

impl SpooledFile {
    /// The status of a file that no writer has, with its reason. `held` and `ready` are the reasons for those two.
    pub(crate) fn settled(&self, held: &str, ready: &str) -> (Status, String) {
        let (status, reason) = if self.hidden.own_hold {
            (Status::Held, held)
        } else if self.hidden.job_held {
            (Status::Held, "its job is held")
        } else if self.open && self.schedule != Schedule::Immediate {
            (Status::Open, "a program is still writing it")
        } else if self.hidden.job_running && self.schedule == Schedule::JobEnd {
            (Status::Closed, "waiting for its job to end")
        } else {
            (Status::Ready, ready)
        };
        (status, reason.to_owned())
    }
}

/// Applies an action to a locked file, stores the file with any other changes made to it, and emits the event.
/// `user` is the user or writer that acts. An action that changes nothing stores nothing.
pub(crate) async fn transition(
    transaction: &mut Transaction,
    file: &mut SpooledFile,
    action: FileAction,
    user: &str,
    reason: &str,
) -> Result<()> {
    if file.is_damaged() && action != FileAction::Delete {
        if action == FileAction::Release {
            return Err(Error::Conflict(format!("spooled file {} cannot be released: {}", file.id, file.reason)));
        }
        action.note(file);
        return file.set_aside(transaction).await;
    }
    let from = file.status;
    let was_open = file.open;
    let hidden_before = file.hidden.clone();
    let (next_status, next_reason) = match action.outcome(from, file.save) {
        TransitionOutcome::Refuse => {
            return Err(Error::Conflict(format!(
                "spooled file {} is {from}, so it cannot be {}",
                file.id,
                action.word()
            )));
        }
        TransitionOutcome::Remove => return remove(transaction, file, action, user, reason).await,
        outcome => {
            action.note(file);
            match outcome {
                TransitionOutcome::Become(status) => (status, reason.to_owned()),
                TransitionOutcome::Settle => file.settled(&file.reason, reason),
                // Until now only its job held it. It gets the reason of its own hold.
                _ if action == FileAction::Hold && !hidden_before.own_hold => (from, reason.to_owned()),
                _ => (from, file.reason.clone()),
            }
        }
    };
    if next_status == from && file.open == was_open && file.hidden == hidden_before {
        return Ok(());
    }
    file.status = next_status;
    file.reason = next_reason;
    if !file.status.is_with_writer() {
        file.writer = None;
    }
    // A file that was open, closed, held or saved joins the line anew. One that was put back or deferred keeps its
    // place.
    let is_newly_ready = file.status == Status::Ready && from.band() == Status::Held.band();
    file.update(transaction, if is_newly_ready { QueuePlace::Renew } else { QueuePlace::Keep }).await?;
    transaction.emit(NewEvent::about(file, action.word(), user));
    Ok(())
}

async fn remove(
    transaction: &mut Transaction,
    file: &SpooledFile,
    action: FileAction,
    user: &str,
    reason: &str,
) -> Result<()> {
    sql("DELETE FROM spooled_files WHERE id = $1").bind(&file.id).run(transaction).await?;
    transaction.tally.replace(file.hidden.tally.as_ref(), None);
    file.recount_if_damaged(transaction);
    chunks::discard(transaction, &file.hidden.content, file.bytes).await?;
    if file.is_damaged_in(&["content"]) {
        chunks::discard_orphans(transaction).await?;
    }
    transaction.emit(NewEvent {
        status: None,
        detail: reason.to_owned(),
        ..NewEvent::about(file, action.word(), user)
    });
    Ok(())
}
