//! `greenbar sample`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use greenbar_run::JobTime;
use jiff::tz::TimeZone;

use crate::arguments::{AttributeArguments, SourceArguments, name_in_cl};
use crate::failure::Failure;

#[derive(Args, Debug)]
pub struct Arguments {
    /// The DDS of a printer file
    file: PathBuf,
    /// The date and time to put into date and time fields [default: the clock]
    #[arg(long, value_name = "TIME")]
    now: Option<JobTime>,
    #[command(flatten)]
    attributes: AttributeArguments,
    #[command(flatten)]
    source: SourceArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let attributes = arguments.attributes.read()?.select_and_warn(Some(&name_in_cl(&arguments.file)))?;
    let file = arguments.source.printer_file(&arguments.file, &attributes)?;
    let now = arguments.now.unwrap_or_else(JobTime::now).on_clock(&TimeZone::system());
    Ok(io::stdout().write_all(greenbar_engine::sample(&file, now).as_bytes())?)
}
