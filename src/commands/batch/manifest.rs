//! A batch's manifest. Its keys are the commands' own options, so each entry becomes a command line.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use clap::CommandFactory;
use toml::{Table, Value};

use super::Task;
use crate::failure::Failure;
use crate::input;

const MANIFEST_BYTES: usize = 16 << 20;
const DEFAULTS: &str = "defaults";
/// Each command, and the keys that are its arguments without a name.
const COMMANDS: [(&str, &[&str]); 3] =
    [("report", &["file", "data"]), ("print", &["file", "records"]), ("convert", &["input"])];
/// The options whose values are paths, which start at the manifest's folder.
const PATHS: [&str; 5] = ["output", "plan", "layout", "view", "lib"];

/// One run.
pub struct Entry {
    /// Its place among the entries, from 0.
    pub place: usize,
    /// What messages call it.
    pub name: String,
    pub output: PathBuf,
    /// Its command line, or what is wrong with it. That fails this entry alone.
    pub arguments: Result<Vec<OsString>, String>,
}

/// Reads every entry. A manifest in which two write the same file is refused whole.
pub fn read(path: &Path) -> Result<Vec<Entry>, Failure> {
    let refuse = |cause: String| Failure::Refused(format!("{}: {cause}", path.display()));
    let bytes = input::read_up_to(path, MANIFEST_BYTES)?;
    if bytes.len() > MANIFEST_BYTES {
        return Err(refuse(format!("it is past the limit of {} MiB", MANIFEST_BYTES >> 20)));
    }
    let mut manifest: Table = greenbar_report::read_toml(&bytes).map_err(refuse)?;
    let defaults = match manifest.remove(DEFAULTS) {
        None => Table::new(),
        Some(Value::Table(defaults)) => normalised(defaults),
        Some(_) => return Err(refuse(format!("write [{DEFAULTS}] in single brackets"))),
    };
    let reader = Reader { folder: path.parent().unwrap_or(Path::new("")), definitions: Task::command(), defaults };
    if let Some(key) = reader.defaults.keys().find(|key| !COMMANDS.iter().any(|command| reader.takes(*command, key))) {
        return Err(refuse(format!("[{DEFAULTS}] has {key}, which is no option of report, print or convert")));
    }
    let mut entries = Vec::new();
    for command in COMMANDS {
        let tables = manifest.remove(command.0).map_or(Ok(Vec::new()), Value::try_into::<Vec<Table>>);
        let tables = tables.map_err(|_| refuse(format!("write each [[{}]] in double brackets", command.0)))?;
        for (number, table) in (1..).zip(tables) {
            entries.push(reader.entry(command, number, normalised(table), entries.len()));
        }
    }
    if let Some(key) = manifest.keys().next() {
        return Err(refuse(format!("{key} is not one of [[report]], [[print]], [[convert]] and [{DEFAULTS}]")));
    } else if entries.is_empty() {
        return Err(refuse("it has no [[report]], [[print]] or [[convert]]".to_owned()));
    }
    check_outputs(&entries).map_err(refuse).map(|()| entries)
}

/// Keys may have underscores for an option's hyphens.
fn normalised(table: Table) -> Table {
    table.into_iter().map(|(key, value)| (key.replace('_', "-"), value)).collect()
}

fn check_outputs(entries: &[Entry]) -> Result<(), String> {
    let mut writers = HashMap::new();
    for entry in entries.iter().filter(|entry| entry.arguments.is_ok()) {
        let mut place = PathBuf::new();
        for part in std::path::absolute(&entry.output).map_err(|error| error.to_string())?.components() {
            if part == Component::ParentDir { _ = place.pop() } else { place.push(part) }
        }
        if let Some(earlier) = writers.insert(place, &entry.name) {
            return Err(format!("{earlier} and {} both write {}", entry.name, entry.output.display()));
        }
    }
    Ok(())
}

type Command = (&'static str, &'static [&'static str]);

struct Reader<'a> {
    folder: &'a Path,
    definitions: clap::Command,
    defaults: Table,
}

impl Reader<'_> {
    fn takes(&self, (name, unnamed): Command, key: &str) -> bool {
        let options = self.definitions.find_subcommand(name).into_iter().flat_map(clap::Command::get_arguments);
        unnamed.contains(&key) || options.filter_map(clap::Arg::get_long).any(|long| long == key && long != "init")
    }

    fn entry(&self, command: Command, number: usize, mut table: Table, place: usize) -> Entry {
        for (key, value) in self.defaults.iter().filter(|(key, _)| self.takes(command, key)) {
            match table.get_mut(key) {
                // Attributes lie over one another, and folders are searched in turn: the entry's own count most.
                Some(own) if key == "attrs" => *own = Value::Array([items(value), items(own)].concat()),
                Some(own) if key == "lib" => *own = Value::Array([items(own), items(value)].concat()),
                Some(_) => {}
                None => _ = table.insert(key.clone(), value.clone()),
            }
        }
        let own_name = table.remove("name");
        let output = table.get("output").and_then(Value::as_str).unwrap_or_default();
        let name = own_name.as_ref().and_then(Value::as_str).unwrap_or(output);
        Entry {
            place,
            name: format!(
                "{} {number}{}",
                command.0,
                if name.is_empty() { String::new() } else { format!(" ({name})") }
            ),
            output: self.path(output),
            arguments: self.arguments(command, &table),
        }
    }

    fn path(&self, text: &str) -> PathBuf {
        Path::new(".").join(self.folder).join(text)
    }

    fn arguments(&self, command: Command, table: &Table) -> Result<Vec<OsString>, String> {
        let (name, unnamed) = command;
        if table.contains_key("init") {
            return Err("init writes a plan and no report, so it has no place in a batch".to_owned());
        }
        let mut arguments = vec![OsString::from(name)];
        for (key, value) in table.iter().filter(|(key, _)| !unnamed.contains(&key.as_str())) {
            for item in items(value) {
                arguments.extend(self.option(key, &item)?);
            }
        }
        let is_listing = name == "report" && (table.contains_key("layout") || table.contains_key("view"));
        let needed = unnamed.iter().skip(usize::from(is_listing)).chain(&["output"]);
        if let Some(key) =
            needed.into_iter().find(|key| table.get(**key).and_then(Value::as_str).is_none_or(str::is_empty))
        {
            let keys: Vec<&str> = table.keys().map(String::as_str).collect();
            return Err(format!("it needs {key}, a path in quotes; it has {}", keys.join(", ")));
        }
        let paths = unnamed.iter().filter_map(|key| table.get(*key)?.as_str());
        arguments.extend(paths.map(|path| self.path(path).into()));
        Ok(arguments)
    }

    fn option(&self, key: &str, value: &Value) -> Result<Option<OsString>, String> {
        let mut option = OsString::from(format!("--{key}="));
        match value {
            Value::Boolean(is_on) => return Ok(is_on.then(|| format!("--{key}").into())),
            Value::String(path) if PATHS.contains(&key) => option.push(self.path(path)),
            Value::String(text) => match text.strip_prefix('@').filter(|_| key == "attrs") {
                Some(path) => option.extend([OsString::from("@"), self.path(path).into()]),
                None => option.push(text),
            },
            Value::Datetime(moment) => option.push(moment.to_string()),
            Value::Integer(_) | Value::Float(_) => option.push(value.to_string()),
            Value::Array(_) | Value::Table(_) => return Err(format!("{key} takes a value or a list of values")),
        }
        Ok(Some(option))
    }
}

/// The values of a list, or a value alone.
fn items(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_else(|| vec![value.clone()])
}
