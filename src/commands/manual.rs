//! `greenbar completions` and `greenbar man`, both made from the commands' own definitions.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::CommandLine;
use crate::failure::Failure;

#[derive(Args, Debug)]
pub struct CompletionArguments {
    /// The shell to complete in
    shell: Shell,
}

#[derive(Args, Debug)]
pub struct ManArguments {
    /// A folder to write a page for every command into [default: the main page, on standard output]
    folder: Option<PathBuf>,
}

pub fn completions(arguments: &CompletionArguments) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "greenbar", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

pub fn man(arguments: &ManArguments) -> Result<(), Failure> {
    let command = CommandLine::command();
    let Some(folder) = &arguments.folder else { return Ok(clap_mangen::Man::new(command).render(&mut io::stdout())?) };
    let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
    written.map_err(|error| Failure::writing(folder, &error))
}
