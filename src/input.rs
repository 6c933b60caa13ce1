//! Opening what a command reads, and showing how far it has got.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Instant;

use indicatif::ProgressBar;

use crate::arguments::named_file;
use crate::failure::Failure;
use crate::messages;
use crate::progress::{self, PROGRESS_DELAY, Progress};

/// Opens a file, or standard input for no path or `-`. Long reading shows progress on a terminal.
pub fn open(path: Option<&Path>) -> Result<Box<dyn Read + Send>, Failure> {
    let Some(path) = named_file(path) else {
        if io::stdin().is_terminal() {
            messages::line("Reading from the keyboard: end with Ctrl-D, or name a file instead.");
            return Ok(Box::new(io::stdin()));
        }
        return Ok(with_progress(io::stdin(), None));
    };
    let file = open_file(path)?;
    let length = file.metadata().ok().filter(|metadata| metadata.is_file()).map(|metadata| metadata.len());
    Ok(with_progress(file, length))
}

/// Opens the input of a run.
pub fn open_for_run(path: Option<&Path>, progress: Progress) -> Result<Box<dyn Read + Send>, Failure> {
    match (progress, path) {
        (Progress::Hidden, Some(path)) => Ok(Box::new(open_file(path)?)),
        _ => open(path),
    }
}

/// Opens a file, and shows no progress.
pub fn open_file(path: &Path) -> Result<File, Failure> {
    if path.is_dir() {
        return Err(Failure::reading(path, &io::Error::other("it is a folder; name a file in it")));
    }
    File::open(path).map_err(|error| Failure::reading(path, &error))
}

/// Reads a file up to one byte past `limit`, so that whatever takes the bytes can refuse them by its own limit.
pub fn read_up_to(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open_file(path)?.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| Failure::reading(path, &error))?;
    Ok(bytes)
}

fn with_progress(reader: impl Read + Send + 'static, length: Option<u64>) -> Box<dyn Read + Send> {
    if !io::stderr().is_terminal() {
        return Box::new(reader);
    }
    Box::new(ProgressReader { reader, length, read: 0, started: Instant::now(), bar: None })
}

/// A reader that shows a bar once it has taken long.
struct ProgressReader<R> {
    reader: R,
    length: Option<u64>,
    read: u64,
    started: Instant,
    bar: Option<ProgressBar>,
}

impl<R: Read> Read for ProgressReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.read += count as u64;
        if count == 0 {
            self.bar = None;
        } else if self.started.elapsed() > PROGRESS_DELAY {
            self.bar.get_or_insert_with(|| bar(self.length)).set_position(self.read);
        }
        Ok(count)
    }
}

fn bar(length: Option<u64>) -> ProgressBar {
    match length {
        Some(_) => progress::bar(length, "{wide_bar} {bytes} of {total_bytes} read, {eta} left"),
        None => progress::bar(None, "{spinner} {bytes} read"),
    }
}
