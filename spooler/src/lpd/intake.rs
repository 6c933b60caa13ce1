//! Turning the jobs that arrive by LPD into spooled files.

use std::fs::File;
use std::io;

use greenbar_message::OptionName;
use greenbar_run::TypedOptions;
use tokio_util::sync::CancellationToken;

use super::control::{ControlFile, PrintRequest};
use super::session::{LpdJob, LpdJobStore};
use super::{LpdSettings, encoding};
use crate::limits::{LABEL_LENGTH, TEXT_LENGTH};
use crate::parameters::{read_attributes, read_encoding};
use crate::work::WorkOwner;
use crate::{Caller, Id, Name, Queue, ReceivedInput, Result, Role, Spooler, Submission, Work};

/// The user whose rights a sender has, and the owner of a job that names none.
const LPD_USER: &str = "LPD";

/// The widest page that a printer file can have.
const WIDEST_PAGE: u16 = 378;

pub(super) struct LpdReceiver {
    pub spooler: Spooler,
    pub settings: LpdSettings,
}

impl LpdReceiver {
    async fn queue(&self, name: &str) -> Result<Name> {
        let sender = Caller::new(Name::lossy(LPD_USER), Role::User);
        // An IBM i names a queue with its library.
        let name = Name::new(name.rsplit('/').next().unwrap_or_default())?;
        Ok(Queue::load_to_add(self.spooler.database(), &sender, &name).await?.name)
    }

    /// Stores the job's files, noting each in `stored`. Those of a job with several stay held until all are there.
    async fn submit(&self, owner: &Caller, job: LpdJob, stored: &mut Vec<Id>) -> Result<()> {
        let queue = self.queue(&job.queue).await?;
        let configured = self.settings.attrs.as_deref().unwrap_or_default();
        let is_staged = job.data.len() > 1 && !read_attributes(configured)?.hold();
        for (print, data) in job.control.prints.iter().zip(job.data) {
            let mut attributes = read_attributes(configured)?;
            let hold = if is_staged { " HOLD(*YES)" } else { "" };
            attributes.apply(&read_attributes(&format!("{}{hold}", parameters(&queue, &job.control, print)))?);
            let mut options = TypedOptions::default();
            options.add(OptionName::ATTRS, attributes.to_string());
            if print.is_fcfc {
                options.add(OptionName::FROM, "fcfc");
            }
            if let Some(encoding) = read_encoding(self.settings.encoding.as_deref())?
                && encoding::may_be_in_encoding(encoding, &data).await?
            {
                options.add(OptionName::ENCODING, encoding.to_string());
            }
            let submission = Submission { options, ..Submission::default() };
            let input = ReceivedInput::of_file(data)?;
            let work = Work::new(&self.spooler, WorkOwner::Lpd, input.work_length(), CancellationToken::new());
            stored.push(self.spooler.submissions().submit_as_work(owner, submission, input, work).await?.file.id);
        }
        for &id in stored.iter().filter(|_| is_staged) {
            self.spooler.files().release(owner, id).await?;
        }
        Ok(())
    }
}

impl LpdJobStore for LpdReceiver {
    fn most_bytes(&self) -> u64 {
        self.spooler.settings().max_upload_bytes
    }

    fn scratch_file(&self) -> io::Result<File> {
        tempfile::tempfile_in(&self.spooler.settings().scratch)
    }

    async fn check_queue(&self, queue: &str) -> io::Result<()> {
        self.queue(queue).await.map(drop).map_err(io::Error::other)
    }

    async fn store(&self, job: LpdJob) -> io::Result<()> {
        // `Self::queue` checks that the user LPD may use the queue. The owner is given the administrator's role here
        // only so that the owner need not have that right too.
        let user = Some(job.control.user.as_str()).filter(|user| !user.is_empty()).unwrap_or(LPD_USER);
        let owner = Caller::new(Name::lossy(user), Role::Admin);
        let mut stored = Vec::new();
        let outcome = self.submit(&owner, job, &mut stored).await;
        if outcome.is_err() {
            // The sender keeps a job that is refused, and will send all of it again.
            for id in stored {
                self.spooler.files().delete(&owner, id).await.ok();
            }
        }
        outcome.map_err(io::Error::other)
    }
}

/// What a control file says of one of its files, as CL parameters.
fn parameters(queue: &Name, control: &ControlFile, print: &PrintRequest) -> String {
    let mut parameters = format!("OUTQ({queue})");
    if print.copies > 1 {
        parameters += &format!(" COPIES({})", print.copies);
    }
    if let Some(name) = [&print.source_name, &control.job_name].into_iter().find_map(|name| file_name(name)) {
        parameters += &format!(" SPLFNAME({name})");
    }
    let title: String = control.job_name.chars().filter(|c| !c.is_control()).take(TEXT_LENGTH).collect();
    if !title.is_empty() {
        parameters += &format!(" USRDFNDTA('{}')", title.replace('\'', "''"));
    }
    // Many senders give a width of 80 whatever the job holds, so a width can only widen the page.
    if let Some(width) = control.width.filter(|&width| width > 132) {
        parameters += &format!(" PAGESIZE(*N {})", width.min(WIDEST_PAGE));
    }
    parameters
}

/// The stem of a sender's path, as a name that CL allows.
fn file_name(path: &str) -> Option<String> {
    let stem =
        path.rsplit(['/', '\\']).next()?.split('.').next()?.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
    let fit = |c: char| if c.is_ascii_alphanumeric() || "$#@".contains(c) { c.to_ascii_uppercase() } else { '_' };
    let name: String = stem.chars().take(LABEL_LENGTH).map(fit).collect();
    Some(name.trim_end_matches('_').to_owned()).filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_senders_words_stay_words() {
        let control =
            ControlFile::parse(b"Jit's') HOLD(*YES\nW198\nldfA\nldfA\nN/tmp/2026 pay-roll (1).txt\n").unwrap();
        let attributes = read_attributes(&parameters(&Name::lossy("pay"), &control, &control.prints[0])).unwrap();
        assert_eq!(attributes.user_defined_data().unwrap(), "it's') HOLD(*YES");
        assert_eq!(attributes.spooled_file_name().unwrap(), "PAY_ROLL");
        assert_eq!((attributes.copies(), attributes.hold()), (2, false));
    }
}
