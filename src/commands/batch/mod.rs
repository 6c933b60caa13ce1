//! `greenbar batch`.

mod manifest;

use std::fs;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use clap::{Args, Parser};

use super::{convert, print, report};
use crate::failure::Failure;
use crate::messages::{self, counted};
use crate::output::Written;
use crate::progress::{self, Progress};
use manifest::Entry;

/// Each run holds some files open, so more at once than this could exhaust them.
const MOST_JOBS: usize = 64;

#[derive(Args, Debug)]
pub struct Arguments {
    /// TOML with a [[report]], [[print]] or [[convert]] for each run, whose keys are that command's options
    #[arg(value_name = "MANIFEST.toml")]
    manifest: PathBuf,
    /// How many to run at once [default: one for each processor]
    #[arg(short, long, value_name = "COUNT")]
    jobs: Option<NonZeroUsize>,
}

/// One run, as its command line would give it.
#[derive(Debug, Parser)]
#[command(no_binary_name = true, disable_help_flag = true, disable_help_subcommand = true)]
enum Task {
    Report(report::Arguments),
    Print(print::Arguments),
    Convert(convert::Arguments),
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let entries = manifest::read(&arguments.manifest)?;
    let jobs = arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let waiting = Mutex::new(entries.iter());
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    let bar = progress::bar(Some(entries.len() as u64), "{wide_bar} {pos} of {len} done, {eta} left");
    let (sender, outcomes) = mpsc::channel();
    let mut tally = Tally::default();
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(entries.len()).min(MOST_JOBS)) {
            scope.spawn(move || {
                std::iter::from_fn(next).try_for_each(|entry| sender.send((entry, attempt(entry))).ok())
            });
        }
        for (entry, outcome) in outcomes {
            bar.suspend(|| tally.add(entry, outcome));
            bar.inc(1);
        }
    });
    drop(bar);
    // A closed pipe must not turn a batch with failures into a success.
    _ = writeln!(io::stdout(), "{}", tally.summary());
    if tally.failed.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn attempt(entry: &Entry) -> Result<Written, Failure> {
    let crashed = |_| Err(Failure::Refused("Greenbar itself failed on it, as shown above".to_owned()));
    panic::catch_unwind(AssertUnwindSafe(|| execute(entry))).unwrap_or_else(crashed)
}

fn execute(entry: &Entry) -> Result<Written, Failure> {
    let arguments = entry.arguments.as_ref().map_err(|cause| Failure::Refused(cause.clone()))?;
    let task = Task::try_parse_from(arguments).map_err(|error| {
        let message = error.render().to_string();
        let paragraphs = message.split("\n\n").filter(|part| part.starts_with("error") || part.contains("similar"));
        Failure::Refused(
            paragraphs.map(|part| part.trim().trim_start_matches("error: ")).collect::<Vec<_>>().join("; "),
        )
    })?;
    // Folders that are named for a value are made with their parts.
    if let Some(folder) = entry.output.parent().filter(|folder| !folder.to_string_lossy().contains('{')) {
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
    }
    match &task {
        Task::Report(arguments) => report::execute(arguments, Progress::Hidden),
        Task::Print(arguments) => print::execute(arguments, Progress::Hidden),
        Task::Convert(arguments) => convert::execute(arguments, Progress::Hidden),
    }
}

/// What the runs so far came to.
#[derive(Default)]
struct Tally {
    succeeded: usize,
    pages: u64,
    files: usize,
    warnings: usize,
    /// Places in the manifest, and names.
    failed: Vec<(usize, String)>,
}

impl Tally {
    fn add(&mut self, entry: &Entry, outcome: Result<Written, Failure>) {
        match outcome {
            Ok(Written { pages, files, warnings }) => {
                warnings.iter().for_each(|warning| messages::warning(&format!("{}: {warning}", entry.name)));
                (self.succeeded, self.pages) = (self.succeeded + 1, self.pages + pages);
                (self.files, self.warnings) = (self.files + files.len(), self.warnings + warnings.len());
            }
            Err(failure) => {
                messages::error(&format!("{}: {failure}", entry.name));
                self.failed.push((entry.place, entry.name.replace(char::is_control, " ")));
            }
        }
    }

    fn summary(&mut self) -> String {
        let mut summary = format!(
            "{} succeeded, {} failed: {} in {}, {}",
            self.succeeded,
            self.failed.len(),
            counted(self.pages, "page"),
            counted(self.files as u64, "file"),
            counted(self.warnings as u64, "warning"),
        );
        self.failed.sort();
        summary.extend(self.failed.iter().map(|(_, name)| format!("\nfailed: {name}")));
        summary
    }
}
