//! Whether a run shows how far it has got.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use greenbar_page::{Page, Sink};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends sooner than this shows no progress.
pub const PROGRESS_DELAY: Duration = Duration::from_millis(700);

/// A run that is one of a batch leaves the terminal to the batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Shown,
    Hidden,
}

impl Progress {
    /// Counts the pages on their way to a sink, for work that reads all its input before it prints.
    pub fn pages(self, sink: &mut dyn Sink) -> impl Sink {
        let is_shown = self == Progress::Shown && io::stderr().is_terminal();
        let started = Instant::now();
        let mut spinner = None;
        move |page: Page| {
            if is_shown && started.elapsed() > PROGRESS_DELAY {
                spinner.get_or_insert_with(|| bar(None, "{spinner} {human_pos} pages")).set_position(page.number);
            }
            sink.page(page)
        }
    }
}

/// A bar on standard error that clears itself, and that shows only on a terminal.
pub fn bar(length: Option<u64>, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    length.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style).with_finish(ProgressFinish::AndClear)
}
