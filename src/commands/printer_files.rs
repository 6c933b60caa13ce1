//! `greenbar printer-files`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde_json::json;

use super::resources::{LibraryArgument, UsersArgument};
use crate::arguments::{AttributeArguments, is_database_source};
use crate::client::{Client, ReplyStyle, ServiceArguments, TableColumn, cell, copy_body, for_each, warn};
use crate::failure::Failure;
use crate::input;

const PRINTER_FILES: &str = "printer-files";

const COLUMNS: &[TableColumn] = &[
    ("LIBRARY", "library"),
    ("PRINTER FILE", "name"),
    ("OUT OF DATE", "out_of_date"),
    ("USERS", "users"),
    ("STORED BY", "changed_by"),
    ("STORED", "changed_at"),
    ("ATTRIBUTES", "attributes"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<PrinterFilesCommand>,
    #[command(flatten)]
    place: LibraryArgument,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum PrinterFilesCommand {
    /// List printer files (the default)
    List,
    /// Compile DDS and store it. Store the physical files that it refers to first, with `greenbar resources put`
    Put(PutArguments),
    /// Show a printer file's formats, attributes and references
    Show { name: String },
    /// Write a printer file's DDS as it was stored
    Get {
        name: String,
        /// The file to write [default: standard output]
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
    },
    /// Write a record stream that uses every format of a printer file
    Sample { name: String },
    /// Delete a printer file. The spooled files that it made stay
    Delete { name: String },
}

#[derive(Args, Debug)]
struct PutArguments {
    /// The DDS
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The name to store one file under [default: its file name, up to a dot or a hyphen]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    attributes: AttributeArguments,
    /// The libraries in which to look for referenced objects, before the file's own and QGPL
    #[arg(long, value_name = "LIBRARY", value_delimiter = ',')]
    libraries: Vec<String>,
    /// The source's encoding, as a name or a CCSID, when guessing is not wanted
    #[arg(long)]
    encoding: Option<String>,
    #[command(flatten)]
    limit: UsersArgument,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let place = &arguments.place;
    let get = |path: &[&str]| client.get(path).query(place);
    match arguments.action.as_ref().unwrap_or(&PrinterFilesCommand::List) {
        PrinterFilesCommand::List => client.list(&[PRINTER_FILES], place, None, COLUMNS),
        PrinterFilesCommand::Put(options) => put(&client, place, options),
        PrinterFilesCommand::Show { name } => {
            let mut file = get(&[PRINTER_FILES, name]).item()?;
            if client.display == ReplyStyle::Words {
                warn(&file);
                file.0.retain(|(member, _)| member != "diagnostics");
            }
            client.display.details(&file)
        }
        PrinterFilesCommand::Get { name, output } => {
            copy_body(get(&[PRINTER_FILES, name, "source"]).send()?, output.as_deref())
        }
        PrinterFilesCommand::Sample { name } => copy_body(get(&[PRINTER_FILES, name, "sample"]).send()?, None),
        PrinterFilesCommand::Delete { name } => {
            client.delete(&[PRINTER_FILES, name], place, &format!("printer file {name}"))
        }
    }
}

fn put(client: &Client, place: &LibraryArgument, put: &PutArguments) -> Result<(), Failure> {
    if put.name.is_some() && put.files.len() > 1 {
        return Err(Failure::Usage("--name is for one file".to_owned()));
    }
    let attributes = put.attributes.read()?;
    for_each(&put.files, |path: &Path| {
        if is_database_source(path) {
            let path = path.display();
            return Err(Failure::Refused(format!("{path} is a database file; store it with `greenbar resources put`")));
        }
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = put.name.as_deref().or_else(|| file_name.split(['.', '-']).next()).unwrap_or_default();
        let attributes = attributes.select_and_warn(Some(name))?.to_string();
        let options = json!({"attrs": attributes, "libraries": put.libraries, "encoding": put.encoding});
        let request = client.put(&[PRINTER_FILES, name]).query(place).query(&options).query(&put.limit);
        let file = request.stream(input::open_file(path)?).item()?;
        warn(&file);
        let [library, name] = ["library", "name"].map(|member| cell(&file, member));
        client.display.line(&file, &format!("printer file {library}/{name} is stored"))
    })
}
