//! Who is asking, and what they may do. Every rule is here.
//!
//! The rules are IBM's: an administrator has `*SPLCTL`, and an operator has `*JOBCTL`. What a caller may not see is
//! reported as not existing.

use crate::word_enum::word_enum;
use crate::{DisplayData, Error, Id, Name, Queue, Result};

word_enum! {
    /// What a token allows, from least to most.
    pub enum Role {
        /// Submits files and manages their own.
        User = "user",
        /// Also controls the queues that allow operators, with their files and writers, and all jobs.
        Operator = "operator",
        /// May do anything.
        Admin = "admin",
    }
}

/// The person or program on whose behalf the spooler acts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caller {
    /// The owner of what they submit.
    pub user: Name,
    /// What they may do.
    pub role: Role,
    /// What they signed in with, if they did.
    pub(crate) credential: Option<Credential>,
}

/// A token, and the session that was made from it, if any.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Credential {
    pub(crate) token: Id,
    pub(crate) session_digest: Option<String>,
}

/// The actor in the history of what the service did by itself. No user can have this name.
pub(crate) const SYSTEM: &str = "*SYSTEM";

impl Caller {
    /// A caller who has not signed in, for work that the program does on its own authority.
    pub fn new(user: Name, role: Role) -> Self {
        Self { user, role, credential: None }
    }

    /// Whether the caller may define queues and writers, store printer files and resources, and make tokens.
    pub fn is_admin(&self) -> bool {
        self.role == Role::Admin
    }

    /// Whether the caller may hold, release and clear the queue, work its writers, and manage any file on it.
    pub fn controls(&self, queue: &Queue) -> bool {
        self.is_admin()
            || (self.role == Role::Operator && queue.definition.operator_control)
            || queue.definition.owner.as_ref() == Some(&self.user)
    }

    /// Whether the caller may see the queue and put files on it.
    pub(crate) fn may_use(&self, queue: &Queue) -> bool {
        self.controls(queue) || self.is_among(queue.definition.users.as_deref())
    }

    /// Whether the caller may hold, release, change or delete a file of this owner on the queue.
    pub fn may_manage(&self, owner: &Name, queue: &Queue) -> bool {
        *owner == self.user || self.controls(queue)
    }

    /// Whether the caller may read, search or move a file of this owner on the queue.
    pub fn may_view(&self, owner: &Name, queue: &Queue) -> bool {
        *owner == self.user
            || match queue.definition.display_data {
                DisplayData::Yes => self.may_use(queue),
                DisplayData::No => self.controls(queue),
                DisplayData::Owner => self.is_admin(),
            }
    }

    /// Whether the caller may add records to an open file of this owner, or close it.
    pub(crate) fn may_write(&self, owner: &Name) -> bool {
        *owner == self.user || self.is_admin()
    }

    /// Whether the caller may see counters that cover everyone's work.
    pub(crate) fn sees_activity(&self) -> bool {
        self.role >= Role::Operator
    }

    /// Whether other people's files on the queue are in the caller's lists, counts and events.
    pub(crate) fn sees_others_on(&self, queue: &Queue) -> bool {
        self.controls(queue) || (queue.definition.display_data == DisplayData::Yes && self.may_use(queue))
    }

    /// Whether the caller may see, hold, release and end everyone's jobs, and not only their own.
    pub(crate) fn controls_jobs(&self) -> bool {
        self.role >= Role::Operator
    }

    /// Whether the caller may use something that is limited to `users`. With no list, everyone may.
    pub(crate) fn is_among(&self, users: Option<&[Name]>) -> bool {
        self.is_admin() || users.is_none_or(|users| users.contains(&self.user))
    }

    /// Refuses anyone but an administrator. `action` finishes "only an administrator may ...".
    pub fn require_admin(&self, action: &str) -> Result<()> {
        require(self.is_admin(), || format!("only an administrator may {action}"))
    }

    /// Refuses whoever does not control the queue. `action` finishes "only whoever controls queue X may ...".
    pub(crate) fn require_control(&self, queue: &Queue, action: &str) -> Result<()> {
        require(self.controls(queue), || format!("only whoever controls queue {} may {action}", queue.name))
    }
}

/// Gives `Error::Forbidden` with the message unless the action is allowed.
pub(crate) fn require(allowed: bool, message: impl FnOnce() -> String) -> Result<()> {
    if allowed { Ok(()) } else { Err(Error::Forbidden(message())) }
}
