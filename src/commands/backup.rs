//! `greenbar backup`.

use std::path::PathBuf;

use clap::Args;
use greenbar_spooler::Location;

use crate::failure::Failure;
use crate::messages;

#[derive(Args, Debug)]
#[command(
    after_help = "To restore a backup, copy it into a new data folder as greenbar.db, or move it to PostgreSQL with \
    greenbar migrate. Start with serve --no-writers, since what has printed since the backup is ready again."
)]
pub struct Arguments {
    /// Where the copy goes: a new file, or a folder (one that exists, or ends in a slash) to get it as greenbar.db
    #[arg(value_name = "PATH", required_unless_present = "output")]
    path: Option<PathBuf>,
    /// The same as PATH
    #[arg(short, long, visible_alias = "to", value_name = "PATH", conflicts_with = "path")]
    output: Option<PathBuf>,
    /// The service's data folder
    #[arg(long, value_name = "DIR", env = "GREENBAR_DATA", default_value = super::serve::DEFAULT_DATA)]
    data: PathBuf,
    /// The service's PostgreSQL database, if it has one
    #[arg(long, value_name = "URL", env = "GREENBAR_DATABASE", hide_env_values = true)]
    database: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let from = arguments.database.as_deref().map_or(Ok(Location::in_folder(&arguments.data)), str::parse)?;
    let mut to = arguments.path.clone().or(arguments.output.clone()).unwrap_or_default();
    if to.is_dir() || to.to_string_lossy().ends_with(std::path::is_separator) {
        to.push(Location::FILE_NAME);
    }
    tokio::runtime::Runtime::new()?.block_on(greenbar_spooler::backup(&from, &to))?;
    messages::line(&format!("{from} is backed up in {}", to.display()));
    Ok(())
}
