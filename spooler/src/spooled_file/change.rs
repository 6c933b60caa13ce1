//! What people do to one spooled file: hold, release, change and delete.

use std::fmt::Display;

use jiff::Timestamp;
use serde::{Deserialize, Deserializer, Serialize};
use utoipa::ToSchema;

use super::{FileAction, QueuePlace, SpooledFile, Status, transition};
use crate::access::require;
use crate::limits::{LABEL_LENGTH, TEXT_LENGTH, check_text};
use crate::store::{NewEvent, Transaction, sql};
use crate::{Caller, Error, Id, Name, Queue, Result, SpooledFiles};

/// What to change in a spooled file. While it prints, only `copies`, `restart_page` and `save` may change.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Change {
    /// Moves it to another queue, which needs the right to view it.
    pub queue: Option<Name>,
    /// 1 to 9.
    #[schema(minimum = 1, maximum = 9)]
    pub priority: Option<u8>,
    /// True moves it to the front of its queue, with priority 1. That needs control of the queue.
    pub front: bool,
    /// 1 to 255.
    #[schema(minimum = 1, maximum = 255)]
    pub copies: Option<u8>,
    /// The paper that it needs.
    #[schema(max_length = 10)]
    pub form_type: Option<String>,
    /// Whether it is kept after printing.
    pub save: Option<bool>,
    /// Separator pages before each copy, 0 to 9.
    #[schema(maximum = 9)]
    pub file_separators: Option<u8>,
    /// A short tag to select by.
    #[schema(max_length = 10)]
    pub user_data: Option<String>,
    /// Free text for routing. A writer may take a mail address from it, so this needs the right to view the file.
    #[schema(max_length = 255)]
    pub user_defined_data: Option<String>,
    /// The first page that a writer prints.
    #[schema(minimum = 1)]
    pub first_page: Option<u64>,
    /// The last page that a writer prints; null for the end.
    #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u64>, minimum = 1)]
    pub last_page: Option<Option<u64>>,
    /// The page at which the next copy starts; null for the first.
    #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u64>, minimum = 1)]
    pub restart_page: Option<Option<u64>>,
    /// When it is deleted; null for never.
    #[serde(deserialize_with = "given", skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Option<Timestamp>>,
}

/// Tells a member that is null from one that is left out.
fn given<'de, T: Deserialize<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

/// The changes made to a file, in words for its history.
#[derive(Default)]
struct ChangeNotes(Vec<String>);

impl ChangeNotes {
    fn set<T: PartialEq + Display + Clone>(&mut self, name: &str, field: &mut T, wanted: Option<&T>) {
        if let Some(wanted) = wanted.filter(|wanted| *wanted != field) {
            self.0.push(format!("{name} from {field} to {wanted}"));
            *field = wanted.clone();
        }
    }

    fn set_optional<T: PartialEq + Display>(&mut self, name: &str, field: &mut Option<T>, wanted: Option<Option<T>>) {
        if let Some(wanted) = wanted.filter(|wanted| wanted != field) {
            self.0.push(wanted.as_ref().map_or(format!("{name} cleared"), |value| format!("{name} to {value}")));
            *field = wanted;
        }
    }
}

impl Change {
    fn apply(&self, file: &mut SpooledFile) -> Result<ChangeNotes> {
        let mut notes = ChangeNotes::default();
        let form_type = self.form_type.as_ref().map(|form_type| form_type.trim().to_uppercase());
        notes.set("queue", &mut file.queue, self.queue.as_ref());
        notes.set("priority", &mut file.priority, if self.front { Some(&1) } else { self.priority.as_ref() });
        notes.set("form type", &mut file.form_type, form_type.as_ref());
        notes.set("file separators", &mut file.file_separators, self.file_separators.as_ref());
        notes.set("user data", &mut file.user_data, self.user_data.as_ref());
        notes.set("user-defined data", &mut file.user_defined_data, self.user_defined_data.as_ref());
        notes.set("first page", &mut file.first_page, self.first_page.as_ref());
        notes.set_optional("last page", &mut file.last_page, self.last_page);
        notes.set_optional("expiry", &mut file.expires_at, self.expires_at);
        notes.0.extend(self.front.then(|| "moved to the front".to_owned()));
        // The notes so far are of changes that a writer could not follow. Those below are allowed while it prints.
        if file.status.is_with_writer() && !notes.0.is_empty() {
            return Err(Error::Conflict(format!(
                "spooled file {} is printing, so only copies, restart_page and save may change; hold it first",
                file.id
            )));
        }
        if let Some(copies) = self.copies {
            let printed = if file.status == Status::Saved { 0 } else { file.copies.saturating_sub(file.copies_left) };
            file.copies_left = copies.saturating_sub(printed).max(1);
        }
        notes.set("copies", &mut file.copies, self.copies.as_ref());
        notes.set("save", &mut file.save, self.save.as_ref());
        notes.set_optional("restart page", &mut file.restart_page, self.restart_page);
        self.check(file).map(|()| notes)
    }

    /// Checks a file that has had the change.
    fn check(&self, file: &SpooledFile) -> Result<()> {
        check_text("form_type", self.form_type.as_deref().unwrap_or_default(), LABEL_LENGTH)?;
        check_text("user_data", self.user_data.as_deref().unwrap_or_default(), LABEL_LENGTH)?;
        check_text("user_defined_data", self.user_defined_data.as_deref().unwrap_or_default(), TEXT_LENGTH)?;
        let is_in_file = |page: Option<u64>| page.is_none_or(|page| page >= 1 && (file.open || page <= file.pages));
        let rules = [
            (!self.front || self.priority.is_none(), "front sets priority to 1, so give front or priority, not both"),
            (self.form_type.is_none() || !file.form_type.is_empty(), "form_type is empty; the standard form is *STD"),
            ((1..=9).contains(&file.priority), "priority must be 1 to 9"),
            (file.copies >= 1, "copies must be 1 to 255"),
            (file.file_separators <= 9, "file_separators must be 0 to 9"),
            (self.first_page == Some(1) || is_in_file(self.first_page), "first_page is not a page of the file"),
            (is_in_file(self.restart_page.flatten()), "restart_page is not a page of the file"),
            (file.last_page.is_none_or(|last| last >= file.first_page), "last_page is before first_page"),
        ];
        rules.iter().find(|(holds, _)| !holds).map_or(Ok(()), |(_, rule)| Err(Error::Refused((*rule).to_owned())))
    }
}

impl SpooledFiles<'_> {
    /// Holds a file. A writer that has it stops, and takes the next.
    pub async fn hold(self, caller: &Caller, id: Id) -> Result<SpooledFile> {
        self.act(caller, id, FileAction::Hold, "held").await
    }

    /// Releases a held file, or lets a saved one print again.
    pub async fn release(self, caller: &Caller, id: Id) -> Result<SpooledFile> {
        self.act(caller, id, FileAction::Release, "released").await
    }

    /// Deletes a file, whatever its status. Its history stays.
    pub async fn delete(self, caller: &Caller, id: Id) -> Result<()> {
        self.act(caller, id, FileAction::Delete, "deleted").await.map(drop)
    }

    /// Changes a file's attributes: all of those given, or none.
    pub async fn change(self, caller: &Caller, id: Id, change: &Change) -> Result<SpooledFile> {
        let mut transaction = self.spooler.database().begin().await?;
        let (before, mut queue) = lock_to_manage(&mut transaction, caller, id).await?;
        if before.is_damaged() {
            return Err(Error::Conflict(format!("spooled file {id} cannot be changed: {}", before.reason)));
        }
        let mut file = before.clone();
        let notes = change.apply(&mut file)?;
        let is_moved = file.queue != before.queue;
        if is_moved || file.user_defined_data != before.user_defined_data || file.user_data != before.user_data {
            require(caller.may_view(&file.owner, &queue), || {
                format!("moving spooled file {id}, or changing the data that routes it, needs the right to view it")
            })?;
        }
        if is_moved {
            queue = Queue::load_to_add(&mut transaction, caller, &file.queue).await?;
            let update = sql("UPDATE spooled_files SET queue = $2 WHERE id = $1");
            update.bind(&id).bind(&file.queue).run(&mut transaction).await?;
            // Whoever watches the old queue must learn that the file has left it.
            transaction.emit(NewEvent {
                detail: format!("to {}", file.queue),
                ..NewEvent::about(&before, "moved", &caller.user)
            });
        }
        if change.front {
            caller.require_control(&queue, "move a file to its front")?;
            file.hidden.place = front_place(&mut transaction, &file).await?;
        }
        if file != before {
            file.update(&mut transaction, if is_moved && !change.front { QueuePlace::Renew } else { QueuePlace::Keep })
                .await?;
            transaction
                .emit(NewEvent { detail: notes.0.join("; "), ..NewEvent::about(&file, "changed", &caller.user) });
        }
        if is_moved && file.status == Status::Deferred {
            // If the new queue has a limit too, its own writer defers the file again.
            let reason = "it has left the queue that deferred it";
            transition(&mut transaction, &mut file, FileAction::Undefer, &caller.user, reason).await?;
        }
        transaction.commit().await?;
        Ok(file)
    }

    async fn act(self, caller: &Caller, id: Id, action: FileAction, done: &str) -> Result<SpooledFile> {
        let mut transaction = self.spooler.database().begin().await?;
        let (mut file, _) = lock_to_manage(&mut transaction, caller, id).await?;
        if action == FileAction::Release && !file.is_damaged() {
            file.require_queue(&mut transaction).await?;
        }
        transition(&mut transaction, &mut file, action, &caller.user, &format!("{done} by {}", caller.user)).await?;
        transaction.commit().await?;
        Ok(file)
    }
}

async fn lock_to_manage(transaction: &mut Transaction, caller: &Caller, id: Id) -> Result<(SpooledFile, Queue)> {
    let file = SpooledFile::lock(transaction, id).await?;
    let queue = file.queue_for(transaction, caller).await?;
    require(caller.may_manage(&file.owner, &queue), || {
        format!("only its owner, or whoever controls queue {}, may change spooled file {id}", queue.name)
    })?;
    Ok((file, queue))
}

async fn front_place(transaction: &mut Transaction, file: &SpooledFile) -> Result<i64> {
    let select = sql("SELECT CAST(MIN(place) AS BIGINT) AS place FROM spooled_files WHERE queue = $1 AND priority = 1");
    let first: Option<i64> = select.bind(&file.queue).one(transaction).await?.get("place")?;
    Ok(first.unwrap_or(i64::MAX).min(file.hidden.place).saturating_sub(1))
}
