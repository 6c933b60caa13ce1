//! `greenbar sample`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use jiff::civil::DateTime;

use crate::arguments::{AttributeArguments, SourceArguments, now};
use crate::failure::Failure;

#[derive(Args, Debug)]
pub struct Arguments {
    /// The DDS of a printer file
    file: PathBuf,
    /// The date and time to put into date and time fields [default: the clock]
    #[arg(long, value_name = "TIME")]
    now: Option<DateTime>,
    #[command(flatten)]
    attributes: AttributeArguments,
    #[command(flatten)]
    source: SourceArguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let file = arguments.source.printer_file(&arguments.file, &arguments.attributes.resolve()?)?;
    Ok(io::stdout().write_all(greenbar_engine::sample(&file, now(arguments.now)).as_bytes())?)
}
