//! `lpd://`: a job for each document, by the line printer daemon protocol of RFC 1179.
//!
//! Copies are separate jobs, since many print servers print a data file once however often the control file names it.

use std::io;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use greenbar_render::Format;
use tokio::fs::File;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::address::decoded;
use crate::document::OutgoingDocument;
use crate::failure::{DeliveryFailure, is_reset};
use crate::lpd_codes::{ACCEPTED, END_OF_FILE, RECEIVE_CONTROL_FILE, RECEIVE_DATA_FILE, RECEIVE_JOB};
use crate::network::tcp::{RemoteHost, with_timeout};
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};
use crate::stream::PIECE_BYTES;
use crate::template::TextTemplate;

const DEFAULT_PORT: u16 = 515;

/// The sending host, as named in a job's files.
const HOST: &str = "greenbar";

/// The protocol's bounds on a user's name and a job's, in bytes.
const LONGEST_USER: usize = 31;
const LONGEST_JOB_NAME: usize = 99;

pub(super) struct LpdQueue {
    peer: RemoteHost,
    queue: String,
    job_name: TextTemplate,
    silence_limit: Duration,
    /// Starts at random, so that the jobs of two senders, or of two runs, seldom share a number on the server.
    jobs_sent: AtomicU32,
}

impl Protocol for LpdQueue {
    const PREFIXES: &[&str] = &["lpd://"];
    const CAPABILITIES: Capabilities =
        Capabilities { default_format: Format::Pcl, streams: false, is_printer: true, takes_copies: true };
    const SETTINGS: &[OptionalSetting] =
        &[OptionalSetting::ReservedPort, OptionalSetting::FileName, OptionalSetting::Timeout];

    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
        let url = &settings.url()?;
        let queue = decoded(url.path().trim_start_matches('/'));
        if queue.is_empty() || queue.contains(|c: char| c.is_whitespace() || c.is_control()) {
            return Err("an lpd destination names a queue, with no blanks in it: lpd://HOST/QUEUE".into());
        }
        let mut peer = RemoteHost::plain(url, DEFAULT_PORT)?;
        peer.from_reserved_port = settings.reserved_port.unwrap_or_default();
        Ok(Self {
            peer,
            queue,
            job_name: settings.file_name_template()?,
            silence_limit: settings.silence_limit(),
            jobs_sent: AtomicU32::new(getrandom::u32().unwrap_or_default()),
        })
    }

    async fn send(
        &self,
        mut outgoing: OutgoingDocument,
        observer: &impl DeliveryObserver,
    ) -> Result<(), DeliveryFailure> {
        let job = format!("A{:03}{HOST}", self.jobs_sent.fetch_add(1, Ordering::Relaxed) % 1000);
        let control = self.control_file(&outgoing, &job)?;
        let (document, length) = outgoing.content.collect_in_file().await?;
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
                Ok(code) => return Err(DeliveryFailure::Unavailable(self.refusal(&what, code))),
                Err(error) => {
                    return Err(DeliveryFailure::Unavailable(format!("{} did not take {what}: {error}", self.peer)));
                }
            }
        }
        // The server inside a printer prints the data as it arrives, so this is the last moment to commit.
        observer.about_to_commit().await?;
        self.send_data(&mut stream, document).await.map_err(|error| self.interrupted(&error))?;
        match self.ask(&mut stream, &[END_OF_FILE]).await {
            Ok(ACCEPTED) => Ok(()),
            Ok(code) => Err(DeliveryFailure::Interrupted(self.refusal("the data file", code))),
            Err(error) if is_reset(&error) => Err(self.interrupted(&error)),
            Err(error) => Err(DeliveryFailure::Unknown(format!("{} did not acknowledge the job: {error}", self.peer))),
        }
    }
}

impl LpdQueue {
    fn control_file(&self, outgoing: &OutgoingDocument, job: &str) -> Result<String, DeliveryFailure> {
        let user = operand(&outgoing.labels.owner, LONGEST_USER);
        let name = operand(&self.job_name.fill_name(&outgoing.labels)?, LONGEST_JOB_NAME);
        // In the command that removes jobs, a name that starts with a digit would be read as a job's number.
        let user = if user.starts_with(|c: char| c.is_ascii_digit()) {
            operand(&format!("_{user}"), LONGEST_USER)
        } else {
            user
        };
        // `f` has the server lay out plain text; `l` has it pass control characters on.
        let print = if outgoing.media_type.starts_with("text/plain") { 'f' } else { 'l' };
        Ok(format!("H{HOST}\nP{user}\nJ{name}\n{print}df{job}\nUdf{job}\nN{name}\n"))
    }

    /// Sends a request and reads the one byte that answers it.
    async fn ask(&self, stream: &mut TcpStream, request: &[u8]) -> io::Result<u8> {
        with_timeout(self.silence_limit, stream.write_all(request)).await?;
        with_timeout(self.silence_limit, stream.read_u8()).await
    }

    async fn send_data(&self, stream: &mut TcpStream, mut document: File) -> io::Result<()> {
        let mut buffer = vec![0; PIECE_BYTES];
        loop {
            match document.read(&mut buffer).await? {
                0 => return Ok(()),
                length => with_timeout(self.silence_limit, stream.write_all(&buffer[..length])).await?,
            }
        }
    }

    /// The codes have no agreed meaning, so a refusal cannot be blamed on the document.
    fn refusal(&self, what: &str, code: u8) -> String {
        format!("{} refused {what} (code {code})", self.peer)
    }

    fn interrupted(&self, error: &io::Error) -> DeliveryFailure {
        DeliveryFailure::Interrupted(format!("{} stopped taking the document: {error}", self.peer))
    }
}

/// Text for a control file, which must be ASCII.
fn operand(text: &str, longest: usize) -> String {
    text.chars().take(longest).map(|c| if c.is_ascii() && !c.is_ascii_control() { c } else { '_' }).collect()
}

fn line(command: u8, operands: &str) -> Vec<u8> {
    [&[command], operands.as_bytes(), b"\n"].concat()
}
