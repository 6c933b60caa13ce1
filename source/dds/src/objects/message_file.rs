//! Message files, for MSGCON: ADDMSGD commands, or the listing that DSPMSGD prints.

use std::collections::HashMap;

use crate::cl;
use crate::library::ObjectName;
use crate::syntax::Term;

/// The first-level text of each message, by its identifier and without trailing blanks.
pub(super) fn parse(text: &str, file: &str) -> HashMap<String, String> {
    let added = from_commands(text, file);
    let mut messages = if added.is_empty() { from_listing(text) } else { added };
    messages.values_mut().for_each(|text| text.truncate(text.trim_end().len()));
    messages
}

/// Reads ADDMSGD and CHGMSGD commands. One member may fill several message files; where two have the same message,
/// that of `file` wins.
fn from_commands(text: &str, file: &str) -> HashMap<String, String> {
    let message = |command: &cl::ClCommand| {
        let text = command.value("MSG", Some(2)).filter(|text| text.word() != Some("*SAME"))?.characters()?;
        Some((command.value("MSGID", Some(0))?.characters()?.to_ascii_uppercase(), text.to_owned()))
    };
    let mut named = HashMap::new();
    let mut others = HashMap::new();
    for command in cl::commands(text).filter(|command| matches!(command.name.as_deref(), Some("ADDMSGD" | "CHGMSGD"))) {
        let target = command.value("MSGF", Some(1)).and_then(Term::word);
        let is_named = target.is_some_and(|name| ObjectName::parse(name).name == file);
        let messages = if is_named { &mut named } else { &mut others };
        messages.extend(message(&command));
    }
    others.extend(named);
    others
}

/// Reads what DSPMSGD prints, in either of its forms.
fn from_listing(text: &str) -> HashMap<String, String> {
    let mut messages: HashMap<String, String> = HashMap::new();
    let mut current = "";
    // The column in which the current message's text started, while it may go on.
    let mut text_column = None;
    for line in text.lines() {
        let indent = line.len() - line.trim_start().len();
        let started = match (row(line), labelled(line)) {
            (Some((id, text)), _) => {
                current = id;
                Some(text)
            }
            (_, Some(("Message ID", value))) => {
                current = value.split_whitespace().next().unwrap_or_default();
                None
            }
            (_, Some(("Message" | "Message text", value))) => Some(value),
            // A line that starts under the text of the one before goes on with that text.
            _ if text_column.is_some_and(|column: usize| indent.abs_diff(column) <= 2) && indent < line.len() => {
                messages.entry(current.to_owned()).or_default().extend([" ", line.trim()]);
                continue;
            }
            _ => None,
        };
        text_column = started.map(|text| line.trim_end().len() - text.len());
        messages.extend(started.map(|text| (current.to_owned(), text.to_owned())));
    }
    messages
}

/// A row of DETAIL(*BASIC): the identifier, the severity and the text.
fn row(line: &str) -> Option<(&str, &str)> {
    let (id, rest) = line.trim().split_once(' ')?;
    let (severity, text) = rest.trim_start().split_once(' ').unwrap_or((rest.trim_start(), ""));
    (is_identifier(id) && severity.parse::<u8>().is_ok()).then(|| (id, text.trim_start()))
}

/// A line of DETAIL(*FULL), such as `Message ID . . . :   ORD0001`.
fn labelled(line: &str) -> Option<(&str, &str)> {
    let (label, value) = line.split_once(". :")?;
    Some((label.trim_matches([' ', '.']), value.trim()))
}

fn is_identifier(text: &str) -> bool {
    text.chars().count() == 7 && text.chars().skip(3).all(|digit| digit.is_ascii_hexdigit())
}
