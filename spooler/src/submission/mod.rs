//! Taking input in: laying it out, storing its pages, and publishing the spooled file.

mod attributes;
mod conversion;
mod gauge;
mod idempotency;
mod input;
mod layout;
mod open_file;
mod print_run;
mod suspended;

use std::io::Read;

use greenbar_message::{Code, Message};
use serde::Serialize;
use utoipa::ToSchema;

use self::idempotency::Key;
use self::input::Input;
pub use self::layout::Layout;
pub(crate) use self::layout::{read_attributes, read_option};
pub use self::open_file::Call;
pub use self::print_run::PrintRun;
pub use self::suspended::Position;
use self::suspended::Suspended;
use crate::content::Upload;
use crate::store::NewEvent;
use crate::{Caller, DataStream, Job, Name, Queue, Result, Schedule, SpooledFile, Spooler};

/// What to make of a sender's input.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    /// How it becomes pages.
    pub layout: Layout,
    /// The job that the file belongs to: an id, or the name of a job of the caller's, which begins if it has not.
    pub job: Option<Name>,
    /// Leaves the file open for [`Spooler::write`].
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
    pub position: Option<Position>,
    /// Whether this had been done before, so that nothing was done now.
    #[serde(skip)]
    pub is_repeat: bool,
}

/// A file whose content is made, and which is not published yet.
struct Made {
    file: SpooledFile,
    upload: Upload,
    suspended: Option<Suspended>,
    fingerprint: String,
}

impl Spooler {
    /// Lays the input out and spools it. When this returns the file is on disk; if it fails, nothing is left.
    ///
    /// The input is read on a thread that may block, as it arrives, and is never held whole.
    pub async fn submit(
        &self,
        caller: &Caller,
        submission: Submission,
        input: impl Read + Send + 'static,
    ) -> Result<Receipt> {
        let Submission { layout, job, open, idempotency_key } = submission;
        let key = idempotency_key.map(|text| Key::new(caller, &text)).transpose()?;
        let options = key.as_ref().map(|_| fingerprinted(&layout, job.as_ref(), open));
        let input = Input::new(input, self.settings(), options.as_deref());
        if let Some(key) = &key
            && let Some(earlier) = key.earlier(self.database()).await?
        {
            return earlier.repeat(self, caller, &input.discard().await?).await;
        }

        let run = self.print_run(caller, &layout).await?;
        self.spool(caller, run, input, job, open, key).await
    }

    /// As [`Spooler::submit`], for a run that is already prepared, such as that of a draft.
    pub async fn submit_run(
        &self,
        caller: &Caller,
        run: PrintRun,
        input: impl Read + Send + 'static,
    ) -> Result<Receipt> {
        self.spool(caller, run, Input::new(input, self.settings(), None), None, false, None).await
    }

    async fn spool(
        &self,
        caller: &Caller,
        run: PrintRun,
        input: Input<impl Read + Send + 'static>,
        job: Option<Name>,
        open: bool,
        key: Option<Key>,
    ) -> Result<Receipt> {
        let mut file = run.describe(&caller.user)?;
        let queue = Queue::load_to_add(self.database(), caller, &file.queue).await?;
        if file.schedule == Schedule::JobEnd && job.is_none() {
            file.warn([Message::new(Code::NoEffect, "SCHEDULE(*JOBEND) has no job to wait for: name one with job=")]);
        }
        let upload = Upload::new(self)?;
        let mut made = tokio::task::spawn_blocking(move || make(&run, input, file, upload, open)).await??;
        if (made.upload.has_printer_data || made.file.data_stream == DataStream::Pcl) && !queue.definition.allow_raw {
            let warning =
                format!("it holds raw printer commands, which queue {} does not let reach a printer", queue.name);
            made.file.warn([Message::new(Code::LeftOut, warning)]);
        }
        self.publish(caller, made, job.as_ref(), key).await
    }

    async fn publish(&self, caller: &Caller, made: Made, job: Option<&Name>, key: Option<Key>) -> Result<Receipt> {
        let Made { mut file, mut upload, suspended, fingerprint } = made;
        let mut transaction = self.database().begin().await?;
        if let Some(job) = job {
            Job::adopt(&mut transaction, caller, job, &mut file).await?;
        }
        upload.publish(&mut transaction).await?;
        (file.status, file.reason) = file.settled("submitted with HOLD(*YES)", "waiting for a writer");
        file.insert(&mut transaction).await?;
        if let Some(suspended) = &suspended {
            suspended.insert(&mut transaction, &file, self.settings()).await?;
        }
        transaction.emit(NewEvent::about(&file, "created", &caller.user));
        let receipt = Receipt { file, position: suspended.map(|suspended| suspended.position), is_repeat: false };
        if let Some(key) = key
            && !key.claim(&mut transaction, &fingerprint, &receipt).await?
        {
            drop(transaction);
            return key.winner(self).await?.repeat(self, caller, &fingerprint).await;
        }
        transaction.commit().await?;
        self.database().signals.counters.add_pages(receipt.file.pages);
        Ok(receipt)
    }
}

/// Makes the file's content. Blocks.
fn make(
    run: &PrintRun,
    mut input: Input<impl Read>,
    mut file: SpooledFile,
    mut upload: Upload,
    open: bool,
) -> Result<Made> {
    let suspended = if open {
        let (suspended, warnings) = input.read_with(|input| Suspended::open(run, input, &mut upload))?;
        file.warn(warnings.iter().map(|warning| Message::from_stored_text(warning)));
        Some(suspended)
    } else {
        let (data_stream, warnings) = input.read_with(|input| run.store(input, &mut upload))?;
        file.data_stream = data_stream;
        file.warn(warnings.iter().map(|warning| Message::from_stored_text(warning)));
        None
    };
    upload.finish()?;
    (file.open, file.pages, file.bytes, file.hidden.content) =
        (open, upload.last_page, upload.bytes, upload.key.clone());
    if !open {
        file.complete(&run.attributes());
    }
    Ok(Made { file, upload, suspended, fingerprint: input.fingerprint() })
}

/// The options that were given, in a form that stays the same when later versions have more.
fn fingerprinted(layout: &Layout, job: Option<&Name>, open: bool) -> Vec<u8> {
    let members = serde_json::to_value(layout).unwrap_or_default();
    let given = members.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    serde_json::to_vec(&(given.collect::<std::collections::BTreeMap<_, _>>(), job, open)).unwrap_or_default()
}
