//! `greenbar report`.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use greenbar_dds::{Attributes, DatabaseFile};
use greenbar_engine::LayoutSettings;
use greenbar_report::ReportPlan;
use greenbar_report::limits::PLAN_BYTES;

use crate::arguments::{JobArguments, SourceArguments, TableArguments, is_printer_source, named_file};
use crate::failure::Failure;
use crate::output::{OutputArguments, Written};
use crate::progress::Progress;
use crate::{input, messages};

#[derive(Args, Debug)]
#[command(
    override_usage = "greenbar report [OPTIONS] <FILE> [DATA]\n       greenbar report [OPTIONS] --layout <FILE.pf> [DATA]"
)]
pub struct Arguments {
    /// The DDS of a printer file. Leave it out to list the file that --layout or --view names
    #[arg(required_unless_present_any = ["layout", "view"])]
    file: Option<PathBuf>,
    /// The rows: CSV, TSV, xlsx, JSON, JSON Lines, or with --layout fixed-length records [default: standard input]
    data: Option<PathBuf>,
    /// The TOML that says which record formats to write and what to add up [default: the one obvious detail format]
    #[arg(long, value_name = "PLAN.toml")]
    plan: Option<PathBuf>,
    /// Write a first plan, and no report: to the new file that --plan or -o names, or else to standard output
    #[arg(long)]
    init: bool,
    /// The DDS of the physical file that lays out the records
    #[arg(long, value_name = "FILE.pf")]
    layout: Option<PathBuf>,
    /// The DDS of a logical file whose keys, select and omit rules and fields to apply
    #[arg(long, value_name = "FILE.lf")]
    view: Option<PathBuf>,
    /// Cut text that is too long for its field, with a warning, rather than refusing it
    #[arg(long)]
    truncate: bool,
    /// Store these columns with the pages although they do not print. They need not be in the DDS
    #[arg(long, value_name = "FIELD", value_delimiter = ',')]
    keep: Vec<String>,
    #[command(flatten)]
    job: JobArguments,
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    table: TableArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    if arguments.init { init(arguments) } else { execute(arguments, Progress::Shown).map(|written| written.warn()) }
}

pub fn execute(arguments: &Arguments, progress: Progress) -> Result<Written, Failure> {
    let (file, data) = arguments.paths();
    let sources = [file, arguments.plan.as_deref(), arguments.layout.as_deref(), arguments.view.as_deref()];
    let mut output = arguments.output.resolve(&sources, data)?;
    let Some(path) = file else {
        if arguments.plan.is_some() {
            return Err(Failure::Usage("--plan needs a printer file before the data".to_owned()));
        }
        let job = arguments.job()?;
        let name = job.table.view.as_ref().or(job.table.layout.as_ref()).map_or("", |file| &file.name);
        output.describe(name, &Attributes::default(), &job.attributes);
        let beside = arguments.view.as_deref().or(arguments.layout.as_deref()).unwrap_or(Path::new("."));
        let (library, data) = (arguments.source.library(beside)?, progress.open(data)?);
        return output.write(|sink| greenbar_report::list(&job, &library, data, &mut progress.pages(sink)));
    };
    let job = arguments.job()?;
    let file = arguments.source.printer_file(path, &job.attributes)?;
    let plan = arguments.plan.as_deref().map(read_plan).transpose()?;
    output.describe(&file.name, &file.attributes, &job.attributes);
    let (library, data) = (arguments.library_sources().library(path)?, progress.open(data)?);
    output.write(|sink| greenbar_report::report(&file, plan.as_ref(), &job, &library, data, &mut progress.pages(sink)))
}

fn read_plan(path: &Path) -> Result<ReportPlan, Failure> {
    let bytes = input::read_up_to(path, PLAN_BYTES)?;
    ReportPlan::parse(&bytes).map_err(|error| Failure::Refused(format!("{}: {error}", path.display())))
}

fn init(arguments: &Arguments) -> Result<(), Failure> {
    let (Some(path), data) = arguments.paths() else {
        return Err(Failure::Usage("--init needs a printer file before the data".to_owned()));
    };
    let job = arguments.job()?;
    let file = arguments.source.printer_file(path, &job.attributes)?;
    let library = arguments.library_sources().library(path)?;
    let draft = greenbar_report::draft_plan(&file, &job, &library, input::open(data)?)?;
    draft.warnings.iter().for_each(|warning| messages::warning(&warning.for_command_line()));
    let target = arguments.plan.as_deref().or(arguments.output.output.as_deref());
    let Some(target) = named_file(target) else {
        return Ok(io::stdout().write_all(draft.text.as_bytes())?);
    };
    // A plan that is there has been corrected by hand.
    File::create_new(target).and_then(|mut plan| plan.write_all(draft.text.as_bytes())).map_err(|error| {
        match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Failure::Refused(format!("{} is there already, and --init replaces nothing", target.display()))
            }
            _ => Failure::writing(target, &error),
        }
    })
}

impl Arguments {
    /// The printer file and the data. One path beside a database file is the data, unless it is named as DDS.
    fn paths(&self) -> (Option<&Path>, Option<&Path>) {
        let (file, data) = (self.file.as_deref(), self.data.as_deref());
        let is_source = file.is_some_and(is_printer_source);
        let is_listing = data.is_none() && !is_source && (self.layout.is_some() || self.view.is_some());
        if is_listing { (None, file) } else { (file, data) }
    }

    fn job(&self) -> Result<LayoutSettings, Failure> {
        let mut job = self.job.resolve()?;
        (job.truncate, job.keep) = (self.truncate, self.output.keeping(&self.keep));
        (job.table, job.split_by) = (self.table.resolve(), self.output.split_by.clone());
        let compile = |path: &Path| -> Result<Arc<DatabaseFile>, Failure> {
            SourceArguments::accept(path, self.library_sources().compile_database(path, &job.attributes)?).map(Arc::new)
        };
        let (layout, view) =
            (self.layout.as_deref().map(compile).transpose()?, self.view.as_deref().map(compile).transpose()?);
        (job.table.layout, job.table.view) = (layout, view);
        Ok(job)
    }

    /// A view's physical file may lie beside it, beside the layout or beside the plan.
    fn library_sources(&self) -> SourceArguments {
        let mut source = self.source.clone();
        let files = [&self.layout, &self.view, &self.plan].into_iter().flatten();
        let folders = files.filter_map(|path| path.parent()).map(|folder| Path::new(".").join(folder));
        source.lib.extend(folders.filter(|folder| folder.is_dir()));
        source
    }
}
