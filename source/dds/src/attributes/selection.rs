//! Choosing, among the commands of a CL member, those that are for one printer file.

use std::collections::BTreeSet;

use greenbar_message::{Code, Message};

use crate::cl::ClCommand;
use crate::library::ObjectName;
use crate::phrases::shortened;
use crate::syntax::Term;

/// IBM's printer file for plain output, which stands in for output that has no name.
const PLAIN_FILE: &str = "QSYSPRT";

/// How many other files a warning names.
const MOST_NAMED: usize = 5;

/// The printer files that one command is about.
#[derive(Default)]
pub(super) struct CommandSubject {
    command: Option<String>,
    /// FILE, without its library. A command that names none, or that has `*PRTF` or `*ALL`, is for every file.
    file: Option<String>,
    /// The file that an override leads to, or the member that a file is created from.
    other_name: Option<String>,
}

impl CommandSubject {
    pub fn of(command: &ClCommand) -> Self {
        let name = |keyword: &str, position: Option<usize>| {
            let value = command.value(keyword, position)?;
            let text = value.list().and_then(<[Term]>::first).unwrap_or(value).characters()?;
            // A special value, and a CL variable whose value cannot be known, rule out no file.
            Some(ObjectName::parse(text).name.to_ascii_uppercase()).filter(|name| !name.starts_with(['*', '&']))
        };
        let other_name = match command.name.as_deref() {
            Some("CRTPRTF") => name("SRCMBR", Some(2)),
            Some("OVRPRTF") => name("TOFILE", Some(1)),
            Some("CHGPRTF") | None => None,
            Some(_) => return Self::default(),
        };
        Self { command: command.name.clone(), file: name("FILE", Some(0)), other_name }
    }

    /// Whether FILE is this name, or a generic name such as `PAY*` that covers it.
    fn is_about(&self, name: &str) -> bool {
        self.file
            .as_deref()
            .is_some_and(|file| file.strip_suffix('*').map_or(file == name, |start| name.starts_with(start)))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.file.iter().chain(&self.other_name).map(String::as_str)
    }
}

/// Which commands apply to a printer file.
pub(super) struct CommandSelection {
    /// One for each command.
    pub applies: Vec<bool>,
    pub warning: Option<Message>,
}

impl CommandSelection {
    pub fn new(subjects: &[CommandSubject], file: Option<&str>) -> Self {
        let name = file.unwrap_or(PLAIN_FILE).to_ascii_uppercase();
        let leads_here =
            |subject: &&CommandSubject| subject.other_name.as_ref() == Some(&name) && !subject.is_about(&name);
        // TOFILE and SRCMBR count only if no command has the name as its FILE, and only one file leads to it.
        let is_named = subjects.iter().any(|subject| subject.is_about(&name));
        let takes_others = !is_named && files(subjects.iter().filter(leads_here)).len() == 1;
        let is_own = |subject: &CommandSubject| subject.is_about(&name) || (takes_others && leads_here(&subject));
        let applies: Vec<bool> = subjects.iter().map(|subject| subject.file.is_none() || is_own(subject)).collect();
        if !takes_others && subjects.iter().any(|subject| subject.file.is_some() && leads_here(&subject)) {
            let others = listed(files(subjects.iter().filter(leads_here)));
            let words = format!("the commands for {others} lead to {name}, but are not its own and do not apply");
            return Self { applies, warning: Some(Message::new(Code::NoEffect, words)) };
        }
        if subjects.iter().any(is_own) || !applies.contains(&false) {
            return Self { applies, warning: None };
        }

        // A source is often exported under another name than its file had, so commands for one other file do apply.
        if let Some(other) = only_file(subjects) {
            let words =
                format!("the commands are for {}, and not for {name}; they apply all the same", shortened(other));
            return Self {
                applies: vec![true; subjects.len()],
                warning: file.map(|_| Message::new(Code::Guessed, words)),
            };
        }
        let words = format!("no command names {name}, and those for {} do not apply", listed(files(subjects)));
        Self { applies, warning: Some(Message::new(Code::NoEffect, words)) }
    }
}

/// The one file that all the commands name. Parameters that stand alone, and PGM, do not count as commands.
fn only_file(subjects: &[CommandSubject]) -> Option<&str> {
    let commands = || subjects.iter().filter(|subject| subject.command.is_some() || subject.file.is_some());
    let is_in_all = |name: &&str| commands().all(|subject| subject.names().any(|own| own == *name));
    // Overrides of several files are not all for one file just because they lead to it.
    let has_one_way_in = |name: &&str| files(commands().filter(|subject| !subject.is_about(name))).len() <= 1;
    commands().next()?.names().filter(is_in_all).find(has_one_way_in)
}

/// The different names that the commands have as their FILE, in order.
fn files<'a>(subjects: impl IntoIterator<Item = &'a CommandSubject>) -> BTreeSet<&'a str> {
    subjects.into_iter().filter_map(|subject| subject.file.as_deref()).collect()
}

fn listed(files: BTreeSet<&str>) -> String {
    let rest = if files.len() > MOST_NAMED { " and others" } else { "" };
    let names: Vec<String> = files.into_iter().take(MOST_NAMED).map(shortened).collect();
    names.join(", ") + rest
}
