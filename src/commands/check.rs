//! `greenbar check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_dds::{Attributes, Diagnostic};
use greenbar_engine::PageSummary;
use greenbar_message::Message;
use serde_json::{Value, json};

use crate::arguments::{AttributeArguments, SourceArguments, is_database_source, name_in_cl};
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
    let attribute_texts = arguments.attributes.read()?;
    let mut failed = false;
    for path in &arguments.files {
        // A database file takes only CURSYM, and no command is expected to name it.
        let name = (!is_database_source(path)).then(|| name_in_cl(path));
        let (attributes, warnings) = attribute_texts.select(name.as_deref())?;
        match check(arguments, path, &attributes, &warnings) {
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

fn check(
    arguments: &Arguments,
    path: &Path,
    attributes: &Attributes,
    warnings: &[Message],
) -> Result<Checked, Failure> {
    if is_database_source(path) {
        let compilation = arguments.source.compile_database(path, attributes)?;
        let listing = arguments.listing.then(|| compilation.listing());
        let json = arguments.json.then(|| compilation.to_json());
        return Ok(Checked { diagnostics: compilation.diagnostics, listing, json });
    }
    let mut compilation = arguments.source.compile(path, attributes)?;
    warnings.iter().for_each(|warning| compilation.warn(warning.to_string()));
    let page = compilation.file.as_ref().and_then(PageSummary::of_file);
    let listing = arguments.listing.then(|| compilation.listing(page.map(|page| page.to_string()).as_deref()));
    let mut json = arguments.json.then(|| compilation.to_json());
    if let Some(json) = &mut json {
        json["page_summary"] = json!(page);
    }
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
