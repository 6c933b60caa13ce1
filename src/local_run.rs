//! A run on this machine's files: what `print`, `report`, `convert` and each entry of a batch come to.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use greenbar_dds::{Attributes, DatabaseFile, Folders};
use greenbar_render::Format;
use greenbar_run::{DocumentSettings, Finder, PLAN_BYTES, PreparedRun, RunRequest, Surroundings, Task, TypedOptions};
use jiff::tz::TimeZone;

use crate::arguments::{SourceArguments, add_form_of_extension, name_in_cl, named_file, read_attribute_files};
use crate::failure::Failure;
use crate::output::{OutputTarget, WrittenOutput, format_of};
use crate::progress::Progress;
use crate::{input, messages};

/// The title of converted output that comes on standard input: the name of IBM's printer file for plain output.
const PLAIN_TITLE: &str = "QSYSPRT";

/// A run as it was typed.
#[derive(Debug)]
pub struct LocalRun {
    pub task: Task,
    /// The DDS of the printer file, for a task that has one.
    pub printer_file: Option<PathBuf>,
    /// `None` is standard input.
    pub input: Option<PathBuf>,
    /// `None` is standard output.
    pub output: Option<PathBuf>,
    pub source: SourceArguments,
    pub options: TypedOptions,
}

impl LocalRun {
    /// Runs, with progress and warnings on standard error.
    pub fn execute_alone(&self) -> Result<(), Failure> {
        self.execute(&self.request()?, Progress::Shown)?.warnings.iter().for_each(messages::run_warning);
        Ok(())
    }

    /// Runs what [`LocalRun::request`] gave, and leaves the warnings for the caller to show.
    pub fn execute(&self, request: &RunRequest, progress: Progress) -> Result<WrittenOutput, Failure> {
        let options = request.options();
        let format = options.to.map_or_else(|| format_of(named_file(self.output.as_deref())), Ok)?;
        // Standard input may be redirected from the very file that the output would replace.
        let input_path = named_file(self.input.as_deref()).unwrap_or(Path::new("/dev/stdin"));
        let inputs = request.named_files().chain(self.printer_file.as_deref()).chain([input_path]);
        let target = OutputTarget::new(self.output.as_deref(), format, options.split_by.as_deref(), inputs)?;
        // Options that the format refuses are reported now, rather than after a long input has been read.
        DocumentSettings::of_pages(options, format, "").start(io::sink())?;

        let (run, library) = self.prepare(request, format)?;
        let mut input = input::open_for_run(self.input.as_deref(), progress)?;
        target.write(run.document_settings(), |sink| match self.task {
            // These read all their rows before they print, so the input's progress says nothing of theirs.
            Task::Report | Task::List => run.lay_out(&library, &mut input, &mut progress.pages(sink)),
            Task::Print | Task::Convert => run.lay_out(&library, &mut input, sink),
        })
    }

    /// Checks the options, with what only the command adds to them.
    pub fn request(&self) -> Result<RunRequest, Failure> {
        let mut options = self.options.clone();
        let converted = named_file(self.input.as_deref()).filter(|_| self.task == Task::Convert);
        let name = self.printer_file.as_deref().or(converted).map(name_in_cl);
        read_attribute_files(&mut options, name.as_deref())?;
        // Rows are recognised by their content. A record stream is taken for JSON unless something says otherwise.
        if self.task == Task::Print {
            add_form_of_extension(&mut options, self.input.as_deref());
        }
        Ok(RunRequest::new(self.task, &options, name.as_deref())?)
    }

    /// Compiles and reads all that the run names. Gives the run, and the folders in which it finds pictures and fonts.
    pub fn prepare(&self, request: &RunRequest, format: Format) -> Result<(PreparedRun, Folders), Failure> {
        let options = request.options();
        let compile = |path: &Path| self.source.printer_file(path, &options.attrs).map(Arc::new);
        let stem = named_file(self.input.as_deref()).and_then(Path::file_stem);
        let surroundings = Surroundings {
            printer_file: self.printer_file.as_deref().map(compile).transpose()?,
            zone: &TimeZone::system(),
            default_format: format,
            default_title: &stem.map_or(PLAIN_TITLE.into(), |stem| stem.to_string_lossy()),
        };

        // A view's physical file may lie beside it, beside the layout or beside the plan.
        let mut source = self.source.clone();
        source.lib.extend(request.folders_of_named_files());
        let run = request.prepare(surroundings, &source)?;

        let first_source =
            [&self.printer_file, &options.view, &options.layout, &self.input].into_iter().flatten().next();
        Ok((run, source.library(first_source.map_or(Path::new("-"), PathBuf::as_path))?))
    }
}

impl Finder for SourceArguments {
    type Error = Failure;

    fn plan(&self, path: &Path) -> Result<(String, Arc<[u8]>), Failure> {
        Ok((path.display().to_string(), input::read_up_to(path, PLAN_BYTES)?.into()))
    }

    fn database_file(&self, path: &Path, attributes: &Attributes) -> Result<DatabaseFile, Failure> {
        SourceArguments::accept(path, self.compile_database(path, attributes)?)
    }
}
