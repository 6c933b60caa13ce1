//! `greenbar backup`.

use std::env;
use std::path::PathBuf;

use clap::Args;
use greenbar_spooler::StoreLocation;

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
    /// The service's data folder [default: GREENBAR_DATA, or else greenbar-data]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// The service's PostgreSQL database, if it has one [default: GREENBAR_DATABASE, unless --data is given]
    #[arg(long, value_name = "URL")]
    database: Option<String>,
}

impl Arguments {
    /// The store to copy. Both options take precedence over both environment variables.
    fn store(&self) -> greenbar_spooler::Result<StoreLocation> {
        let variable = |name: &str| env::var(name).ok().filter(|value| !value.is_empty() && self.data.is_none());
        if let Some(database) = self.database.clone().or_else(|| variable("GREENBAR_DATABASE")) {
            return database.parse();
        }
        let data = self.data.clone().or_else(|| variable("GREENBAR_DATA").map(PathBuf::from));
        Ok(StoreLocation::in_folder(&data.unwrap_or_else(|| super::serve::DEFAULT_DATA.into())))
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let from = arguments.store()?;
    let mut to = arguments.path.clone().or(arguments.output.clone()).unwrap_or_default();
    if to.is_dir() || to.to_string_lossy().ends_with(std::path::is_separator) {
        to.push(StoreLocation::FILE_NAME);
    }
    for damaged in tokio::runtime::Runtime::new()?.block_on(greenbar_spooler::backup(&from, &to))? {
        messages::warning(&format!("{damaged} is damaged, in the store and so in this backup; keep an earlier one"));
    }
    messages::line(&format!("{from} is backed up in {}", to.display()));
    Ok(())
}
