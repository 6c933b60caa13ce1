//! `greenbar batch`.

mod entry;
mod manifest;

use std::fs;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;

use clap::Args;

use crate::failure::Failure;
use crate::messages::{self, counted};
use crate::output::WrittenOutput;
use crate::progress::{self, Progress};
use manifest::ManifestEntry;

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

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let entries = manifest::read(&arguments.manifest)?;
    let jobs = arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let waiting = Mutex::new(entries.iter());
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
    let bar = progress::bar(Some(entries.len() as u64), "{wide_bar} {pos} of {len} done, {eta} left");
    let (sender, outcomes) = mpsc::channel();
    let mut totals = BatchTotals::default();
    thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, jobs.min(entries.len()).min(MOST_JOBS)) {
            scope.spawn(move || {
                std::iter::from_fn(next).try_for_each(|entry| sender.send((entry, attempt(entry))).ok())
            });
        }
        for (entry, outcome) in outcomes {
            bar.suspend(|| totals.add(entry, outcome));
            bar.inc(1);
        }
    });
    drop(bar);
    // A closed pipe must not turn a batch with failures into a success.
    _ = writeln!(io::stdout(), "{}", totals.summary());
    if totals.failed.is_empty() { Ok(()) } else { Err(Failure::Reported) }
}

fn attempt(entry: &ManifestEntry) -> Result<WrittenOutput, Failure> {
    let crashed = |_| Err(Failure::Refused("Greenbar itself failed on it, as shown above".to_owned()));
    panic::catch_unwind(AssertUnwindSafe(|| execute(entry))).unwrap_or_else(crashed)
}

fn execute(entry: &ManifestEntry) -> Result<WrittenOutput, Failure> {
    let run = entry.run.as_ref().map_err(|cause| Failure::Refused(cause.clone()))?;
    // The options are checked first, so that an entry with a wrong one leaves no folder behind.
    let request = run.request()?;
    // A folder that is named for a field's value is made later, with its part of the output.
    let folder = run.output.as_deref().and_then(Path::parent);
    if let Some(folder) = folder.filter(|folder| !folder.to_string_lossy().contains('{')) {
        fs::create_dir_all(folder).map_err(|error| Failure::writing(folder, &error))?;
    }
    run.execute(&request, Progress::Hidden)
}

/// What the runs so far came to.
#[derive(Default)]
struct BatchTotals {
    succeeded: usize,
    pages: u64,
    files: usize,
    warnings: usize,
    /// Places in the manifest, and names.
    failed: Vec<(usize, String)>,
}

impl BatchTotals {
    fn add(&mut self, entry: &ManifestEntry, outcome: Result<WrittenOutput, Failure>) {
        match outcome {
            Ok(WrittenOutput { pages, files, warnings }) => {
                self.succeeded += 1;
                self.pages += pages;
                self.files += files.len();
                self.warnings += warnings.len();
                for warning in warnings {
                    messages::run_warning(&warning.prefixed(format!("{}: ", entry.name)));
                }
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
