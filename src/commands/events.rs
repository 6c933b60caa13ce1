//! `greenbar events`.

use std::io::{BufRead, BufReader};
use std::time::Duration;

use clap::Args;
use serde_json::json;

use crate::client::{Client, ReplyObject, ServiceArguments, cell};
use crate::failure::Failure;
use crate::messages;

const RECONNECT_WAIT: Duration = Duration::from_secs(1);

#[derive(Args, Debug)]
pub struct Arguments {
    /// Begin after the event with this id; 0 is the oldest that is kept [default: now]
    #[arg(long, value_name = "ID")]
    after: Option<String>,
    /// End after this many events [default: never]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    #[command(flatten)]
    service: ServiceArguments,
}

/// Follows the events. When the service goes away it waits, and goes on with none missed.
pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let client = arguments.service.connect()?;
    let request = |after: &Option<String>| client.get(&["events"]).query(&json!({"after": after}));
    let mut after = arguments.after.clone();
    let mut left = arguments.count.unwrap_or(u64::MAX);
    let mut stream = request(&after).send()?;
    loop {
        for line in BufReader::new(stream).lines().map_while(Result::ok) {
            match line.split_once(':') {
                // The greeting's id says where the stream begins. An event counts as seen only once it is whole.
                Some(("id", id)) if after.is_none() => after = Some(id.trim().to_owned()),
                Some(("data", data)) => {
                    let Ok(event) = serde_json::from_str(data) else { break };
                    show(&client, &event)?;
                    after = Some(cell(&event, "id"));
                    left -= 1;
                    if left == 0 {
                        return Ok(());
                    }
                }
                _ => {}
            }
        }
        messages::warning("the service has gone away; waiting for it");
        stream = loop {
            std::thread::sleep(RECONNECT_WAIT);
            match request(&after).exchange() {
                Ok(reply) if reply.status().is_success() => break reply,
                // Sending again turns the refusal into a failure with its reason, most likely an expired token.
                Ok(reply) if reply.status().is_client_error() => break request(&after).send()?,
                _ => {}
            }
        };
    }
}

fn show(client: &Client, event: &ReplyObject) -> Result<(), Failure> {
    let members = ["at", "topic", "spooled_file", "name", "action", "user", "detail"];
    let [at, topic, id, name, action, user, detail] = members.map(|member| cell(event, member));
    let thing = if id.is_empty() { name } else { format!("{id} ({name})") };
    let detail = if detail.is_empty() { detail } else { format!(": {detail}") };
    let [topic, action] = [topic, action].map(|word| word.replace('_', " "));
    client.display.line(event, &format!("{at}  {user}  {topic} {thing} {action}{detail}"))
}
