//! `greenbar resources`.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};
use serde::Serialize;

use crate::client::{ServiceArguments, TableColumn, cell, copy_body, for_each, warn};
use crate::failure::Failure;
use crate::input;

const RESOURCES: &str = "resources";

const COLUMNS: &[TableColumn] = &[
    ("LIBRARY", "library"),
    ("RESOURCE", "name"),
    ("BYTES", "bytes"),
    ("USERS", "users"),
    ("STORED BY", "changed_by"),
    ("STORED", "changed_at"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<ResourcesCommand>,
    #[command(flatten)]
    place: LibraryArgument,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum ResourcesCommand {
    /// List resources (the default)
    List,
    /// Store physical files, message files, edit descriptions, pictures, fonts or report plans, by their file names
    Put {
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        limit: UsersArgument,
    },
    /// Write a resource as it was stored
    Get {
        name: String,
        /// The file to write [default: standard output]
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
    },
    /// Delete a resource. Spooled files keep the pictures and fonts that they were made with
    Delete { name: String },
}

#[derive(Args, Debug, Serialize)]
pub(super) struct LibraryArgument {
    /// The library [default: all of them for a list, and otherwise QGPL]
    #[arg(long, global = true)]
    library: Option<String>,
}

#[derive(Args, Debug, Serialize)]
pub(super) struct UsersArgument {
    /// The only users who may use it, or *ALL [default: as it was, or else everyone]
    #[arg(long, value_name = "USER", value_delimiter = ',')]
    users: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let place = &arguments.place;
    match arguments.action.as_ref().unwrap_or(&ResourcesCommand::List) {
        ResourcesCommand::List => client.list(&[RESOURCES], place, None, COLUMNS),
        ResourcesCommand::Put { files, limit } => for_each(files, |path: &Path| {
            let file = input::open_file(path)?;
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let resource = client.put(&[RESOURCES, &name]).query(place).query(limit).stream(file).item()?;
            warn(&resource);
            let [library, name] = ["library", "name"].map(|member| cell(&resource, member));
            client.display.line(&resource, &format!("resource {library}/{name} is stored"))
        }),
        ResourcesCommand::Get { name, output } => {
            copy_body(client.get(&[RESOURCES, name]).query(place).send()?, output.as_deref())
        }
        ResourcesCommand::Delete { name } => client.delete(&[RESOURCES, name], place, &format!("resource {name}")),
    }
}
