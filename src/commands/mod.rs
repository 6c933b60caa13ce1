//! The commands: each has a module with its `Arguments` and a `run`.

mod backup;
mod batch;
mod check;
mod convert;
mod events;
mod files;
mod jobs;
mod manual;
mod migrate;
mod print;
mod printer_files;
mod queues;
mod report;
mod resources;
mod sample;
mod serve;
mod submit;
mod tokens;
mod writers;

use clap::{Parser, Subcommand};

use crate::failure::Failure;

/// Runs IBM i printer files unchanged: DDS and records in; output queues, text, PDF and PCL out.
#[derive(Debug, Parser)]
#[command(name = "greenbar", version, max_term_width = 110)]
#[command(
    after_help = "Exit status: 0 for success, with or without warnings; 1 for a refusal or failure; 2 for wrong usage."
)]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Compile DDS, and show its errors and warnings
    Check(check::Arguments),
    /// Write a record stream that uses every format of a printer file
    Sample(sample::Arguments),
    /// Run a record stream through a printer file, with no service
    Print(print::Arguments),
    /// Run the service: output queues, writers, the HTTP interface and the console
    Serve(Box<serve::Arguments>),
    /// Copy a service's store into a new file, even while the service runs
    Backup(backup::Arguments),
    /// Move a whole store between SQLite and PostgreSQL, and verify it
    Migrate(migrate::Arguments),
    /// Make a report from plain rows, with headings, control breaks and totals; or list a physical file
    Report(report::Arguments),
    /// Render output that is already laid out: text, FCFC, PRTCTL, machine code or SCS
    Convert(convert::Arguments),
    /// Run the reports of a manifest in parallel, going on past a failure
    Batch(batch::Arguments),
    /// Write a completion script for a shell
    Completions(manual::CompletionArguments),
    /// Write the man pages
    Man(manual::ManArguments),
    /// Put records or finished output on an output queue of a running service
    Submit(Box<submit::Arguments>),
    /// List, read, hold, release, change and delete spooled files
    Files(Box<files::Arguments>),
    /// List, define, hold, release and clear output queues
    Queues(Box<queues::Arguments>),
    /// Start, hold, release, answer and end the writers that deliver files
    Writers(Box<writers::Arguments>),
    /// List, hold, release and end the jobs that group spooled files
    Jobs(Box<jobs::Arguments>),
    /// Store printer files in the service
    PrinterFiles(Box<printer_files::Arguments>),
    /// Store the objects that printer files refer to, and report plans
    Resources(Box<resources::Arguments>),
    /// Make and revoke tokens, and sign in to the console
    Tokens(Box<tokens::Arguments>),
    /// Follow what happens in the service
    Events(Box<events::Arguments>),
}

impl Command {
    pub fn run(self) -> Result<(), Failure> {
        match self {
            Command::Check(arguments) => check::run(&arguments),
            Command::Sample(arguments) => sample::run(&arguments),
            Command::Print(arguments) => print::run(arguments),
            Command::Serve(arguments) => serve::run(&arguments),
            Command::Backup(arguments) => backup::run(&arguments),
            Command::Migrate(arguments) => migrate::run(&arguments),
            Command::Report(arguments) => report::run(arguments),
            Command::Convert(arguments) => convert::run(arguments),
            Command::Batch(arguments) => batch::run(&arguments),
            Command::Completions(arguments) => manual::completions(&arguments),
            Command::Man(arguments) => manual::man(&arguments),
            Command::Submit(arguments) => submit::run(&arguments),
            Command::Files(arguments) => files::run(&arguments),
            Command::Queues(arguments) => queues::run(&arguments),
            Command::Writers(arguments) => writers::run(&arguments),
            Command::Jobs(arguments) => jobs::run(&arguments),
            Command::PrinterFiles(arguments) => printer_files::run(&arguments),
            Command::Resources(arguments) => resources::run(&arguments),
            Command::Tokens(arguments) => tokens::run(&arguments),
            Command::Events(arguments) => events::run(&arguments),
        }
    }
}
