//! `greenbar completions` and `greenbar man`, both made from the commands' own definitions.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Command, CommandFactory, ValueHint};
use clap_complete::Shell;
use greenbar_render::Format;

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
    clap_complete::generate(arguments.shell, &mut with_hints(CommandLine::command()), "greenbar", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// Has the shell offer the output formats, and file names only where a file may be meant.
fn with_hints(command: Command) -> Command {
    command.mut_subcommands(with_hints).mut_args(|option| {
        let value_name = option.get_value_names().and_then(<[_]>::first).map(ToString::to_string);
        let is_plain = option.get_action().takes_values() && option.get_value_hint() == ValueHint::Unknown;
        match value_name.as_deref() {
            Some("FORMAT") if option.get_id() == "to" => {
                option.value_parser(PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())))
            }
            Some("STORE") => option,
            _ if is_plain => option.value_hint(ValueHint::Other),
            _ => option,
        }
    })
}

pub fn man(arguments: &ManArguments) -> Result<(), Failure> {
    let command = CommandLine::command();
    let Some(folder) = &arguments.folder else { return Ok(clap_mangen::Man::new(command).render(&mut io::stdout())?) };
    let written = std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
    written.map_err(|error| Failure::writing(folder, &error))
}
