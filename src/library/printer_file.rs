//! Compiling a printer file, and printing through it.

use std::cell::RefCell;
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use greenbar_dds::limits::MAX_SOURCE_BYTES;
use greenbar_dds::{Attributes, Folders, Source, member_name};
use greenbar_run::{RunRequest, Spelling, Surroundings, Task};
use jiff::tz::TimeZone;

use super::error::Stopped;
use super::files::{PathFinder, accept, read_up_to};
use super::{Error, Run};

/// A compiled printer file. It can print any number of times, from several threads at once.
#[derive(Debug)]
pub struct PrinterFile {
    file: Arc<greenbar_dds::PrinterFile>,
    /// Kept because a run with another currency symbol needs the file compiled again.
    source: KeptSource,
    warnings: Vec<String>,
}

/// All that a printer file is compiled from.
#[derive(Debug)]
struct KeptSource {
    name: String,
    bytes: Vec<u8>,
    attributes: Attributes,
    /// Where referenced objects are sought, in order.
    folders: Vec<PathBuf>,
}

/// What a run made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Printed {
    /// The logical pages. Those that PAGERANGE or `pages` leaves out of the document are counted too.
    pub pages: u64,
    /// What did not print as asked.
    pub warnings: Vec<String>,
}

impl PrinterFile {
    /// Compiles DDS that refers to no other file. `attributes` are CRTPRTF parameters in CL syntax, and may be empty.
    pub fn compile(name: &str, source: &[u8], attributes: &str) -> Result<PrinterFile, Error> {
        PrinterFile::new(name, source.to_vec(), attributes, Vec::new())
    }

    /// Compiles the DDS in a file. What it refers to is sought in its own folder, and then in `libraries`.
    pub fn open(path: impl AsRef<Path>, attributes: &str, libraries: &[&Path]) -> Result<PrinterFile, Error> {
        let path = path.as_ref();
        let folders = Folders::beside(path, libraries).into_paths();
        PrinterFile::new(&path.to_string_lossy(), read_up_to(path, MAX_SOURCE_BYTES)?, attributes, folders)
    }

    fn new(name: &str, bytes: Vec<u8>, attributes: &str, folders: Vec<PathBuf>) -> Result<PrinterFile, Error> {
        let (attributes, of_attributes) = Attributes::parse_for(attributes, Some(&member_name(name)))
            .map_err(|error| Error::Refused(error.to_string()))?;
        let source = KeptSource { name: name.to_owned(), bytes, attributes, folders };
        let (file, mut warnings) = source.compile(&Attributes::default())?;
        warnings.extend(of_attributes.map(|warning| warning.to_string()));
        Ok(PrinterFile { file: Arc::new(file), source, warnings })
    }

    /// The compiler's warnings, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Prints a record stream, page by page. After an error, what reached `out` is no whole document.
    pub fn print(&self, mut records: impl Read, run: &Run, mut out: impl Write) -> Result<Printed, Error> {
        self.try_print(&mut records, run, &mut out).map_err(|Stopped(error)| error)
    }

    fn try_print(&self, records: &mut dyn Read, run: &Run, out: &mut dyn Write) -> Result<Printed, Stopped> {
        let options = run.typed_options()?;
        let request = RunRequest::new(Task::implied(true, &options), &options, Some(&self.file.name))?;
        let file = match request.attributes_to_recompile(&self.file) {
            Some(overrides) => Arc::new(self.source.compile(&overrides)?.0),
            None => Arc::clone(&self.file),
        };
        let folders: Vec<PathBuf> =
            self.source.folders.iter().cloned().chain(request.folders_of_named_files()).collect();
        let finder = PathFinder { folders: &folders, warnings: RefCell::default() };
        let surroundings = Surroundings {
            printer_file: Some(file),
            zone: &TimeZone::system(),
            default_format: run.format,
            default_title: &self.file.name,
        };
        let prepared = request.prepare(surroundings, &finder)?;

        let library = Folders::new(&folders);
        let mut document = prepared.document_settings().start(BufWriter::new(out))?;
        let summary =
            prepared.document_settings().select(&mut document, |sink| prepared.lay_out(&library, records, sink))?;
        let finished = document.finish().map_err(greenbar_run::Error::from)?;

        let mut warnings = finder.warnings.into_inner();
        warnings.extend(summary.warnings.iter().chain(&finished.warnings).map(|each| Spelling::Parameter.text(each)));
        Ok(Printed { pages: summary.pages, warnings })
    }
}

impl KeptSource {
    fn compile(&self, overrides: &Attributes) -> Result<(greenbar_dds::PrinterFile, Vec<String>), Error> {
        let source = Source::new(&self.name, &self.bytes);
        accept(greenbar_dds::compile(source, &self.attributes.with(overrides), &Folders::new(&self.folders)))
    }
}
