//! `greenbar writers`.

mod definition;

use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::{Value, json};

use self::definition::WriterArguments;
use crate::client::{Client, ReplyObject, ServiceArguments, TableColumn, given};
use crate::failure::Failure;

const WRITERS: &str = "writers";

/// The members of a writer that are not its definition.
const STATE: &[&str] = &["name", "status", "reason", "loaded_form", "spooled_file", "node", "created_at"];

const COLUMNS: &[TableColumn] = &[
    ("WRITER", "name"),
    ("QUEUE", "queue"),
    ("STATUS", "status"),
    ("FILE", "spooled_file"),
    ("FORM", "loaded_form"),
    ("TO", "to"),
    ("DESTINATION", "destination"),
    ("REASON", "reason"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<WritersCommand>,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum WritersCommand {
    /// List the writers of the queues that you control, with any question that one asks (the default)
    List,
    /// Show a writer's status and definition
    Show { name: String },
    /// Define a writer anew, from --queue, --destination and so on, and start it; with its name alone, start it again
    Start(WriterArguments),
    /// Change those of a started writer's settings that are given, after its current file
    Change {
        #[command(flatten)]
        definition: WriterArguments,
        /// Give settings, such as paper or split-by, their defaults again
        #[arg(long, value_name = "SETTING", value_delimiter = ',')]
        unset: Vec<String>,
    },
    /// Hold a writer, which keeps its file and its place in it
    Hold {
        name: String,
        /// immed, at once; pageend, at the end of a page; or cntrld, at the end of the copy
        #[arg(long, default_value = "immed")]
        when: String,
    },
    /// Release a held writer, or have one that is retrying try now
    Release(ReleaseArguments),
    /// End a writer, and keep its definition. Its file stays on the queue
    End {
        name: String,
        /// immed, at once; pageend, at the end of a page; or cntrld, at the end of the copy
        #[arg(long, default_value = "cntrld")]
        when: String,
    },
    /// Answer a writer that asks for another form
    Reply {
        name: String,
        /// G, the form is loaded; I, print on the one that is; H, hold the file; R, search the queue; C, end the writer
        reply: String,
    },
    /// End a writer at once, and forget it
    Delete { name: String },
}

#[derive(Args, Debug, Serialize)]
struct ReleaseArguments {
    #[serde(skip)]
    name: String,
    /// current, where it stopped (the default); begin, the start of the copy; or bypass, the next file
    #[arg(long, value_name = "PLACE", group = "place")]
    from: Option<String>,
    /// Go on from this page
    #[arg(long, value_name = "N", group = "place")]
    page: Option<u64>,
    /// Go on this many pages further; earlier, if negative
    #[arg(long, value_name = "N", group = "place", allow_negative_numbers = true)]
    skip: Option<i64>,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let act = |name: &str, action, body: Value| client.post(&[WRITERS, name, action]).json(&body).item();
    let writer = match arguments.action.as_ref().unwrap_or(&WritersCommand::List) {
        WritersCommand::List => return client.list(&[WRITERS], &(), None, COLUMNS),
        WritersCommand::Show { name } => return client.display.details(&client.get(&[WRITERS, name]).item()?),
        WritersCommand::Delete { name } => return client.delete(&[WRITERS, name], &(), &format!("writer {name}")),
        WritersCommand::Start(definition) => start(&client, definition),
        WritersCommand::Change { definition, unset } => change(&client, definition, unset),
        WritersCommand::Hold { name, when } => act(name, "hold", json!({"when": when})),
        WritersCommand::Release(resume) => act(&resume.name, "release", given(resume).into()),
        WritersCommand::End { name, when } => act(name, "end", json!({"when": when})),
        WritersCommand::Reply { name, reply } => act(name, "reply", json!({"reply": reply})),
    };
    client.display.status(&writer?, "writer", "name")
}

fn start(client: &Client, definition: &WriterArguments) -> Result<ReplyObject, Failure> {
    let settings = definition.settings()?;
    if settings.is_empty() {
        return client.post(&[WRITERS, &definition.name, "start"]).item();
    }
    if !settings.contains_key("queue") || !settings.contains_key("destination") {
        return Err(Failure::Usage("a writer's definition needs --queue and --destination".to_owned()));
    }
    client.put(&[WRITERS, &definition.name]).json(&settings).item()
}

fn change(client: &Client, definition: &WriterArguments, unset: &[String]) -> Result<ReplyObject, Failure> {
    let name = &definition.name;
    let writer = client.get(&[WRITERS, name]).item()?;
    // Storing a definition starts the writer, which nobody expects of a change.
    if writer["status"] == "ended" {
        return Err(Failure::Refused(format!("writer {name} has ended; give `greenbar writers start` its definition")));
    }
    client.put(&[WRITERS, name]).json(&writer.changed(STATE, unset, definition.settings()?)?).item()
}
