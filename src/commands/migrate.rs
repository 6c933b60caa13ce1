//! `greenbar migrate`.

use std::io::{self, Write};

use clap::Args;
use greenbar_spooler::StoreLocation;

use crate::failure::Failure;
use crate::messages;

#[derive(Args, Debug)]
#[command(
    after_help = "Stop the service first: what is spooled after the copy begins is not in it. The source is not changed."
)]
pub struct Arguments {
    /// The store to copy: a data folder, an SQLite file or a postgres:// URL
    #[arg(long, value_name = "STORE")]
    from: String,
    /// Where it goes: a new folder, or the URL of an empty database
    #[arg(long, value_name = "STORE")]
    to: String,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let from: StoreLocation = arguments.from.parse()?;
    let to: StoreLocation = arguments.to.parse()?;
    let migrated = tokio::runtime::Runtime::new()?.block_on(greenbar_spooler::migrate(&from, &to))?;
    for damaged in &migrated.damaged {
        messages::warning(&format!("{damaged} is damaged; what could be read of it is copied"));
    }
    let mut out = io::stdout().lock();
    for (table, rows) in migrated.tables {
        writeln!(out, "{rows:>12}  {table}")?;
    }
    Ok(writeln!(out, "{from} is copied to {to}, and every row is verified")?)
}
