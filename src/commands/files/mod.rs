//! `greenbar files`.

mod change;
mod content;

use std::io;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::json;

use super::submit::show_receipt;
use crate::client::{Client, ServiceArguments, TableColumn, for_each, given, warn};
use crate::failure::Failure;
use crate::input;

const FILES: &str = "spooled-files";
const NOUN: &str = "spooled file";

const COLUMNS: &[TableColumn] = &[
    ("ID", "id"),
    ("FILE", "name"),
    ("USER", "owner"),
    ("QUEUE", "queue"),
    ("USER DATA", "user_data"),
    ("STATUS", "status"),
    ("PAGES", "pages"),
    ("COPIES", "copies"),
    ("FORM", "form_type"),
    ("PTY", "priority"),
    ("CREATED", "created_at"),
    ("REASON", "reason"),
];
const COUNT_COLUMNS: &[TableColumn] =
    &[("QUEUE", "queue"), ("STATUS", "status"), ("FILES", "files"), ("PAGES", "pages")];
const MATCH_COLUMNS: &[TableColumn] = &[("PAGE", "page"), ("LINE", "line"), ("COLUMN", "column"), ("TEXT", "text")];
const HISTORY_COLUMNS: &[TableColumn] =
    &[("TIME", "at"), ("BY", "user"), ("ACTION", "action"), ("STATUS", "status"), ("DETAIL", "detail")];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<FilesCommand>,
    #[command(flatten)]
    listing: ListArguments,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum FilesCommand {
    /// List spooled files: those of one queue in printing order, and others oldest first (the default)
    List(ListArguments),
    /// Count files by queue and status
    Count(FileFilterArguments),
    /// Show a file's attributes
    Show { id: String },
    /// Write a file's pages as text, PDF or any other format
    Get(content::Arguments),
    /// Find a text in a file, in any letter case
    Search { id: String, text: String },
    /// Show who did what to a file, even once it has gone
    History { id: String },
    /// Keep files from printing. A writer that has one stops, and takes the next
    Hold {
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
    },
    /// Let held files print, or saved files print again
    Release {
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
        /// Start the next copy at this page; `next` is the one after the last that was sent
        #[arg(long, value_name = "PAGE")]
        restart_page: Option<change::Restart>,
    },
    /// Change files' attributes, or move them to another queue or to the front
    Change(change::Arguments),
    /// Delete files, whatever their status
    Delete {
        #[arg(required = true, value_name = "ID")]
        ids: Vec<String>,
    },
    /// Write records to an open file, and show the page, the line and whether overflow was signalled
    Write {
        id: String,
        /// The record stream [default: standard input]
        records: Option<PathBuf>,
        /// A number that rises from call to call, and makes a repeat of this one harmless
        #[arg(long, value_name = "N")]
        sequence: Option<u64>,
    },
    /// Close an open file
    Close {
        id: String,
        /// The number after the last write's. With it, a repeat succeeds even if the file has printed and gone
        #[arg(long, value_name = "N")]
        sequence: Option<u64>,
    },
}

#[derive(Args, Debug, Serialize)]
struct ListArguments {
    #[command(flatten)]
    #[serde(flatten)]
    filter: FileFilterArguments,
    /// printing, created, name, owner, queue, status, user_data, pages or priority. A leading - reverses it
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    sort: Option<String>,
    /// Show only this many
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    #[serde(skip)]
    limit: Option<u32>,
}

#[derive(Args, Debug, Serialize)]
struct FileFilterArguments {
    /// Only the files on this queue
    #[arg(short, long)]
    queue: Option<String>,
    /// Only those that are open, closed, ready, held, deferred, writing, message or saved
    #[arg(long, value_delimiter = ',')]
    status: Vec<String>,
    /// Only this user's
    #[arg(long, value_name = "USER")]
    owner: Option<String>,
    /// Only those of this name. Here, in --user-data and in --form-type, a final * stands for any ending
    #[arg(long)]
    name: Option<String>,
    /// Only those of this job, by its id or its name
    #[arg(long)]
    job: Option<String>,
    /// Only those with this user data
    #[arg(long, value_name = "TEXT")]
    user_data: Option<String>,
    /// Only those for this form
    #[arg(long, value_name = "FORM")]
    form_type: Option<String>,
    /// Only those made on or after this day or time
    #[arg(long, value_name = "TIME")]
    since: Option<String>,
    /// Only those made on or before this day, or before this time
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { action, listing, service } = arguments;
    if action.is_some() && (listing.limit.is_some() || !given(listing).is_empty()) {
        return Err(Failure::Usage("the options that select files go after `list` or `count`".to_owned()));
    }
    let client = service.connect()?;
    let act = |id: &str, action| client.display.status(&client.post(&[FILES, id, action]).item()?, NOUN, "id");
    let Some(action) = action else { return list(&client, listing) };
    match action {
        FilesCommand::List(listing) => list(&client, listing),
        FilesCommand::Count(filter) => {
            let counts = client.get(&[FILES, "counts"]).query(filter).items()?;
            client.display.list(&counts, None, COUNT_COLUMNS)
        }
        FilesCommand::Show { id } => show(&client, id),
        FilesCommand::Get(arguments) => content::run(&client, arguments),
        FilesCommand::Search { id, text } => {
            client.list(&[FILES, id, "search"], &json!({"q": text}), None, MATCH_COLUMNS)
        }
        FilesCommand::History { id } => client.list(&[FILES, id, "history"], &(), None, HISTORY_COLUMNS),
        FilesCommand::Hold { ids } => for_each(ids, |id| act(id, "hold")),
        FilesCommand::Release { ids, restart_page } => for_each(ids, |id| {
            restart_page.iter().try_for_each(|restart| restart.set(&client, id))?;
            act(id, "release")
        }),
        FilesCommand::Change(arguments) => change::run(&client, arguments),
        FilesCommand::Delete { ids } => for_each(ids, |id| client.delete(&[FILES, id], &(), &format!("{NOUN} {id}"))),
        FilesCommand::Write { id, records, sequence } => {
            let request = client.post(&[FILES, id, "writes"]).query(&json!({"sequence": sequence}));
            show_receipt(&client, &request.stream(input::open(records.as_deref())?).item()?)
        }
        FilesCommand::Close { id, sequence } => {
            let request = client.post(&[FILES, id, "close"]).query(&json!({"sequence": sequence}));
            let file = request.stream(io::empty()).item()?;
            warn(&file);
            show_receipt(&client, &file)
        }
    }
}

fn show(client: &Client, id: &str) -> Result<(), Failure> {
    if let Some(file) = client.get(&[FILES, id]).existing()? {
        return client.display.details(&file);
    }
    // A file that has gone still has a history. If there never was such a file, this request fails too.
    client.get(&[FILES, id, "history"]).send()?;
    Err(Failure::Refused(format!("{NOUN} {id} has gone: `greenbar files history {id}` says how")))
}

fn list(client: &Client, listing: &ListArguments) -> Result<(), Failure> {
    let (files, next) = client.fetch_list(&[FILES], listing, listing.limit.map(|limit| limit as usize))?;
    if let Some(queue) = listing.filter.queue.as_deref().filter(|_| files.is_empty()) {
        // A misspelt queue must not pass for an empty one.
        client.get(&["queues", queue]).send()?;
    }
    client.display.list(&files, next.as_deref(), COLUMNS)
}
