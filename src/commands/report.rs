//! `greenbar report`.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use greenbar_message::OptionName;
use greenbar_render::Format;
use greenbar_run::Task;

use crate::arguments::{ForReport, OptionArguments, SourceArguments, is_printer_source, named_file};
use crate::failure::Failure;
use crate::local_run::LocalRun;
use crate::output::OutputPath;
use crate::{input, messages};

#[derive(Args, Debug)]
#[command(
    override_usage = "greenbar report [OPTIONS] <FILE> [DATA]\n       greenbar report [OPTIONS] --layout <FILE.pf> [DATA]"
)]
pub struct Arguments {
    /// The DDS of a printer file. Leave it out to list the file that --layout or --view names
    #[arg(required_unless_present_any = ["layout", "view"])]
    file: Option<PathBuf>,
    /// The rows: CSV, TSV, a workbook, JSON, JSON Lines, or with --layout fixed-length records [default: standard input]
    data: Option<PathBuf>,
    /// Write a first plan, and no report: to the new file that --plan or -o names, or else to standard output
    #[arg(long)]
    init: bool,
    #[command(flatten)]
    options: OptionArguments<ForReport>,
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    output: OutputPath,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { file, data, init, source, output, options } = arguments;
    // One path beside a database file is the data to list, unless it is named as the DDS of a printer file.
    let has_database_file = options.typed.has(&OptionName::LAYOUT) || options.typed.has(&OptionName::VIEW);
    let is_listing = has_database_file && data.is_none() && !file.as_deref().is_some_and(is_printer_source);
    let report = LocalRun {
        task: Task::Report,
        printer_file: file,
        input: data,
        output: output.path,
        source,
        options: options.typed,
    };
    let run = match is_listing {
        true => LocalRun { task: Task::List, printer_file: None, input: report.printer_file, ..report },
        false => report,
    };
    if init { write_first_plan(run) } else { run.execute_alone() }
}

/// `--init`.
fn write_first_plan(mut report: LocalRun) -> Result<(), Failure> {
    if report.printer_file.is_none() {
        return Err(Failure::Usage("--init needs a printer file before the data".to_owned()));
    }
    // Here --plan names the file to write, so the run must not try to read it. Its folder is still searched.
    let plan = report.options.remove(&OptionName::PLAN).pop().map(PathBuf::from);
    report.source.lib.extend(plan.as_deref().and_then(greenbar_run::folder_of));
    let (run, library) = report.prepare(&report.request()?, Format::Text)?;
    let draft = run.draft_plan(&library, &mut input::open(report.input.as_deref())?)?;
    draft.warnings.iter().for_each(messages::run_warning);

    let Some(target) = named_file(plan.as_deref().or(report.output.as_deref())) else {
        return Ok(io::stdout().write_all(draft.text.as_bytes())?);
    };
    // A plan that is there may have been corrected by hand.
    File::create_new(target).and_then(|mut plan| plan.write_all(draft.text.as_bytes())).map_err(|error| {
        match error.kind() {
            io::ErrorKind::AlreadyExists => {
                Failure::Refused(format!("{} is there already, and --init replaces nothing", target.display()))
            }
            _ => Failure::writing(target, &error),
        }
    })
}
