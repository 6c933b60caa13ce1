//! `lpd://`: a job for each document, by the line printer daemon protocol of RFC 1179.
//!
//! Copies are separate jobs, since many print servers print a data file once however often the control file names it.

use std::io;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use tokio::fs::File;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use url::Url;

use super::content::PIECE_BYTES;
use super::failure::is_reset;
use super::tcp::{Peer, within};
use super::{Failure, Parcel, Template, Witness, decoded, file_name, patience};
use crate::lpd::protocol::{ACCEPTED, END_OF_FILE, RECEIVE_CONTROL_FILE, RECEIVE_DATA_FILE, RECEIVE_JOB};
use crate::writer::WriterDefinition;

const USUAL_PORT: u16 = 515;

/// The sending host, as named in a job's files.
const HOST: &str = "greenbar";

/// The protocol's bounds on a user's name and a job's, in bytes.
const LONGEST_USER: usize = 31;
const LONGEST_JOB_NAME: usize = 99;

pub(crate) struct RemoteQueue {
    peer: Peer,
    queue: String,
    job_name: Template,
    patience: Duration,
    /// Starts anywhere, so that the jobs of two writers, or of two runs, seldom share a number on the server.
    jobs_sent: AtomicU32,
}

impl RemoteQueue {
    pub(super) fn new(url: &Url, definition: &WriterDefinition) -> Result<Self, String> {
        let queue = decoded(url.path().trim_start_matches('/'));
        if queue.is_empty() || queue.contains(|c: char| c.is_whitespace() || c.is_control()) {
            return Err("an lpd destination names a queue, with no blanks in it: lpd://HOST/QUEUE".into());
        }
        let mut peer = Peer::plain(url, USUAL_PORT)?;
        peer.from_reserved_port = definition.reserved_port.unwrap_or_default();
        Ok(Self {
            peer,
            queue,
            job_name: file_name(definition)?,
            patience: patience(definition),
            jobs_sent: AtomicU32::new(getrandom::u32().unwrap_or_default()),
        })
    }

    pub(super) async fn send(&self, mut parcel: Parcel, witness: &impl Witness) -> Result<(), Failure> {
        let job = format!("A{:03}{HOST}", self.jobs_sent.fetch_add(1, Ordering::Relaxed) % 1000);
        let control = self.control_file(&parcel, &job)?;
        let (document, length) = parcel.content.gather().await?;
        if length == 0 {
            // The protocol reads a length of 0 as "until the connection closes".
            return Ok(());
        }
        let mut stream = self.peer.connect().await?;
        for (request, what) in [
            (line(RECEIVE_JOB, &self.queue), format!("a job for its queue {}", self.queue)),
            (line(RECEIVE_CONTROL_FILE, &format!("{} cf{job}", control.len())), "a control file".into()),
            ([control.as_bytes(), &[END_OF_FILE]].concat(), "the control file".into()),
            (line(RECEIVE_DATA_FILE, &format!("{length} df{job}")), format!("a data file of {length} bytes")),
        ] {
            match self.ask(&mut stream, &request).await {
                Ok(ACCEPTED) => {}
                Ok(code) => return Err(Failure::Unavailable(self.refusal(&what, code))),
                Err(error) => return Err(Failure::Unavailable(format!("{} did not take {what}: {error}", self.peer))),
            }
        }
        // A printer's own server prints the data as it arrives.
        witness.committing().await?;
        self.send_data(&mut stream, document).await.map_err(|error| self.interrupted(&error))?;
        match self.ask(&mut stream, &[END_OF_FILE]).await {
            Ok(ACCEPTED) => Ok(()),
            Ok(code) => Err(Failure::Interrupted(self.refusal("the data file", code))),
            Err(error) if is_reset(&error) => Err(self.interrupted(&error)),
            Err(error) => Err(Failure::Unknown(format!("{} did not acknowledge the job: {error}", self.peer))),
        }
    }

    fn control_file(&self, parcel: &Parcel, job: &str) -> Result<String, Failure> {
        let user = operand(&parcel.labels.owner, LONGEST_USER);
        let name = operand(&self.job_name.fill_name(&parcel.labels)?, LONGEST_JOB_NAME);
        // In the command that removes jobs, a name that starts with a digit would be read as a job's number.
        let user = if user.starts_with(|c: char| c.is_ascii_digit()) {
            operand(&format!("_{user}"), LONGEST_USER)
        } else {
            user
        };
        // `f` has the server lay out plain text; `l` has it pass control characters on.
        let print = if parcel.media_type.starts_with("text/plain") { 'f' } else { 'l' };
        Ok(format!("H{HOST}\nP{user}\nJ{name}\n{print}df{job}\nUdf{job}\nN{name}\n"))
    }

    /// Sends a request and reads the one byte that answers it.
    async fn ask(&self, stream: &mut TcpStream, request: &[u8]) -> io::Result<u8> {
        within(self.patience, stream.write_all(request)).await?;
        within(self.patience, stream.read_u8()).await
    }

    async fn send_data(&self, stream: &mut TcpStream, mut document: File) -> io::Result<()> {
        let mut buffer = vec![0; PIECE_BYTES];
        loop {
            match document.read(&mut buffer).await? {
                0 => return Ok(()),
                length => within(self.patience, stream.write_all(&buffer[..length])).await?,
            }
        }
    }

    /// The codes have no agreed meaning, so a refusal cannot be blamed on the file.
    fn refusal(&self, what: &str, code: u8) -> String {
        format!("{} refused {what} (code {code})", self.peer)
    }

    fn interrupted(&self, error: &io::Error) -> Failure {
        Failure::Interrupted(format!("{} stopped taking the document: {error}", self.peer))
    }
}

/// Text for a control file, which must be ASCII.
fn operand(text: &str, longest: usize) -> String {
    text.chars().take(longest).map(|c| if c.is_ascii() && !c.is_ascii_control() { c } else { '_' }).collect()
}

fn line(command: u8, operands: &str) -> Vec<u8> {
    [&[command], operands.as_bytes(), b"\n"].concat()
}
