//! Writers, from the outside: what reaches the destination, and what operators are told.

mod failures;
mod forms;
mod mail;
mod printing;
mod safety;
mod servers;
mod splitting;
mod stopping;

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::harness::{Client, wait_for};
use crate::peers::printer::Printer;

/// Defines a writer, on QPRINT unless the settings name a queue.
#[track_caller]
pub fn define(client: &Client, name: &str, mut settings: Value) {
    settings.as_object_mut().unwrap().entry("queue").or_insert("QPRINT".into());
    client.put(&format!("/writers/{name}")).json(settings).send().expect(201);
}

/// Defines the writer W, which sends text to the printer, with any other settings.
#[track_caller]
pub fn attach(client: &Client, printer: &Printer, mut settings: Value) {
    settings["destination"] = json!(printer.destination());
    settings["to"] = json!("text");
    define(client, "W", settings);
}

/// Tells the writer W to do something.
#[track_caller]
pub fn tell(client: &Client, action: &str, body: Value) {
    client.post(&format!("/writers/W/{action}")).json(body).send().expect(200);
}

/// The writer W, once it has this status.
#[track_caller]
pub fn writer_once(client: &Client, status: &str) -> Value {
    wait_for(&format!("the writer to be {status}"), || {
        Some(client.get("/writers/W").send().expect(200).json()).filter(|writer| writer["status"] == status)
    })
}

/// A file's reason, once it is held.
#[track_caller]
pub fn reason_once_held(client: &Client, id: &str) -> String {
    client.wait_for_status(id, "held");
    client.file(id)["reason"].as_str().unwrap().to_owned()
}

#[track_caller]
pub fn release(client: &Client, id: &str) {
    client.post(&format!("/spooled-files/{id}/release")).send().expect(200);
}

/// Spools ten pages, each about as large as all that a connection holds, so that a printer which stops reading stops
/// its writer. Page 1 has the item `#1`, and so on.
#[track_caller]
pub fn submit_bulky(client: &Client, attributes: &str) -> String {
    let filler = format!("{}\n", "x".repeat(370)).repeat(250);
    let text: String = (1..=10).map(|page| format!("#{page}\n{filler}\x0C")).collect();
    let request = client.post("/spooled-files?from=text").query("attrs", &format!("PAGESIZE(255 378) {attributes}"));
    request.body(text).send().expect(201).id()
}

/// The words that begin with `#`, without it.
pub fn items(text: &str) -> Vec<&str> {
    text.split_whitespace().filter_map(|word| word.strip_prefix('#')).collect()
}

/// The numbers of the pages that a part of [`submit_bulky`]'s file has begun.
pub fn page_numbers(text: &str) -> Vec<u64> {
    items(text).iter().map(|item| item.parse().unwrap()).collect()
}

/// The visible files in a folder, by name, with their text.
pub fn documents(folder: &Path) -> Vec<(String, String)> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap());
    let mut names: Vec<String> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.retain(|name| !name.starts_with('.'));
    names.sort();
    let read = |name: &str| String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap()).into_owned();
    names.iter().map(|name| (name.clone(), read(name))).collect()
}
