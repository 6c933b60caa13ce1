//! One sender's connection, from its command to its last acknowledgement.

use std::collections::HashMap;
use std::fs::File;
use std::io;

use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncSeekExt, AsyncWrite, AsyncWriteExt, BufReader};

use super::announcement::Announcement;
use super::control::ControlFile;
use super::lpd_codes::{ACCEPTED, END_OF_FILE, RECEIVE_CONTROL_FILE, RECEIVE_DATA_FILE, RECEIVE_JOB};
use super::with_timeout;
use crate::limits::{LPD_CONTROL_FILE_BYTES, LPD_EMPTY_FILE_SILENCE, LPD_JOB_FILES, LPD_LINE_BYTES, LPD_SILENCE};

const START_PRINTING: u8 = 1;
const SHORT_STATE: u8 = 3;
const LONG_STATE: u8 = 4;
const REMOVE_JOBS: u8 = 5;

/// The step of a job that discards what has been sent of it.
const ABORT_JOB: u8 = 1;

/// IBM's step that sends the control file, ahead of the data files.
const RECEIVE_CONTROL_FILE_FIRST: u8 = 4;

/// IBM's step that sends a data file which ends with the connection.
const RECEIVE_DATA_FILE_WITHOUT_LENGTH: u8 = 5;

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
    /// A data file has run to the end of the connection, so nothing more can come.
    has_ended: bool,
}

/// Serves one connection. An error has been passed on to the sender, if it was still listening.
pub(super) async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, job_store: &impl LpdJobStore) -> io::Result<()> {
    let mut session = LpdConnection {
        stream: BufReader::new(stream),
        job_store,
        control: None,
        data: HashMap::new(),
        has_ended: false,
    };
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
                RECEIVE_CONTROL_FILE | RECEIVE_CONTROL_FILE_FIRST => {
                    self.receive_control_file(announced(&operands)?.length).await?
                }
                RECEIVE_DATA_FILE => self.receive_data_file(announced(&operands)?).await?,
                RECEIVE_DATA_FILE_WITHOUT_LENGTH => {
                    self.receive_data_file(Announcement::without_length(&operands)).await?
                }
                _ => return Err(refusal(format!("{command} is not a step of an LPD job"))),
            }
            // The sender deletes its copy on the acknowledgement that completes a job, so the job is stored first.
            if let Some(job) = self.take_complete_job(queue) {
                self.job_store.store(job).await?;
            }
            if self.has_ended {
                break;
            }
            self.reply(&[ACCEPTED]).await?;
        }
        if self.control.is_some() || !self.data.is_empty() {
            return Err(refusal("the connection closed before the job was complete"));
        }
        if self.has_ended {
            // The job is stored, whether or not the sender has stayed to hear so.
            self.reply(&[ACCEPTED]).await.ok();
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

    async fn receive_data_file(&mut self, announced: Announcement<'_>) -> io::Result<()> {
        let most = self.job_store.most_bytes();
        let bytes_left = most.saturating_sub(self.data.values().map(|(_, length)| length).sum());
        let too_large = || refusal(format!("the job is over the limit of {most} bytes"));
        if announced.known_length().is_some_and(|length| length > bytes_left) {
            return Err(too_large());
        }
        if self.data.len() == LPD_JOB_FILES {
            return Err(refusal(format!("the job has more than the limit of {LPD_JOB_FILES} files")));
        }
        let mut file = tokio::fs::File::from_std(self.job_store.scratch_file()?);
        self.reply(&[ACCEPTED]).await?;
        match announced.known_length() {
            Some(length) => self.receive_exactly(length, &mut file).await?,
            None if announced.length == 0 && self.is_empty_file(&mut file).await? => {}
            None => {
                self.receive_up_to(bytes_left.saturating_add(1), &mut file).await?;
                self.has_ended = true;
            }
        }
        let length = file.stream_position().await?;
        if length == 0 && announced.length != 0 {
            return Err(refusal("the connection ended before any of the file had come".to_owned()));
        }
        if length > bytes_left {
            return Err(too_large());
        }
        file.rewind().await?;
        self.data.insert(self.name_of(&announced), (file.into_std().await, length));
        Ok(())
    }

    /// Whether a length of 0 was meant as it stands. Such a sender gives the final zero byte alone, and waits.
    ///
    /// A file of unknown length can start with a zero too, as SCS does. If more follows, that byte goes to `output`.
    async fn is_empty_file(&mut self, output: &mut (impl AsyncWrite + Unpin)) -> io::Result<bool> {
        if with_timeout(LPD_SILENCE, self.stream.fill_buf()).await? != [END_OF_FILE] {
            return Ok(false);
        }
        self.stream.consume(1);
        match with_timeout(LPD_EMPTY_FILE_SILENCE, self.stream.fill_buf()).await {
            Ok([]) => Ok(true),
            Ok(_) => output.write_all(&[0]).await.map(|()| false),
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(true),
            Err(error) => Err(error),
        }
    }

    /// The name of a data file. One that came with none is the first that the control file still lacks.
    fn name_of(&self, announced: &Announcement<'_>) -> String {
        let mut wanted = self.control.iter().flat_map(|control| &control.prints).map(|print| print.data_file.as_str());
        let lacking = wanted.find(|name| !self.data.contains_key(*name));
        lacking.filter(|_| announced.name.is_empty()).unwrap_or(announced.name).to_owned()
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

fn announced(operands: &str) -> io::Result<Announcement<'_>> {
    Announcement::parse(operands).ok_or_else(|| refusal("a file is announced by its length, a blank and its name"))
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
        let lengths = ["0", "125899906843000", "999999999999", "2147483647", "3567587327", &"9".repeat(30)];
        let of_ibm = ["\x05dfA1", "\x050 dfA1", "\x05"].map(str::to_owned);
        for step in lengths.map(|length| format!("\x03{length} dfA1")).into_iter().chain(of_ibm) {
            let store = MemoryStore::default();
            assert_eq!(replies(&store, format!("\x02q\n{CONTROL}{step}\nall\0of it")).await, "\0".repeat(5));
            assert_eq!(*store.stored.lock().unwrap(), [("all\0of it".into(), 2)], "{step:?}");

            // Neither a job that is too large nor one whose control file can no longer come is acknowledged.
            let too_large = replies(&store, format!("\x02q\n{CONTROL}{step}\n{}", "x".repeat(21))).await;
            assert!(too_large.starts_with("\0\0\0\0\x01"), "{too_large:?}");
            assert!(replies(&store, format!("\x02q\n{step}\ntext")).await.starts_with("\0\0\x01"));
            assert_eq!(store.stored.lock().unwrap().len(), 1);
        }
    }

    #[tokio::test]
    async fn a_file_of_unknown_length_may_start_with_a_zero_byte_that_comes_alone() {
        let store = MemoryStore::default();
        let start = format!("\x02q\n{CONTROL}\x030 dfA1\n\0");
        let sent = AsyncReadExt::chain(start.as_bytes(), &b"more"[..]);
        serve(tokio::io::join(sent, Vec::new()), &store).await.unwrap();
        assert_eq!(*store.stored.lock().unwrap(), [("\0more".into(), 2)]);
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
            ("\x02q\n\x035000000000 dfA1\n".to_owned(), "limit of 20 bytes"),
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
