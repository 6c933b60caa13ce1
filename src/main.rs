//! The `greenbar` command.

mod arguments;
mod client;
mod commands;
mod failure;
mod input;
mod local_run;
mod messages;
mod output;
mod progress;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::CommandLine::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
