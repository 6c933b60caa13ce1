//! `greenbar print`.

use std::path::PathBuf;

use clap::Args;
use greenbar_run::Task;

use crate::arguments::{ForPrint, OptionArguments, SourceArguments};
use crate::failure::Failure;
use crate::local_run::LocalRun;
use crate::output::OutputPath;

#[derive(Args, Debug)]
pub struct Arguments {
    /// The DDS of a printer file
    file: PathBuf,
    /// The record stream: JSON Lines such as {"format": "DETAIL", "fields": {"ITEM": "Bolt"}, "indicators": [30]}
    /// [default: standard input]
    records: Option<PathBuf>,
    #[command(flatten)]
    options: OptionArguments<ForPrint>,
    #[command(flatten)]
    source: SourceArguments,
    #[command(flatten)]
    output: OutputPath,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let run = LocalRun {
        task: Task::Print,
        printer_file: Some(arguments.file),
        input: arguments.records,
        output: arguments.output.path,
        source: arguments.source,
        options: arguments.options.typed,
    };
    run.execute_alone()
}
