//! Taking input in: laying it out, storing its pages, and publishing the spooled file.

mod attributes;
mod choice;
mod conversion;
mod gauge;
mod idempotency;
mod input;
mod open_file;
mod service_run;
mod suspended;

use greenbar_message::{Code, Message};
use greenbar_run::TypedOptions;
use serde::Serialize;
use utoipa::ToSchema;

pub use self::choice::PrinterFileChoice;
use self::idempotency::{IdempotencyKey, fingerprinted_options};
pub use self::input::{ArrivingInput, ReceivedInput};
pub use self::open_file::OpenFileCall;
pub use self::service_run::ServiceRun;
pub use self::suspended::OpenFilePosition;
use self::suspended::SuspendedFile;
use crate::content::Upload;
use crate::store::NewEvent;
use crate::{Caller, DataStream, Job, Name, Queue, Result, Schedule, SpooledFile, Spooler, Work, WorkLength};

/// What to make of a sender's input.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    /// The printer file that lays it out, if any.
    pub printer_file: PrinterFileChoice,
    /// The options of the run.
    pub options: TypedOptions,
    /// The job that the file belongs to: an id, or the name of a job of the caller's, which begins if it has not.
    pub job: Option<Name>,
    /// Leaves the file open for [`Submissions::write`].
    pub open: bool,
    /// With a key, a repeat of this submission makes no second file.
    pub idempotency_key: Option<String>,
}

/// The answer to a submission, or to a call on an open file.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Receipt {
    /// The spooled file.
    #[serde(flatten)]
    pub file: SpooledFile,
    /// Where the paper stands, for a file that a program writes.
    #[serde(flatten)]
    pub position: Option<OpenFilePosition>,
    /// Whether this had been done before, so that nothing was done now.
    #[serde(skip)]
    pub is_repeat: bool,
}

/// A file whose content is made, and which is not published yet.
struct UnpublishedFile {
    file: SpooledFile,
    upload: Upload,
    suspended: Option<SuspendedFile>,
}

/// A submission's key, with what tells a repeat of the submission from another use of the key.
struct KeyedSubmission {
    key: IdempotencyKey,
    fingerprint: String,
}

/// The ways in which input comes in. [`Spooler::submissions`] gives it.
#[derive(Clone, Copy)]
pub struct Submissions<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// Submitting input, and writing to open files.
    pub fn submissions(&self) -> Submissions<'_> {
        Submissions { spooler: self }
    }
}

impl Submissions<'_> {
    /// Refuses what [`Submissions::submit`] would refuse whatever the input, so that a long one need not be sent first.
    pub async fn check(self, caller: &Caller, submission: &Submission) -> Result<()> {
        // A repeat gets its answer even if the printer file or the queue has gone since.
        if let Some(text) = &submission.idempotency_key
            && IdempotencyKey::new(caller, text)?.earlier(self.spooler.database()).await?.is_some()
        {
            return Ok(());
        }
        let work = self.spooler.work(caller, WorkLength::Short);
        let run = self.prepare(caller, &submission.printer_file, submission.options.clone(), &work).await?;
        let queue = run.describe(&caller.user)?.queue;
        Queue::load_to_add(self.spooler.database(), caller, &queue).await.map(drop)
    }

    /// Lays the input out and spools it. When this returns the file is on disk; if it fails, nothing is left.
    pub async fn submit(self, caller: &Caller, submission: Submission, input: ReceivedInput) -> Result<Receipt> {
        let work = self.spooler.work(caller, input.work_length());
        self.submit_as_work(caller, submission, input, work).await
    }

    /// As [`Submissions::submit`], for a work that need not be the caller's own.
    pub(crate) async fn submit_as_work(
        self,
        caller: &Caller,
        submission: Submission,
        mut input: ReceivedInput,
        work: Work,
    ) -> Result<Receipt> {
        let mut keyed = None;
        if let Some(text) = &submission.idempotency_key {
            let key = IdempotencyKey::new(caller, text)?;
            let fingerprint;
            (input, fingerprint) = input.fingerprint(&fingerprinted_options(&submission), &work).await?;
            if let Some(earlier) = key.earlier(self.spooler.database()).await? {
                return earlier.repeat(self.spooler, caller, &fingerprint).await;
            }
            keyed = Some(KeyedSubmission { key, fingerprint });
        }
        let Submission { printer_file, options, job, open, idempotency_key: _ } = submission;
        let run = self.prepare(caller, &printer_file, options, &work).await?;
        // The run now has the only claim on the thread slot, which is therefore free again before the wait for the disk.
        drop(work);
        self.spool(caller, run, input, job, open, keyed).await
    }

    /// As [`Submissions::submit`], for a run that is already prepared, such as that of a draft.
    pub async fn submit_run(self, caller: &Caller, run: ServiceRun, input: ReceivedInput) -> Result<Receipt> {
        self.spool(caller, run, input, None, false, None).await
    }

    async fn spool(
        self,
        caller: &Caller,
        run: ServiceRun,
        input: ReceivedInput,
        job: Option<Name>,
        open: bool,
        keyed: Option<KeyedSubmission>,
    ) -> Result<Receipt> {
        let mut file = run.describe(&caller.user)?;
        let queue = Queue::load_to_add(self.spooler.database(), caller, &file.queue).await?;
        if file.schedule == Schedule::JobEnd && job.is_none() {
            file.warn([Message::new(Code::NoEffect, "SCHEDULE(*JOBEND) has no job to wait for: name one with job=")]);
        }
        let upload = Upload::new(self.spooler)?;
        let mut made = run.work().clone().run(move || make_content(&run, input, file, upload, open)).await?;
        if (made.upload.has_printer_data || made.file.data_stream == DataStream::Pcl) && !queue.definition.allow_raw {
            let warning =
                format!("it holds raw printer commands, which queue {} does not let reach a printer", queue.name);
            made.file.warn([Message::new(Code::LeftOut, warning)]);
        }
        self.publish(caller, made, job.as_ref(), keyed).await
    }

    async fn publish(
        self,
        caller: &Caller,
        made: UnpublishedFile,
        job: Option<&Name>,
        keyed: Option<KeyedSubmission>,
    ) -> Result<Receipt> {
        let UnpublishedFile { mut file, mut upload, suspended } = made;
        let mut transaction = self.spooler.database().begin().await?;
        if let Some(job) = job {
            Job::adopt(&mut transaction, caller, job, &mut file).await?;
        }
        upload.publish(&mut transaction).await?;
        (file.status, file.reason) = file.settled("submitted with HOLD(*YES)", "waiting for a writer");
        file.insert(&mut transaction).await?;
        if let Some(suspended) = &suspended {
            suspended.insert(&mut transaction, &file, self.spooler.settings()).await?;
        }
        transaction.emit(NewEvent::about(&file, "created", &caller.user));
        let receipt = Receipt { file, position: suspended.map(|suspended| suspended.position), is_repeat: false };
        if let Some(KeyedSubmission { key, fingerprint }) = keyed
            && !key.claim(&mut transaction, &fingerprint, &receipt).await?
        {
            // Another submission with this key has been stored meanwhile, so this one is undone and repeats that one.
            drop(transaction);
            return key.winner(self.spooler).await?.repeat(self.spooler, caller, &fingerprint).await;
        }
        transaction.commit().await?;
        self.spooler.database().signals.counters.add_pages(receipt.file.pages);
        Ok(receipt)
    }
}

/// Makes the file's content. Blocks.
fn make_content(
    run: &ServiceRun,
    input: ReceivedInput,
    mut file: SpooledFile,
    mut upload: Upload,
    open: bool,
) -> Result<UnpublishedFile> {
    let suspended = if open {
        let (suspended, summary) = SuspendedFile::open(run, input, &mut upload)?;
        file.page_summary = summary.page;
        file.warn(summary.warnings);
        Some(suspended)
    } else {
        let (data_stream, summary) = run.store(input, &mut upload)?;
        file.data_stream = data_stream;
        file.page_summary = summary.page;
        file.warn(summary.warnings);
        None
    };
    upload.finish()?;
    file.open = open;
    file.pages = upload.last_page;
    file.bytes = upload.bytes;
    file.hidden.content.clone_from(&upload.key);
    if !open {
        file.complete(&run.prepared.attributes());
    }
    Ok(UnpublishedFile { file, upload, suspended })
}
