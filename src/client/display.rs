//! Replies on standard output: tables and sentences for people, or JSON for scripts.

use std::io::{self, BufWriter, Write};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde::Serialize;
use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use super::ReplyObject;
use crate::failure::Failure;

/// A table's heading, and the member that goes under it.
pub type TableColumn = (&'static str, &'static str);

/// Whether replies are shown in words, for people, or as JSON, for scripts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReplyStyle {
    Words,
    Json,
}

#[derive(Serialize)]
struct JsonList<'a> {
    items: &'a [ReplyObject],
    next: Option<&'a str>,
}

impl ReplyStyle {
    /// Shows a thing by one line about it.
    pub fn line(self, item: &ReplyObject, words: &str) -> Result<(), Failure> {
        if self == Self::Json { json(item) } else { self.done(words) }
    }

    /// Says that something was done which leaves nothing to show.
    pub fn done(self, words: &str) -> Result<(), Failure> {
        if self == Self::Words {
            writeln!(io::stdout(), "{}", safe_for_terminal(words))?;
        }
        Ok(())
    }

    /// Shows where a file, writer or job stands, and why. `noun` and its member `key` name it.
    pub fn status(self, item: &ReplyObject, noun: &str, key: &str) -> Result<(), Failure> {
        let reason = Some(cell(item, "reason")).filter(|reason| !reason.is_empty());
        let reason = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
        self.line(item, &format!("{noun} {}: {}{reason}", cell(item, key), cell(item, "status")))
    }

    /// Shows each member of a thing that has a value.
    pub fn details(self, item: &ReplyObject) -> Result<(), Failure> {
        if self == Self::Json {
            return json(item);
        }
        let rows = item.0.iter().map(|(name, _)| vec![safe_for_terminal(&name.replace('_', " ")), cell(item, name)]);
        table(&rows.filter(|row| !row[1].is_empty()).collect::<Vec<_>>(), &[false; 2])
    }

    /// Shows things in a table. `next` is the cursor of those that were not asked for.
    pub fn list(self, items: &[ReplyObject], next: Option<&str>, columns: &[TableColumn]) -> Result<(), Failure> {
        if self == Self::Json {
            return json(&JsonList { items, next });
        }
        let is_number = |&(_, member): &TableColumn| items.first().is_some_and(|item| item[member].is_number());
        let headings = columns.iter().map(|(heading, _)| (*heading).to_owned()).collect();
        let rows = items.iter().map(|item| columns.iter().map(|(_, member)| cell(item, member)).collect());
        table(
            &[headings].into_iter().chain(rows).collect::<Vec<_>>(),
            &columns.iter().map(is_number).collect::<Vec<_>>(),
        )
    }
}

/// A member as people read it. A time is on the local clock.
pub fn cell(item: &ReplyObject, member: &str) -> String {
    let is_time = member == "at" || member.ends_with("_at");
    match item[member].as_str().filter(|_| is_time).and_then(|text| text.parse::<Timestamp>().ok()) {
        Some(time) => TimeZone::system().to_datetime(time).strftime("%Y-%m-%d %H:%M:%S").to_string(),
        None => safe_for_terminal(&words(&item[member])),
    }
}

fn words(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::Bool(flag) => if *flag { "yes" } else { "no" }.to_owned(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => text.clone(),
        Value::Array(list) => list.iter().map(words).collect::<Vec<_>>().join(", "),
        Value::Object(members) => {
            members.iter().map(|(name, value)| format!("{name}={}", words(value))).collect::<Vec<_>>().join(" ")
        }
    }
}

/// Replaces control characters, so that another user's text can neither command the terminal nor start a new row.
fn safe_for_terminal(text: &str) -> String {
    text.replace(['\n', '\t'], " ").replace(char::is_control, "\u{FFFD}")
}

fn json(value: &impl Serialize) -> Result<(), Failure> {
    let mut output = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut output, value).map_err(io::Error::from)?;
    writeln!(output)?;
    Ok(output.flush()?)
}

fn table(rows: &[Vec<String>], is_right_aligned: &[bool]) -> Result<(), Failure> {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or_default();
    let widths: Vec<usize> = (0..is_right_aligned.len()).map(width).collect();
    let mut output = BufWriter::new(io::stdout().lock());
    for row in rows {
        let mut line = String::new();
        for ((text, width), is_right_aligned) in row.iter().zip(&widths).zip(is_right_aligned) {
            let padding = " ".repeat(width - text.width());
            line.extend(if *is_right_aligned { [&padding, text, "  "] } else { [text, &padding, "  "] });
        }
        writeln!(output, "{}", line.trim_end())?;
    }
    Ok(output.flush()?)
}
