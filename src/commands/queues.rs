//! `greenbar queues`.

use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::client::{Client, ReplyStyle, ServiceArguments, TableColumn, cell, given};
use crate::failure::Failure;

const QUEUES: &str = "queues";

const COLUMNS: &[TableColumn] = &[
    ("QUEUE", "name"),
    ("HELD", "held"),
    ("FILES", "files"),
    ("SEQUENCE", "sequence"),
    ("DISPLAY DATA", "display_data"),
    ("OPERATORS", "operator_control"),
    ("USERS", "users"),
    ("DESCRIPTION", "description"),
];

#[derive(Args, Debug)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<QueuesCommand>,
    #[command(flatten)]
    service: ServiceArguments,
}

#[derive(Debug, Subcommand)]
enum QueuesCommand {
    /// List output queues, each with the number of its files that you may see (the default)
    List,
    /// Show a queue's definition
    Show { name: String },
    /// Make a queue
    Create(QueueArguments),
    /// Change those of a queue's settings that are given
    Change(QueueArguments),
    /// Keep writers from taking more files. The queue still takes them
    Hold { name: String },
    /// Let writers take files again
    Release { name: String },
    /// Delete a queue's files, but for those that are open or printing
    Clear { name: String },
    /// Delete a queue that has no files and no writers
    Delete { name: String },
}

#[derive(Args, Debug, Serialize)]
struct QueueArguments {
    #[serde(skip)]
    name: String,
    /// What the queue is for
    #[arg(long, value_name = "TEXT")]
    description: Option<String>,
    /// The order within a priority: fifo, by when each file became ready, or jobnbr, by when its job began
    #[arg(long, value_name = "ORDER")]
    sequence: Option<String>,
    /// Who reads other people's files: no, whoever controls the queue; yes, whoever may use it; owner, administrators
    #[arg(long, value_name = "no|yes|owner")]
    display_data: Option<String>,
    /// Whether operators control the queue
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    operator_control: Option<bool>,
    /// A user who controls the queue, whatever their role
    #[arg(long, value_name = "USER")]
    owner: Option<String>,
    /// The only users who may use the queue, besides those who control it
    #[arg(long, value_name = "USER", value_delimiter = ',')]
    users: Vec<String>,
    /// Separator pages before each job's output, 0 to 9
    #[arg(long, value_name = "N")]
    job_separators: Option<u8>,
    /// Defer larger files in a period, such as 40@08:00-17:30. Up to five
    #[arg(long, value_name = "PAGES@FROM-TO", value_delimiter = ',', value_parser = page_limit)]
    max_pages: Vec<Value>,
    /// Whether senders' own printer commands (PCL files, SCS transparency) may reach a printer
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    allow_raw: Option<bool>,
    /// Give settings, such as users or max-pages, their defaults again
    #[arg(long, value_name = "SETTING", value_delimiter = ',')]
    #[serde(skip)]
    unset: Vec<String>,
}

fn page_limit(text: &str) -> Result<Value, &'static str> {
    let limit =
        text.split_once('@').and_then(|(pages, period)| Some((pages.parse::<u64>().ok()?, period.split_once('-')?)));
    let (pages, (from, to)) = limit.ok_or("write it like 40@08:00-17:30")?;
    Ok(json!({"pages": pages, "from": from, "to": to}))
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let act = |name: &str, action, done: &str| {
        let queue = client.post(&[QUEUES, name, action]).item()?;
        client.display.line(&queue, &format!("queue {} is {done}", cell(&queue, "name")))
    };
    match arguments.action.as_ref().unwrap_or(&QueuesCommand::List) {
        QueuesCommand::List => list(&client),
        QueuesCommand::Show { name } => client.display.details(&client.get(&[QUEUES, name]).item()?),
        QueuesCommand::Create(definition) => match client.get(&[QUEUES, &definition.name]).existing()? {
            None => put(&client, definition, given(definition), "created"),
            Some(queue) => {
                Err(Failure::Refused(format!("queue {} exists; use `greenbar queues change`", cell(&queue, "name"))))
            }
        },
        QueuesCommand::Change(definition) => {
            let queue = client.get(&[QUEUES, &definition.name]).item()?;
            let settings = queue.changed(&["name", "held", "created_at"], &definition.unset, given(definition))?;
            put(&client, definition, settings, "changed")
        }
        QueuesCommand::Hold { name } => act(name, "hold", "held"),
        QueuesCommand::Release { name } => act(name, "release", "released"),
        QueuesCommand::Clear { name } => {
            let cleared = client.post(&[QUEUES, name, "clear"]).item()?;
            client.display.line(&cleared, &format!("queue {name} is cleared; files deleted: {}", cleared["deleted"]))
        }
        QueuesCommand::Delete { name } => client.delete(&[QUEUES, name], &(), &format!("queue {name}")),
    }
}

fn list(client: &Client) -> Result<(), Failure> {
    let (mut queues, _) = client.fetch_list(&[QUEUES], &(), None)?;
    if client.display == ReplyStyle::Words {
        let counts = client.get(&["spooled-files", "counts"]).items()?;
        for queue in &mut queues {
            let own = counts.iter().filter(|count| count["queue"] == queue["name"]);
            let files: u64 = own.filter_map(|count| count["files"].as_u64()).sum();
            queue.0.push(("files".to_owned(), files.into()));
        }
    }
    client.display.list(&queues, None, COLUMNS)
}

fn put(client: &Client, definition: &QueueArguments, settings: Map<String, Value>, done: &str) -> Result<(), Failure> {
    let queue = client.put(&[QUEUES, &definition.name]).json(&settings).item()?;
    client.display.line(&queue, &format!("queue {} is {done}", cell(&queue, "name")))
}
