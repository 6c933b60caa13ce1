//! `greenbar convert`.

use std::path::PathBuf;

use clap::Args;
use greenbar_run::Task;

use crate::arguments::{ForConvert, OptionArguments, SourceArguments};
use crate::failure::Failure;
use crate::local_run::LocalRun;
use crate::output::OutputPath;

#[derive(Args, Debug)]
pub struct Arguments {
    /// Text with form feeds, a CPYSPLF copy with carriage control, or an SCS stream [default: standard input]
    input: Option<PathBuf>,
    /// Where to look for overlays, after the input's own folder. Repeatable
    #[arg(long, value_name = "DIR")]
    lib: Vec<PathBuf>,
    #[command(flatten)]
    options: OptionArguments<ForConvert>,
    #[command(flatten)]
    output: OutputPath,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let run = LocalRun {
        task: Task::Convert,
        printer_file: None,
        input: arguments.input,
        output: arguments.output.path,
        source: SourceArguments { lib: arguments.lib, ..SourceArguments::default() },
        options: arguments.options.typed,
    };
    run.execute_alone()
}
