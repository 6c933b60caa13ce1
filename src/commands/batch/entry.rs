//! One entry of a manifest. Its keys are the options of a run, and the arguments of the command that it is named for.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use greenbar_message::OptionName;
use greenbar_run::{OptionShape, RunOption, Spelling, Task, TypedOptions, nearest_name};
use toml::{Table, Value};

use crate::arguments::{ForConvert, ForPrint, ForReport, Offer, SourceArguments};
use crate::local_run::LocalRun;

/// A command that an entry can stand for.
pub struct EntryKind {
    /// What stands between the entry's double brackets.
    pub name: &'static str,
    task: Task,
    /// The key of the input's path.
    input_key: &'static str,
    /// The other keys that are arguments of the command, and not options of the run.
    other_keys: &'static [&'static str],
    has_option: fn(&RunOption) -> bool,
}

/// The keys of a command that compiles DDS.
const KEYS_WITH_DDS: &[&str] = &["file", "output", "lib", "source_encoding"];

/// Every kind, in the order in which their entries are started.
pub const ENTRY_KINDS: [EntryKind; 3] = [
    EntryKind {
        name: "report",
        task: Task::Report,
        input_key: "data",
        other_keys: KEYS_WITH_DDS,
        has_option: ForReport::includes,
    },
    EntryKind {
        name: "print",
        task: Task::Print,
        input_key: "records",
        other_keys: KEYS_WITH_DDS,
        has_option: ForPrint::includes,
    },
    EntryKind {
        name: "convert",
        task: Task::Convert,
        input_key: "input",
        other_keys: &["output", "lib"],
        has_option: ForConvert::includes,
    },
];

impl EntryKind {
    /// Whether an entry of this kind may have this key.
    pub fn takes(&self, key: &str) -> bool {
        self.keys().any(|known| known == key)
    }

    /// The run that an entry describes, or what is wrong with the entry. Its paths start at `folder`.
    pub fn read(&self, table: &Table, folder: &Path) -> Result<LocalRun, String> {
        if table.contains_key("init") {
            return Err("init writes a plan and no report, so it has no place in a batch".to_owned());
        }
        let mut options = TypedOptions::default();
        let mut source = SourceArguments::default();
        for (key, values) in table {
            // False is as if the key were left out, which is how an entry cancels one of the defaults.
            for value in items(values).iter().filter(|value| **value != Value::Boolean(false)) {
                if !self.takes(key) {
                    return Err(self.unknown_key(key));
                }
                let text = text_of(key, value)?;
                if let Some(option) = RunOption::named(key) {
                    options.add(option.option_name(), with_path_from(folder, option.shape, text));
                } else if key == "lib" {
                    source.lib.push(folder.join(text));
                } else if key == "source_encoding" {
                    let encoding = text.parse().map_err(|error| format!("{}: {error}", flag(key)))?;
                    if source.source_encoding.replace(encoding).is_some() {
                        return Err(format!("{} is given twice", flag(key)));
                    }
                }
            }
        }

        let path = |key: &str| needed_path(table, key).map(|path| Some(folder.join(path)));
        let has_database_file = options.has(&OptionName::LAYOUT) || options.has(&OptionName::VIEW);
        let is_listing = has_database_file && !table.get("file").is_some_and(Value::is_str);
        let task = if is_listing { Task::List } else { self.task };
        let printer_file = match task {
            Task::Print | Task::Report => path("file")?,
            Task::List | Task::Convert => None,
        };
        Ok(LocalRun { task, printer_file, input: path(self.input_key)?, output: path("output")?, source, options })
    }

    fn keys(&self) -> impl Iterator<Item = &'static str> {
        let options = RunOption::ALL.iter().filter(|option| (self.has_option)(option)).map(|option| option.name);
        options.chain([self.input_key]).chain(self.other_keys.iter().copied())
    }

    fn unknown_key(&self, key: &str) -> String {
        let suggestion = nearest_name(key, self.keys()).map(|nearest| format!("; did you mean {nearest}?"));
        format!("{key} is not a key, since {} has no {}{}", self.name, flag(key), suggestion.unwrap_or_default())
    }
}

/// The values of a list, or a value alone.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

/// A value as it would be typed on the command line.
fn text_of(key: &str, value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Datetime(time) => Ok(time.to_string()),
        Value::Boolean(_) if RunOption::named(key).is_none_or(|option| option.shape != OptionShape::Switch) => {
            Err(format!("{key} takes a value, and is not switched on with true"))
        }
        Value::Boolean(_) | Value::Integer(_) | Value::Float(_) => Ok(value.to_string()),
        Value::Array(_) | Value::Table(_) => Err(format!("{key} takes a value or a list of values")),
    }
}

/// An option's value, with any path in it made to start at the manifest's folder.
fn with_path_from(folder: &Path, shape: OptionShape, text: String) -> OsString {
    match (shape, text.strip_prefix('@')) {
        (OptionShape::File, _) => folder.join(text).into(),
        (OptionShape::Attributes, Some(path)) => OsString::from_iter(["@".as_ref(), folder.join(path).as_os_str()]),
        _ => text.into(),
    }
}

fn needed_path(table: &Table, key: &str) -> Result<PathBuf, String> {
    table.get(key).and_then(Value::as_str).filter(|path| !path.is_empty()).map(PathBuf::from).ok_or_else(|| {
        let keys: Vec<&str> = table.keys().map(String::as_str).collect();
        format!("it needs {key}, a path in quotes; it has {}", keys.join(", "))
    })
}

fn flag(key: &str) -> String {
    Spelling::Flag.option(&OptionName::new(key.to_owned()))
}
