//! Writing to an open file and closing it.
//!
//! A call lays its records out from the stored state, outside any transaction. It then stores the new pages and state
//! together, unless another call has been first, in which case it starts again. So a call that is refused changes
//! nothing, and any node can take any call.

use std::io::{self, Read, Seek};

use greenbar_message::{Code, Message};
use tempfile::SpooledTempFile;

use super::idempotency::{Earlier, Key};
use super::input::Input;
use super::suspended::Suspended;
use super::{Position, Receipt};
use crate::access::{SYSTEM, require};
use crate::content::Upload;
use crate::spooled_file::{FileAction, QueuePlace, transition};
use crate::store::{Query, Transaction, json, sql};
use crate::stored::StoredPosition;
use crate::{Caller, Error, Id, Result, Schedule, SpooledFile, Spooler, Status};

/// A call's records are kept in memory up to this size, and beyond it in a scratch file.
const MEMORY_BYTES: usize = 128 << 10;

/// What a call on an open file does besides writing its records.
#[derive(Clone, Copy, Debug, Default)]
pub struct Call {
    /// A number that rises from call to call. A repeat of a call that has one writes nothing, and gets the same answer.
    pub sequence: Option<u64>,
    /// Closes the file afterwards.
    pub close: bool,
}

/// A call, with its records at hand so that it can start again.
struct Attempt {
    call: Call,
    records: Option<SpooledTempFile>,
    fingerprint: String,
    /// Where a numbered close keeps its answer, which must outlive the file.
    key: Option<Key>,
    /// Who acts, for the file's history.
    user: String,
    /// Why the file is held as it closes, if it is.
    hold: Option<String>,
}

/// A call that has been laid out, and is not stored yet.
struct Step {
    suspended: Suspended,
    upload: Upload,
    warnings: Vec<String>,
    attributes: greenbar_dds::Attributes,
}

impl Attempt {
    fn closing(user: &str, hold: Option<String>) -> Self {
        let call = Call { sequence: None, close: true };
        Self { call, records: None, fingerprint: String::new(), key: None, user: user.to_owned(), hold }
    }
}

impl Spooler {
    /// Writes records to an open file as a program does: all of them, or none.
    pub async fn write(
        &self,
        caller: &Caller,
        id: Id,
        call: Call,
        input: impl Read + Send + 'static,
    ) -> Result<Receipt> {
        let key = call.sequence.filter(|_| call.close).map(|sequence| Key::of_close(caller, id, sequence));
        let mut input = Input::new(input, self.settings(), Some(&[call.close.into()]));
        let file = match self.files().get(caller, id).await {
            Ok(file) => file,
            Err(error) => {
                let earlier = self.earlier_close(key.as_ref(), error).await?;
                return earlier.repeat_close(&input.discard().await?);
            }
        };
        require(caller.may_write(&file.owner), || format!("only its owner may write or close spooled file {id}"))?;
        let mut records = tempfile::spooled_tempfile_in(MEMORY_BYTES, &self.settings().scratch);
        let keep = move || {
            let bytes = input.read_with(|input| io::copy(input, &mut records).map_err(Error::scratch))?;
            Ok::<_, Error>(((bytes > 0).then_some(records), input.fingerprint()))
        };
        let (records, fingerprint) = tokio::task::spawn_blocking(keep).await??;
        let mut attempt = Attempt { call, records, fingerprint, key, user: caller.user.to_string(), hold: None };
        loop {
            match self.attempt(id, &mut attempt).await {
                Ok(Some(receipt)) => return Ok(receipt),
                Ok(None) => {}
                Err(error) => {
                    return self.earlier_close(attempt.key.as_ref(), error).await?.repeat_close(&attempt.fingerprint);
                }
            }
        }
    }

    /// The close that a call repeats, if its `error` is that the file has gone since. Otherwise the error stands.
    async fn earlier_close(&self, key: Option<&Key>, error: Error) -> Result<Earlier> {
        match (key, &error) {
            (Some(key), Error::NotFound(_)) => key.earlier(self.database()).await?.ok_or(error),
            _ => Err(error),
        }
    }

    /// Closes the files that a job left open.
    pub(crate) async fn close_files_of(&self, job: Id, user: &str) -> Result<()> {
        let open = sql("SELECT id FROM spooled_files WHERE job_id = $1 AND open = 1 ORDER BY id").bind(&job);
        while self.close_all(open.clone(), || Attempt::closing(user, None)).await? {}
        Ok(())
    }

    /// Closes and holds the files that nobody has written to for too long.
    pub(crate) async fn close_forgotten_files(&self) -> Result<()> {
        let timeout = self.settings().open_file_timeout;
        let open = sql("SELECT spooled_file AS id FROM open_files WHERE written_at < {now} - $1 LIMIT 100");
        let reason = format!("left open for {} seconds without a write, so it may be incomplete", timeout.as_secs());
        self.close_all(open.bind(&timeout), || Attempt::closing(SYSTEM, Some(reason.clone()))).await.map(drop)
    }

    /// Tries once to close each file that a query gives, and says whether there were any.
    async fn close_all(&self, files: Query, attempt: impl Fn() -> Attempt) -> Result<bool> {
        let rows = files.all(self.database()).await?;
        for row in &rows {
            match self.attempt(row.get("id")?, &mut attempt()).await {
                Ok(_) | Err(Error::NotFound(_)) => {}
                Err(error) if error.is_transient() => return Err(error),
                Err(error) => self.force_closed(row.get("id")?, &error).await?,
            }
        }
        Ok(!rows.is_empty())
    }

    /// Closes and holds a file whose last page cannot be finished, so that it does not stay open for ever.
    async fn force_closed(&self, id: Id, error: &Error) -> Result<()> {
        let mut transaction = self.database().begin().await?;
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
    async fn attempt(&self, id: Id, attempt: &mut Attempt) -> Result<Option<Receipt>> {
        let row = sql("SELECT * FROM open_files WHERE spooled_file = $1").bind(&id).optional(self.database()).await?;
        let suspended = row.as_ref().map(Suspended::from_row).transpose()?;
        let earlier = self.earlier_answer(id, attempt).await?;
        let file = SpooledFile::load(self.database(), id).await?;
        let is_only_closing = attempt.call.close && attempt.records.is_none();
        let suspended = match suspended {
            _ if earlier.is_some() => return Ok(Some(Receipt { file, position: earlier, is_repeat: true })),
            Some(suspended) if suspended.is_open() => suspended,
            closed if is_only_closing => {
                let receipt = Receipt { file, position: closed.map(|closed| closed.position), is_repeat: true };
                if let Some(key) = &attempt.key {
                    let mut transaction = self.database().begin().await?;
                    key.claim(&mut transaction, &attempt.fingerprint, &receipt).await?;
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
        let step = self.lay_out(&file, suspended, attempt).await?;
        self.store_step(id, step, attempt).await
    }

    /// The answer that a call with this sequence number has had already.
    async fn earlier_answer(&self, id: Id, attempt: &Attempt) -> Result<Option<Position>> {
        let Some(sequence) = attempt.call.sequence else { return Ok(None) };
        let select =
            sql("SELECT * FROM open_file_calls WHERE spooled_file = $1 AND sequence >= $2 ORDER BY sequence LIMIT 1");
        let Some(row) = select.bind(&id).bind(&sequence).optional(self.database()).await? else { return Ok(None) };
        let found: u64 = row.get("sequence")?;
        if found != sequence {
            return Err(Error::Conflict(format!("sequence {sequence} is too late: spooled file {id} has had {found}")));
        }
        if row.get::<String>("fingerprint")? != attempt.fingerprint {
            return Err(Error::Refused(format!(
                "sequence {sequence} was used for another call; give each its own number"
            )));
        }
        Ok(Some(row.json::<StoredPosition>("progress")?.into()))
    }

    async fn lay_out(&self, file: &SpooledFile, mut suspended: Suspended, attempt: &mut Attempt) -> Result<Step> {
        let (run, mut upload) = (suspended.print_run(self, &file.owner).await?, Upload::new(self)?);
        let (mut records, close) = (attempt.records.take(), attempt.call.close);
        let work = move || {
            let warnings = match &mut records {
                Some(records) => {
                    records.rewind().map_err(Error::scratch)?;
                    suspended.resume(&run, records, &mut upload, close)?
                }
                None => suspended.resume(&run, io::empty(), &mut upload, close)?,
            };
            upload.finish()?;
            Ok::<_, Error>((Step { suspended, upload, warnings, attributes: run.attributes() }, records))
        };
        let step;
        (step, attempt.records) = tokio::task::spawn_blocking(work).await??;
        Ok(step)
    }

    async fn store_step(&self, id: Id, step: Step, attempt: &Attempt) -> Result<Option<Receipt>> {
        let Step { suspended, mut upload, warnings, attributes } = step;
        let mut transaction = self.database().begin().await?;
        let before = SpooledFile::lock(&mut transaction, id).await?;
        if !suspended.update(&mut transaction, &before).await? {
            return transaction.confirm().await.map(|()| None);
        }
        let mut file = before.clone();
        upload.append(&mut transaction, &file.hidden.content).await?;
        (file.pages, file.bytes) = (file.pages.max(upload.last_page), file.bytes + upload.bytes);
        file.warn(warnings.iter().map(|warning| Message::from_stored_text(warning)));
        if let Some(sequence) = &attempt.call.sequence {
            let insert = sql(
                "INSERT INTO open_file_calls (spooled_file, sequence, fingerprint, progress) VALUES ($1, $2, $3, $4)",
            );
            let insert = insert.bind(&id).bind(sequence).bind(&attempt.fingerprint);
            insert.bind(json(&StoredPosition::from(suspended.position))).run(&mut transaction).await?;
        }
        if attempt.call.close {
            file.complete(&attributes);
            close(&mut transaction, &mut file, &attempt.user, attempt.hold.as_deref()).await?;
        } else if file != before {
            file.update(&mut transaction, QueuePlace::Keep).await?;
        }
        if file.schedule == Schedule::Immediate && file.pages > before.pages {
            transaction.wake(&file.queue);
        }
        let receipt = Receipt { file, position: Some(suspended.position), is_repeat: false };
        if let Some(key) = &attempt.key {
            key.claim(&mut transaction, &attempt.fingerprint, &receipt).await?;
        }
        transaction.commit().await?;
        self.database().signals.counters.add_pages(receipt.file.pages - before.pages);
        Ok(Some(receipt))
    }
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
