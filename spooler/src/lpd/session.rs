//! One sender's connection, from its command to its last acknowledgement.

use std::collections::HashMap;
use std::fs::File;
use std::io;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncSeekExt, AsyncWrite, AsyncWriteExt, BufReader};

use super::control::ControlFile;
use super::lpd_codes::{ACCEPTED, END_OF_FILE, RECEIVE_CONTROL_FILE, RECEIVE_DATA_FILE, RECEIVE_JOB};
use super::with_timeout;
use crate::limits::{LPD_CONTROL_FILE_BYTES, LPD_JOB_FILES, LPD_LINE_BYTES, LPD_SILENCE};

const START_PRINTING: u8 = 1;
const SHORT_STATE: u8 = 3;
const LONG_STATE: u8 = 4;
const REMOVE_JOBS: u8 = 5;

/// The step of a job that discards what has been sent of it.
const ABORT_JOB: u8 = 1;

const REFUSED: u8 = 1;

/// A job that has arrived whole.
pub(super) struct LpdJob {
    pub queue: String,
    pub control: ControlFile,
    /// A data file for each of the control file's prints, ready to read.
    pub data: Vec<File>,
}

/// Where jobs go. An error is the reason for a refusal.
pub(super) trait LpdJobStore: Sync {
    /// The most bytes that the data files waiting on one connection may have together.
    fn most_bytes(&self) -> u64;

    fn scratch_file(&self) -> io::Result<File>;

    fn check_queue(&self, queue: &str) -> impl Future<Output = io::Result<()>> + Send;

    /// Returns once the job is on disk.
    fn store(&self, job: LpdJob) -> impl Future<Output = io::Result<()>> + Send;
}

struct LpdConnection<'a, S, I> {
    stream: BufReader<S>,
    job_store: &'a I,
    control: Option<ControlFile>,
    /// The data files that no complete job has taken yet, with their lengths.
    data: HashMap<String, (File, u64)>,
}

/// Serves one connection. An error has been passed on to the sender, if it was still listening.
pub(super) async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, job_store: &impl LpdJobStore) -> io::Result<()> {
    let mut session = LpdConnection { stream: BufReader::new(stream), job_store, control: None, data: HashMap::new() };
    let outcome = session.run_command().await;
    if let Err(error) = &outcome {
        session.reply(&refused(&error.to_string())).await.ok();
    }
    outcome
}

/// The reply that refuses. The words are an extension that some senders show; the others stop at the first byte.
pub(super) fn refused(why: &str) -> Vec<u8> {
    [&[REFUSED], why.as_bytes(), b"\n"].concat()
}

impl<S: AsyncRead + AsyncWrite + Unpin, I: LpdJobStore> LpdConnection<'_, S, I> {
    async fn run_command(&mut self) -> io::Result<()> {
        match self.command().await? {
            None | Some((START_PRINTING, _)) => Ok(()),
            Some((RECEIVE_JOB, queue)) => self.receive_jobs(&queue).await,
            // Nobody has signed in, so nothing is told about anyone's files. These are the words that senders look for.
            Some((SHORT_STATE | LONG_STATE, _)) => self.reply(b"no entries\n").await,
            Some((REMOVE_JOBS, _)) => Err(refusal("jobs cannot be removed by LPD")),
            Some((command, _)) => Err(refusal(format!("{command} is not an LPD command"))),
        }
    }

    async fn receive_jobs(&mut self, queue: &str) -> io::Result<()> {
        self.job_store.check_queue(queue).await?;
        self.reply(&[ACCEPTED]).await?;
        while let Some((command, operands)) = self.command().await? {
            match command {
                ABORT_JOB => {
                    self.control = None;
                    self.data = HashMap::new();
                }
                RECEIVE_CONTROL_FILE => self.receive_control_file(announced(&operands)?.0).await?,
                RECEIVE_DATA_FILE => self.receive_data_file(announced(&operands)?).await?,
                _ => return Err(refusal(format!("{command} is not a step of an LPD job"))),
            }
            // The sender deletes its copy on the acknowledgement that completes a job, so the job is stored first.
            if let Some(job) = self.take_complete_job(queue) {
                self.job_store.store(job).await?;
            }
            self.reply(&[ACCEPTED]).await?;
        }
        if self.control.is_some() || !self.data.is_empty() {
            return Err(refusal("the connection closed before the job was complete"));
        }
        Ok(())
    }

    async fn receive_control_file(&mut self, length: u64) -> io::Result<()> {
        if length > LPD_CONTROL_FILE_BYTES {
            return Err(refusal(format!("the control file is over the limit of {LPD_CONTROL_FILE_BYTES} bytes")));
        }
        if self.control.is_some() {
            return Err(refusal("a control file came before the data files of the one before it"));
        }
        self.reply(&[ACCEPTED]).await?;
        let mut bytes = Vec::new();
        self.receive_exactly(length, &mut bytes).await?;
        self.control = Some(ControlFile::parse(&bytes).map_err(refusal)?);
        Ok(())
    }

    async fn receive_data_file(&mut self, (length, name): (u64, &str)) -> io::Result<()> {
        let most = self.job_store.most_bytes();
        let bytes_left = most.saturating_sub(self.data.values().map(|(_, length)| length).sum());
        let too_large = || refusal(format!("the job is over the limit of {most} bytes"));
        if length > bytes_left {
            return Err(too_large());
        }
        if self.data.len() == LPD_JOB_FILES {
            return Err(refusal(format!("the job has more than the limit of {LPD_JOB_FILES} files")));
        }
        let mut file = tokio::fs::File::from_std(self.job_store.scratch_file()?);
        self.reply(&[ACCEPTED]).await?;
        // A length of 0 means that the sender does not know it, and will close the connection at the end. One that
        // means an empty file by it sends the final byte alone, and waits.
        if length > 0 || with_timeout(LPD_SILENCE, self.stream.fill_buf()).await? == [END_OF_FILE] {
            self.receive_exactly(length, &mut file).await?;
        } else if self.receive_up_to(bytes_left.saturating_add(1), &mut file).await? > bytes_left {
            return Err(too_large());
        }
        let length = file.stream_position().await?;
        file.rewind().await?;
        self.data.insert(name.to_owned(), (file.into_std().await, length));
        Ok(())
    }

    fn take_complete_job(&mut self, queue: &str) -> Option<LpdJob> {
        let data = &mut self.data;
        let control = self.control.take_if(|control| control.prints.iter().all(|p| data.contains_key(&p.data_file)))?;
        let data =
            control.prints.iter().filter_map(|print| data.remove(&print.data_file)).map(|(file, _)| file).collect();
        Some(LpdJob { queue: queue.to_owned(), control, data })
    }

    /// Receives a file and the byte after it, by which the sender says that the file is good.
    async fn receive_exactly(&mut self, length: u64, output: &mut (impl AsyncWrite + Unpin)) -> io::Result<()> {
        let received = self.receive_up_to(length, output).await?;
        if received < length {
            return Err(refusal(format!("the connection closed after {received} of a file's {length} bytes")));
        }
        match with_timeout(LPD_SILENCE, self.stream.read_u8()).await? {
            END_OF_FILE => Ok(()),
            _ => Err(refusal(format!("a file did not end after the {length} bytes that were announced"))),
        }
    }

    async fn receive_up_to(&mut self, length: u64, output: &mut (impl AsyncWrite + Unpin)) -> io::Result<u64> {
        let mut rest = (&mut self.stream).take(length);
        loop {
            let bytes = with_timeout(LPD_SILENCE, rest.fill_buf()).await?;
            if bytes.is_empty() {
                output.flush().await?;
                return Ok(length - rest.limit());
            }
            output.write_all(bytes).await?;
            let taken = bytes.len();
            rest.consume(taken);
        }
    }

    /// The next command and its operands, or `None` when the sender has closed the connection.
    async fn command(&mut self) -> io::Result<Option<(u8, String)>> {
        let mut line = Vec::new();
        with_timeout(LPD_SILENCE, (&mut self.stream).take(LPD_LINE_BYTES).read_until(b'\n', &mut line)).await?;
        // Some senders add a zero byte after a job.
        let start = line.iter().position(|&byte| byte != END_OF_FILE).unwrap_or(line.len());
        match &line[start..] {
            [] => Ok(None),
            [command, operands @ .., b'\n'] => {
                Ok(Some((*command, String::from_utf8_lossy(operands).trim().to_owned())))
            }
            _ => Err(refusal(format!("a command is unfinished, or over the limit of {LPD_LINE_BYTES} bytes"))),
        }
    }

    async fn reply(&mut self, bytes: &[u8]) -> io::Result<()> {
        with_timeout(LPD_SILENCE, self.stream.write_all(bytes)).await
    }
}

/// The length and the name with which a file is announced.
fn announced(operands: &str) -> io::Result<(u64, &str)> {
    (operands.split_once(char::is_whitespace).and_then(|(length, name)| Some((length.parse().ok()?, name.trim()))))
        .ok_or_else(|| refusal("a file is announced by its length, a blank and its name"))
}

fn refusal(why: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, why.into())
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    /// Keeps each stored file's text and copies.
    #[derive(Default)]
    struct MemoryStore {
        stored: Mutex<Vec<(String, u32)>>,
        is_full: bool,
    }

    impl LpdJobStore for MemoryStore {
        fn most_bytes(&self) -> u64 {
            20
        }

        fn scratch_file(&self) -> io::Result<File> {
            tempfile::tempfile()
        }

        async fn check_queue(&self, queue: &str) -> io::Result<()> {
            if queue == "q" { Ok(()) } else { Err(refusal("no such queue")) }
        }

        async fn store(&self, job: LpdJob) -> io::Result<()> {
            if self.is_full {
                return Err(io::ErrorKind::StorageFull.into());
            }
            for (print, file) in job.control.prints.iter().zip(job.data) {
                self.stored.lock().unwrap().push((io::read_to_string(file)?, print.copies));
            }
            Ok(())
        }
    }

    const CONTROL: &str = "\x0217 cfA1\nPana\nldfA1\nldfA1\n\0";
    const DATA: &str = "\x035 dfA1\nhello\0";

    /// The replies to a sender that says all of `sent`.
    async fn replies(store: &MemoryStore, sent: impl AsRef<[u8]>) -> String {
        let mut replies = Vec::new();
        serve(tokio::io::join(sent.as_ref(), &mut replies), store).await.ok();
        String::from_utf8_lossy(&replies).into_owned()
    }

    #[tokio::test]
    async fn control_and_data_come_in_either_order_and_jobs_may_follow_each_other() {
        let store = MemoryStore::default();
        assert_eq!(replies(&store, format!("\x02q\n{CONTROL}{DATA}{DATA}{CONTROL}\0")).await, "\0".repeat(9));
        assert_eq!(*store.stored.lock().unwrap(), [("hello".into(), 2), ("hello".into(), 2)]);
    }

    #[tokio::test]
    async fn a_data_file_of_unknown_length_runs_to_the_end() {
        let store = MemoryStore::default();
        replies(&store, format!("\x02q\n{CONTROL}\x030 dfA1\nall of it")).await;
        assert_eq!(*store.stored.lock().unwrap(), [("all of it".into(), 2)]);
    }

    #[tokio::test]
    async fn a_job_that_cannot_be_stored_is_not_acknowledged() {
        let store = MemoryStore { is_full: true, ..MemoryStore::default() };
        assert!(replies(&store, format!("\x02q\n{CONTROL}{DATA}")).await.starts_with("\0\0\0\0\x01"));
    }

    #[tokio::test]
    async fn a_job_that_is_cut_short_anywhere_or_aborted_stores_nothing() {
        let store = MemoryStore::default();
        let whole = format!("\x02q\n{CONTROL}{DATA}");
        for length in 0..whole.len() {
            replies(&store, &whole[..length]).await;
        }
        replies(&store, format!("\x02q\n{DATA}\x01\n{CONTROL}")).await;
        assert_eq!(*store.stored.lock().unwrap(), []);
    }

    #[tokio::test]
    async fn refusals_name_their_cause() {
        for (sent, cause) in [
            ("\x02other\n".to_owned(), "no such queue"),
            ("\x02q\n\x0321 dfA1\n".to_owned(), "limit of 20 bytes"),
            (format!("\x02q\n{DATA}\x0316 dfB1\n"), "limit of 20 bytes"),
            (format!("\x02q\n\x030 dfA1\n{}", "x".repeat(21)), "limit of 20 bytes"),
            ("\x02q\n\x0299999999 cfA1\n".to_owned(), "control file is over the limit"),
            ("\x02q\n\x03-1 dfA1\n".to_owned(), "its length"),
            ("\x02q\n\x033 dfA1\nhello\0".to_owned(), "did not end"),
            (format!("\x02{}\n", "q".repeat(5000)), "over the limit"),
            ("GET / HTTP/1.1\r\n".to_owned(), "not an LPD command"),
        ] {
            let replies = replies(&MemoryStore::default(), &sent).await;
            assert!(replies.trim_start_matches('\0').starts_with('\x01') && replies.contains(cause), "{replies:?}");
        }
    }
}
