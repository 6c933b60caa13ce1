//! `greenbar print`.

use std::path::PathBuf;

use clap::Args;

use crate::arguments::{JobArguments, SourceArguments, TableArguments, table_form};
use crate::failure::Failure;
use crate::output::{OutputArguments, Written};
use crate::progress::Progress;

#[derive(Args, Debug)]
pub struct Arguments {
    /// The DDS of a printer file
    file: PathBuf,
    /// The record stream: JSON Lines such as {"format": "DETAIL", "fields": {"ITEM": "Bolt"}, "indicators": [30]}
    /// [default: standard input]
    records: Option<PathBuf>,
    /// The record formats to write when overflow is signalled, such as the page heading
    #[arg(long, value_name = "FORMAT", value_delimiter = ',')]
    on_overflow: Vec<String>,
    /// Cut text that is too long for its field, with a warning, rather than refusing it
    #[arg(long)]
    truncate: bool,
    /// Store these fields with the pages although they do not print. They need not be in the DDS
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
    execute(arguments, Progress::Shown).map(|written| written.warn())
}

pub fn execute(arguments: &Arguments, progress: Progress) -> Result<Written, Failure> {
    let mut job = arguments.job.resolve()?;
    (job.from, job.table) = (job.from.or(arguments.records.as_deref().and_then(table_form)), arguments.table.resolve());
    (job.on_overflow, job.truncate) = (arguments.on_overflow.clone(), arguments.truncate);
    job.keep = arguments.output.keeping(&arguments.keep);
    let mut output = arguments.output.resolve(&[Some(&arguments.file)], arguments.records.as_deref())?;
    let file = arguments.source.printer_file(&arguments.file, &job.attributes)?;
    output.describe(&file.name, &file.attributes, &job.attributes);
    let library = arguments.source.library(&arguments.file)?;
    let records = progress.open(arguments.records.as_deref())?;
    output.write(|sink| greenbar_engine::print(&file, &job, &library, records, sink))
}
