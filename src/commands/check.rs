//! `greenbar check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_dds::{Attributes, Diagnostic};
use serde_json::Value;

use crate::arguments::{AttributeArguments, SourceArguments, is_database_source};
use crate::failure::Failure;
use crate::messages::{self, counted};

#[derive(Args, Debug)]
pub struct Arguments {
    /// The DDS of printer files, or of physical and logical files (.pf, .lf)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the compiler listing: the source, the expanded source with buffer positions, and the messages
    #[arg(long, conflicts_with = "json")]
    listing: bool,
    /// Print the formats, fields, buffer positions and diagnostics as JSON; for several files, a line each
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    attributes: AttributeArguments,
    #[command(flatten)]
    source: SourceArguments,
}

/// What came of one file, whichever kind it is.
struct Checked {
    diagnostics: Vec<Diagnostic>,
    listing: Option<String>,
    json: Option<Value>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let attributes = arguments.attributes.resolve()?;
    let mut failed = false;
    for path in &arguments.files {
        match check(arguments, path, &attributes) {
            Ok(checked) => {
                failed |= checked.diagnostics.iter().any(Diagnostic::is_error);
                show(path, &checked, arguments.files.len() == 1)?;
            }
            Err(failure) => {
                failed = true;
                messages::error(&failure.to_string());
            }
        }
    }
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

fn check(arguments: &Arguments, path: &Path, attributes: &Attributes) -> Result<Checked, Failure> {
    if is_database_source(path) {
        let compilation = arguments.source.compile_database(path, attributes)?;
        let listing = arguments.listing.then(|| compilation.listing());
        let json = arguments.json.then(|| compilation.to_json());
        return Ok(Checked { diagnostics: compilation.diagnostics, listing, json });
    }
    let compilation = arguments.source.compile(path, attributes)?;
    let listing = arguments.listing.then(|| compilation.listing());
    let json = arguments.json.then(|| compilation.to_json());
    Ok(Checked { diagnostics: compilation.diagnostics, listing, json })
}

fn show(path: &Path, checked: &Checked, is_alone: bool) -> io::Result<()> {
    if let Some(json) = &checked.json {
        return if is_alone { writeln!(io::stdout(), "{json:#}") } else { writeln!(io::stdout(), "{json}") };
    }
    match &checked.listing {
        Some(listing) => io::stdout().write_all(listing.as_bytes())?,
        None => checked.diagnostics.iter().for_each(messages::diagnostic),
    }
    let errors = checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    let outcome = match (errors as u64, (checked.diagnostics.len() - errors) as u64) {
        (0, 0) => "compiles".to_owned(),
        (0, warnings) => format!("compiles, with {}", counted(warnings, "warning")),
        (errors, _) => format!("does not compile: {}", counted(errors, "error")),
    };
    messages::line(&format!("{} {outcome}", path.display()));
    Ok(())
}
