//! `greenbar convert`.

use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_dds::Attributes;

use crate::arguments::{JobArguments, SourceArguments};
use crate::failure::Failure;
use crate::output::{OutputArguments, Written};
use crate::progress::Progress;

#[derive(Args, Debug)]
pub struct Arguments {
    /// Text with form feeds, a CPYSPLF copy with carriage control, or an SCS stream [default: standard input]
    input: Option<PathBuf>,
    /// Where to look for overlays, after the input's own folder. Repeatable
    #[arg(long, value_name = "DIR")]
    lib: Vec<PathBuf>,
    #[command(flatten)]
    job: JobArguments,
    #[command(flatten)]
    output: OutputArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    execute(arguments, Progress::Shown).map(|written| written.warn())
}

pub fn execute(arguments: &Arguments, progress: Progress) -> Result<Written, Failure> {
    if arguments.output.split_by.is_some() || arguments.output.bookmark.is_some() {
        let cause = "--split-by and --bookmark need fields, and output that is already laid out has none";
        return Err(Failure::Usage(cause.to_owned()));
    }
    let job = arguments.job.resolve()?;
    let mut output = arguments.output.resolve(&[], arguments.input.as_deref())?;
    let path = arguments.input.as_deref().unwrap_or(Path::new("-"));
    let title = path.file_stem().filter(|stem| *stem != "-").map_or("QSYSPRT".into(), |stem| stem.to_string_lossy());
    output.describe(&title, &Attributes::default(), &job.attributes);
    let library = SourceArguments { lib: arguments.lib.clone(), ..SourceArguments::default() }.library(path)?;
    let input = progress.open(arguments.input.as_deref())?;
    output.write(|sink| greenbar_convert::convert(&job, &library, input, sink))
}
