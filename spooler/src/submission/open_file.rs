//! Writing to an open file and closing it.
//!
//! A call lays its records out from the stored state, outside any transaction. It then stores the new pages and state
//! together, unless another call has been first, in which case it starts again. So a call that is refused changes
//! nothing, and any node can take any call.

use std::io;

use greenbar_message::{Code, Message};
use tokio_util::sync::CancellationToken;

use super::idempotency::{EarlierSubmission, IdempotencyKey};
use super::suspended::SuspendedFile;
use super::{OpenFilePosition, Receipt, ReceivedInput, Submissions};
use crate::access::{SYSTEM, require};
use crate::content::Upload;
use crate::spooled_file::{FileAction, QueuePlace, transition};
use crate::store::{Query, Transaction, json, sql};
use crate::stored::StoredPosition;
use crate::work::WorkOwner;
use crate::{Caller, Error, Id, Name, Result, Schedule, SpooledFile, Status, Work, WorkLength};

/// What a call on an open file does besides writing its records.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpenFileCall {
    /// A number that rises from call to call. A repeat of a call that has one writes nothing, and gets the same answer.
    pub sequence: Option<u64>,
    /// Closes the file afterwards.
    pub close: bool,
}

impl OpenFileCall {
    /// Where the answer is kept, if this is a numbered close.
    fn key(self, caller: &Caller, id: Id) -> Option<IdempotencyKey> {
        self.sequence.filter(|_| self.close).map(|sequence| IdempotencyKey::of_close(caller, id, sequence))
    }
}

/// A call, with its records at hand so that it can start again.
struct PendingCall {
    call: OpenFileCall,
    records: Option<ReceivedInput>,
    fingerprint: String,
    /// Where a numbered close keeps its answer, which must outlive the file.
    key: Option<IdempotencyKey>,
    /// Who acts, for the file's history.
    user: String,
    /// Why the file is held as it closes, if it is.
    hold: Option<String>,
}

/// A call that has been laid out, and is not stored yet.
struct LaidOutCall {
    suspended: SuspendedFile,
    upload: Upload,
    warnings: Vec<Message>,
    attributes: greenbar_dds::Attributes,
}

impl PendingCall {
    fn closing(user: &str, hold: Option<String>) -> Self {
        let call = OpenFileCall { sequence: None, close: true };
        Self { call, records: None, fingerprint: String::new(), key: None, user: user.to_owned(), hold }
    }
}

impl Submissions<'_> {
    /// Refuses a call on a file that is not the caller's to write, so that its records need not be sent first.
    pub async fn check_write(self, caller: &Caller, id: Id, call: OpenFileCall) -> Result<()> {
        match self.spooler.files().get(caller, id).await {
            Ok(file) => require_writer(caller, &file),
            Err(error) => self.earlier_close(call.key(caller, id).as_ref(), error).await.map(drop),
        }
    }

    /// Writes records to an open file as a program does: all of them, or none.
    pub async fn write(self, caller: &Caller, id: Id, call: OpenFileCall, input: ReceivedInput) -> Result<Receipt> {
        let key = call.key(caller, id);
        let work = self.spooler.work(caller, input.work_length());
        let (input, fingerprint) = input.fingerprint(&[call.close.into()], &work).await?;
        // Each try at the call is a work of its own, which must not wait for this one's thread slot.
        drop(work);
        let file = match self.spooler.files().get(caller, id).await {
            Ok(file) => file,
            Err(error) => {
                let earlier = self.earlier_close(key.as_ref(), error).await?;
                return earlier.repeat_close(&fingerprint);
            }
        };
        require_writer(caller, &file)?;
        let records = (input.length() > 0).then_some(input);
        let mut pending = PendingCall { call, records, fingerprint, key, user: caller.user.to_string(), hold: None };
        loop {
            match self.try_call(id, &mut pending).await {
                Ok(Some(receipt)) => return Ok(receipt),
                Ok(None) => {}
                Err(error) => {
                    return self.earlier_close(pending.key.as_ref(), error).await?.repeat_close(&pending.fingerprint);
                }
            }
        }
    }

    /// The close that a call repeats, if its `error` is that the file has gone since. Otherwise the error stands.
    async fn earlier_close(self, key: Option<&IdempotencyKey>, error: Error) -> Result<EarlierSubmission> {
        match (key, &error) {
            (Some(key), Error::NotFound(_)) => key.earlier(self.spooler.database()).await?.ok_or(error),
            _ => Err(error),
        }
    }

    /// Closes the files that a job left open.
    pub(crate) async fn close_files_of(self, job: Id, user: &str) -> Result<()> {
        let open = sql("SELECT id FROM spooled_files WHERE job_id = $1 AND open = 1 ORDER BY id").bind(&job);
        while self.close_all(open.clone(), || PendingCall::closing(user, None)).await? {}
        Ok(())
    }

    /// Closes and holds the files that nobody has written to for too long.
    pub(crate) async fn close_forgotten_files(self) -> Result<()> {
        let timeout = self.spooler.settings().open_file_timeout;
        let open = sql("SELECT spooled_file AS id FROM open_files WHERE written_at < $1 - $2 LIMIT 100");
        let open = open.bind(&self.spooler.time_for(timeout).await?);
        let reason = format!("left open for {} seconds without a write, so it may be incomplete", timeout.as_secs());
        self.close_all(open.bind(&timeout), || PendingCall::closing(SYSTEM, Some(reason.clone()))).await.map(drop)
    }

    /// Tries once to close each file that a query gives, and says whether there were any.
    async fn close_all(self, files: Query, closing: impl Fn() -> PendingCall) -> Result<bool> {
        let rows = files.all(self.spooler.database()).await?;
        let mut outcome = Ok(!rows.is_empty());
        for row in &rows {
            match self.try_call(row.get("id")?, &mut closing()).await {
                // Only damage makes a file's row say that it is open when there is nothing to close.
                Ok(Some(receipt)) if receipt.file.open => {
                    self.force_closed(receipt.file.id, &Error::Damaged("its last page is missing".to_owned())).await?;
                }
                Ok(_) | Err(Error::NotFound(_)) => {}
                Err(error) if error.is_transient() => return Err(error),
                // A newer Greenbar can still finish this file's last page, so the file stays open for it.
                Err(error @ Error::Newer(_)) => outcome = Err(error),
                Err(error) => self.force_closed(row.get("id")?, &error).await?,
            }
        }
        outcome
    }

    /// Closes and holds a file whose last page cannot be finished, so that it does not stay open for ever.
    async fn force_closed(self, id: Id, error: &Error) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        let mut file = SpooledFile::lock(&mut transaction, id).await?;
        let end =
            sql("UPDATE open_files SET calls = calls + 1, state = NULL, written_at = NULL WHERE spooled_file = $1");
        end.bind(&id).run(&mut transaction).await?;
        let reason = format!("closed without its last page: {error}");
        file.warn([Message::new(Code::LeftOut, reason.clone())]);
        close(&mut transaction, &mut file, SYSTEM, Some(&reason)).await?;
        transaction.commit().await
    }

    /// Gives none if another call on the file was stored meanwhile.
    async fn try_call(self, id: Id, pending: &mut PendingCall) -> Result<Option<Receipt>> {
        let length = pending.records.as_ref().map_or(WorkLength::Short, ReceivedInput::work_length);
        let work =
            Work::new(self.spooler, WorkOwner::User(Name::lossy(&pending.user)), length, CancellationToken::new());
        // The stored state may be large, so calls that wait for a thread must not each have read it.
        work.take_slot().await;
        let row =
            sql("SELECT * FROM open_files WHERE spooled_file = $1").bind(&id).optional(self.spooler.database()).await?;
        let suspended = row.as_ref().map(SuspendedFile::from_row).transpose()?;
        let earlier = self.earlier_answer(id, pending).await?;
        let file = SpooledFile::load(self.spooler.database(), id).await?;
        file.require_sound()?;
        let is_only_closing = pending.call.close && pending.records.is_none();
        let suspended = match suspended {
            _ if earlier.is_some() => return Ok(Some(Receipt { file, position: earlier, is_repeat: true })),
            Some(suspended) if suspended.is_open() => suspended,
            closed if is_only_closing => {
                let receipt = Receipt { file, position: closed.map(|closed| closed.position), is_repeat: true };
                if let Some(key) = &pending.key {
                    let mut transaction = self.spooler.database().begin().await?;
                    key.claim(&mut transaction, &pending.fingerprint, &receipt).await?;
                    transaction.commit().await?;
                }
                return Ok(Some(receipt));
            }
            _ => {
                return Err(Error::Conflict(format!(
                    "spooled file {id} is not open; it is {}: {}",
                    file.status, file.reason
                )));
            }
        };
        let laid_out = self.lay_out(&file, suspended, pending, work).await?;
        self.store_call(id, laid_out, pending).await
    }

    /// The answer that a call with this sequence number has had already.
    async fn earlier_answer(self, id: Id, pending: &PendingCall) -> Result<Option<OpenFilePosition>> {
        let Some(sequence) = pending.call.sequence else { return Ok(None) };
        let select =
            sql("SELECT * FROM open_file_calls WHERE spooled_file = $1 AND sequence >= $2 ORDER BY sequence LIMIT 1");
        let Some(row) = select.bind(&id).bind(&sequence).optional(self.spooler.database()).await? else {
            return Ok(None);
        };
        let found: u64 = row.get("sequence")?;
        if found != sequence {
            return Err(Error::Conflict(format!("sequence {sequence} is too late: spooled file {id} has had {found}")));
        }
        if row.get::<String>("fingerprint")? != pending.fingerprint {
            return Err(Error::Refused(format!(
                "sequence {sequence} was used for another call; give each its own number"
            )));
        }
        Ok(Some(row.json::<StoredPosition>("progress")?.into()))
    }

    async fn lay_out(
        self,
        file: &SpooledFile,
        mut suspended: SuspendedFile,
        pending: &mut PendingCall,
        work: Work,
    ) -> Result<LaidOutCall> {
        let run = suspended.run(self.spooler, &file.owner, &work).await?;
        let mut upload = Upload::new(self.spooler)?;
        let close = pending.call.close;
        // The records go to the blocking thread and come back, since the call may have to start again.
        let mut records = pending.records.take();
        let lay_out = move || {
            let warnings = match &mut records {
                Some(records) => {
                    records.rewind()?;
                    suspended.resume(&run, records, &mut upload, close)?
                }
                None => suspended.resume(&run, io::empty(), &mut upload, close)?,
            };
            upload.finish()?;
            Ok((LaidOutCall { suspended, upload, warnings, attributes: run.prepared.attributes() }, records))
        };
        let (laid_out, records) = work.run(lay_out).await?;
        pending.records = records;
        Ok(laid_out)
    }

    async fn store_call(self, id: Id, laid_out: LaidOutCall, pending: &PendingCall) -> Result<Option<Receipt>> {
        let LaidOutCall { suspended, mut upload, warnings, attributes } = laid_out;
        let mut transaction = self.spooler.database().begin().await?;
        let before = SpooledFile::lock(&mut transaction, id).await?;
        if !suspended.update(&mut transaction, &before).await? {
            return transaction.confirm().await.map(|()| None);
        }
        let mut file = before.clone();
        upload.append(&mut transaction, &file.hidden.content).await?;
        file.pages = file.pages.max(upload.last_page);
        file.bytes += upload.bytes;
        file.warn(warnings);
        if let Some(sequence) = &pending.call.sequence {
            let insert = sql(
                "INSERT INTO open_file_calls (spooled_file, sequence, fingerprint, progress) VALUES ($1, $2, $3, $4)",
            );
            let insert = insert.bind(&id).bind(sequence).bind(&pending.fingerprint);
            insert.bind(json(&StoredPosition::from(suspended.position))).run(&mut transaction).await?;
        }
        if pending.call.close {
            file.complete(&attributes);
            close(&mut transaction, &mut file, &pending.user, pending.hold.as_deref()).await?;
        } else if file != before {
            file.update(&mut transaction, QueuePlace::Keep).await?;
        }
        if file.schedule == Schedule::Immediate && file.pages > before.pages {
            transaction.wake(&file.queue);
        }
        let receipt = Receipt { file, position: Some(suspended.position), is_repeat: false };
        if let Some(key) = &pending.key {
            key.claim(&mut transaction, &pending.fingerprint, &receipt).await?;
        }
        transaction.commit().await?;
        self.spooler.database().signals.counters.add_pages(receipt.file.pages - before.pages);
        Ok(Some(receipt))
    }
}

fn require_writer(caller: &Caller, file: &SpooledFile) -> Result<()> {
    require(caller.may_write(&file.owner), || format!("only its owner may write or close spooled file {}", file.id))
}

async fn close(transaction: &mut Transaction, file: &mut SpooledFile, user: &str, hold: Option<&str>) -> Result<()> {
    if let Some(reason) = hold {
        // A file that was held already gets the new reason too: whoever releases it must know.
        if file.status == Status::Held {
            reason.clone_into(&mut file.reason);
        }
        transition(transaction, file, FileAction::Hold, user, reason).await?;
    }
    transition(transaction, file, FileAction::Close, user, "waiting for a writer").await
}
