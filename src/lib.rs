//! Runs IBM i printer files unchanged: DDS and records in; text, PDF, PCL and more out.
//!
//! ```
//! use greenbar::{Format, PrinterFile, Run};
//!
//! let source = "
//!      A          R DETAIL                    SPACEA(1)
//!      A            ITEM          12         1
//!      A            AMOUNT         7  2     15EDTCDE(J)";
//! let file = PrinterFile::compile("ORDER.prtf", source.as_bytes(), "PAGESIZE(66 80)")?;
//!
//! let records = r#"{"format": "DETAIL", "fields": {"ITEM": "Hex bolt", "AMOUNT": -1234.5}}"#;
//! let mut text = Vec::new();
//! let printed = file.print(records.as_bytes(), &Run::to(Format::Text), &mut text)?;
//!
//! assert_eq!(text, b"Hex bolt       1,234.50-\n\x0C");
//! assert_eq!(printed.pages, 1);
//! # Ok::<(), greenbar::Error>(())
//! ```
//!
//! This is the interface that later versions keep. The `greenbar-*` crates behind it are Greenbar's own parts, and
//! change with it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;

use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attributes, Folders, Source};
use greenbar_engine::LayoutSettings;
pub use greenbar_render::Format;
use greenbar_render::{Document, RenderOptions};

/// Why nothing, or not everything, was printed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The DDS has errors. The text shows each under its source line.
    #[error("{0}")]
    Compile(String),
    /// A record or a setting is refused, or passes a limit. The text says where, and what to do.
    #[error("{0}")]
    Refused(String),
    /// Reading or writing failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A compiled printer file. It can print any number of times, from several threads at once.
#[derive(Debug)]
pub struct PrinterFile {
    file: greenbar_dds::PrinterFile,
    library: Folders,
    warnings: Vec<String>,
}

impl PrinterFile {
    /// Compiles DDS that refers to no other file. `attributes` are CRTPRTF parameters in CL syntax, and may be empty.
    pub fn compile(name: &str, source: &[u8], attributes: &str) -> Result<PrinterFile, Error> {
        PrinterFile::new(Source::new(name, source), attributes, Folders::default())
    }

    /// Compiles the DDS in a file. What it refers to is sought in its own folder, and then in `libraries`.
    pub fn open(path: impl AsRef<Path>, attributes: &str, libraries: &[&Path]) -> Result<PrinterFile, Error> {
        let path = path.as_ref();
        let (name, mut source) = (path.to_string_lossy(), Vec::new());
        // One byte past the limit is enough for the compiler to refuse it.
        let read = File::open(path).and_then(|file| file.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut source));
        read.map_err(|error| io::Error::new(error.kind(), format!("cannot read {name}: {error}")))?;
        PrinterFile::new(Source::new(&name, &source), attributes, Folders::beside(path, libraries))
    }

    fn new(source: Source<'_>, attributes: &str, library: Folders) -> Result<PrinterFile, Error> {
        let compilation = greenbar_dds::compile(source, &attributes.parse::<Attributes>().map_err(refused)?, &library);
        let diagnostics = compilation.diagnostics.iter();
        match compilation.file {
            Some(file) => Ok(PrinterFile { file, library, warnings: diagnostics.map(ToString::to_string).collect() }),
            None => Err(Error::Compile(diagnostics.map(|each| each.render(false)).collect::<Vec<_>>().join("\n\n"))),
        }
    }

    /// The compiler's warnings, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Prints a record stream, page by page. After an error, what reached `out` is no whole document.
    pub fn print(&self, records: impl Read, run: &Run, out: impl Write) -> Result<Printed, Error> {
        let now = run
            .now
            .as_deref()
            .map_or_else(|| Ok(jiff::ZonedDateTime::now().datetime()), str::parse)
            .map_err(refused)?;
        let mut job = LayoutSettings::at(now);
        job.attributes = run.attributes.parse().map_err(refused)?;
        job.on_overflow = run.on_overflow.clone();
        let options = RenderOptions {
            title: Some(self.file.name.clone()),
            paper: run.paper.as_deref().map(str::parse).transpose().map_err(refused)?,
            ..RenderOptions::default()
        };

        let mut document = Document::new(run.format, &options, BufWriter::new(out)).map_err(rendering)?;
        let printing = greenbar_engine::print(&self.file, &job, &self.library, records, &mut document);
        let summary = printing.map_err(|error| match error {
            greenbar_engine::Error::Input(error) => Error::Io(error),
            greenbar_engine::Error::Output(error) => rendering(error.into()),
            refusal => refused(refusal.message().for_command_line()),
        })?;
        let rendered =
            document.finish().map_err(rendering)?.warnings.iter().map(|warning| warning.for_command_line()).collect();
        let warnings =
            [summary.warnings.iter().map(|warning| warning.for_command_line()).collect::<Vec<_>>(), rendered].concat();
        Ok(Printed { pages: summary.pages, warnings })
    }
}

/// The settings of one run. Each is written as the option of the same name on the command line.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Run {
    /// What to write.
    pub format: Format,
    /// OVRPRTF parameters in CL syntax.
    pub attributes: String,
    /// The local date and time for DATE and TIME, such as `2026-12-21T09:30:00`. `None` reads the clock.
    pub now: Option<String>,
    /// The record formats to write when overflow is signalled.
    pub on_overflow: Vec<String>,
    /// The sheet to fit pages on, such as `a4`.
    pub paper: Option<String>,
}

impl Run {
    /// A run that writes one format, with no other settings.
    pub fn to(format: Format) -> Run {
        Run { format, ..Run::default() }
    }
}

/// What a run made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Printed {
    /// The logical pages.
    pub pages: u64,
    /// What did not print as asked.
    pub warnings: Vec<String>,
}

fn refused(cause: impl Display) -> Error {
    Error::Refused(cause.to_string())
}

fn rendering(error: greenbar_render::Error) -> Error {
    match error {
        greenbar_render::Error::Io(error) => Error::Io(error),
        refusal => refused(refusal),
    }
}
