//! Where a command's pages go: a document on standard output or in a file, or one for each part.

mod arguments;
mod handover;
mod names;
mod parts;
mod staged;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use greenbar_dds::Attributes;
use greenbar_engine::LayoutSummary;
use greenbar_page::{Page, Sink};
use greenbar_render::{Document, Format, FormatInfo, RenderOptions};

use crate::failure::Failure;
use crate::messages;
pub use arguments::{OutputArguments, format_of, spare_the_terminal};
pub use names::PAGE;
use names::Pattern;
use parts::Parts;
pub use staged::Staged;

/// Output is written in pieces of this size. A failed run that made less shows nothing on standard output.
const BUFFER_BYTES: usize = 256 << 10;

/// The attributes that only an output queue acts on.
const SPOOLING: [&str; 13] = [
    "OUTQ",
    "DEV",
    "FORMTYPE",
    "FILESEP",
    "SCHEDULE",
    "HOLD",
    "SAVE",
    "OUTPTY",
    "USRDTA",
    "USRDFNDTA",
    "SPLFNAME",
    "EXPDATE",
    "DAYS",
];

/// Output options that have been checked.
pub struct Output {
    format: Format,
    options: RenderOptions,
    target: Target,
    /// The files that the run reads, by their real paths.
    inputs: Vec<PathBuf>,
    pages: Option<RangeInclusive<u64>>,
    warnings: Vec<String>,
}

enum Target {
    StandardOutput,
    File(PathBuf),
    Parts(Pattern),
}

/// What a finished run wrote.
#[derive(Debug)]
pub struct Written {
    /// The pages that were laid out, whether or not all were wanted.
    pub pages: u64,
    /// The files that were made.
    pub files: Vec<PathBuf>,
    /// What the engine and the renderer could not do as asked.
    pub warnings: Vec<String>,
}

impl Written {
    /// Shows the warnings.
    pub fn warn(&self) {
        self.warnings.iter().for_each(|warning| messages::warning(warning));
    }
}

impl Output {
    /// Takes the title, COPIES and PAGERANGE of what is printed. `given` are the attributes of this run, which are
    /// laid over the file's `own`.
    pub fn describe(&mut self, title: &str, own: &Attributes, given: &Attributes) {
        let attributes = own.with(given);
        self.options.title = Some(title.to_owned());
        let copies = attributes.copies();
        self.options.copies = (copies > 1).then_some(copies.into());
        if copies > 1 && !FormatInfo::of(self.format).holds_copies {
            self.warnings.push(format!("COPIES({copies}) has no effect on {} output", self.format));
        }
        let range = attributes.page_range();
        match range.first.or(range.last).map(u64::from) {
            None => self.warnings.push("PAGERANGE(*ENDPAGE) needs a spooled file; use --pages here".to_owned()),
            Some(first) => _ = self.pages.get_or_insert(first..=range.last.map_or(u64::MAX, u64::from)),
        }
        let idle: Vec<&str> = SPOOLING.into_iter().filter(|name| given.get(name).is_some()).collect();
        if !idle.is_empty() {
            self.warnings.push(format!("nothing is spooled here, so there is no effect from {}", idle.join(", ")));
        }
    }

    /// Writes the pages that `make` pushes into its sink. Files appear only if all went well.
    pub fn write(
        self,
        make: impl FnOnce(&mut dyn Sink) -> Result<LayoutSummary, greenbar_engine::Error>,
    ) -> Result<Written, Failure> {
        let wanted = self.pages.clone().unwrap_or(1..=u64::MAX);
        let lay_out = |sink: &mut (dyn Sink + Send)| {
            let summary = handover::run(sink, |sink| {
                make(&mut |page: Page| if wanted.contains(&page.number) { sink.page(page) } else { Ok(()) })
            })?;
            if *wanted.start() > summary.pages.max(1) {
                let (first, last) = (wanted.start(), summary.pages);
                return Err(Failure::Refused(format!("the range starts at page {first}, and the last page is {last}")));
            }
            Ok(summary)
        };
        let ((summary, rendering), files) = match &self.target {
            Target::StandardOutput => (self.document(io::stdout(), lay_out)?, Vec::new()),
            Target::File(path) => {
                let (staged, file) = self.stage(path)?;
                (self.document(file, lay_out)?, vec![staged.publish()?])
            }
            Target::Parts(pattern) => {
                let mut parts = Parts::new(pattern)?;
                let summary = lay_out(&mut parts)?;
                let (files, warnings) = parts.write(&self)?;
                ((summary, warnings), files)
            }
        };
        Ok(Written {
            pages: summary.pages,
            files,
            warnings: [
                self.warnings,
                summary.warnings.iter().map(|warning| warning.for_command_line()).collect(),
                rendering,
            ]
            .concat(),
        })
    }

    /// Starts one of the output's files.
    fn stage(&self, path: &Path) -> Result<(Staged, File), Failure> {
        if path.canonicalize().is_ok_and(|place| self.inputs.contains(&place)) {
            let path = path.display();
            return Err(Failure::Usage(format!("{path} is an input of this run; give the output another name")));
        }
        Staged::create(path)
    }

    /// One whole document of the pages that `fill` gives, and the renderer's warnings.
    fn document<T>(
        &self,
        out: impl Write + Send,
        fill: impl FnOnce(&mut (dyn Sink + Send)) -> Result<T, Failure>,
    ) -> Result<(T, Vec<String>), Failure> {
        let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
        let render = || {
            let mut document = Document::new(self.format, &self.options, &mut buffer)?;
            Ok((
                fill(&mut document)?,
                document.finish()?.warnings.iter().map(|warning| warning.for_command_line()).collect(),
            ))
        };
        let outcome = render();
        // Dropping the buffer itself would write what a failed run left in it.
        drop(buffer.into_parts());
        outcome
    }
}
