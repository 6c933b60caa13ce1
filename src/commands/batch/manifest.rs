//! A batch's manifest: its defaults, and an entry for each run.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use toml::{Table, Value};

use super::entry::{ENTRY_KINDS, EntryKind, items};
use crate::failure::Failure;
use crate::input;
use crate::local_run::LocalRun;

const MANIFEST_BYTES: usize = 16 << 20;
const DEFAULTS: &str = "defaults";

/// One run of a batch.
pub struct ManifestEntry {
    /// Its place among the entries, from 0.
    pub place: usize,
    /// What messages call it.
    pub name: String,
    /// The run, or what is wrong with the entry. That fails this entry alone.
    pub run: Result<LocalRun, String>,
}

/// Reads every entry. A manifest in which two write the same file is refused whole.
pub fn read(path: &Path) -> Result<Vec<ManifestEntry>, Failure> {
    let bytes = input::read_up_to(path, MANIFEST_BYTES)?;
    // With the dot before it, a path that is only a hyphen names a file, and not standard input or output.
    let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
    parse(&bytes, &folder).map_err(|cause| Failure::Refused(format!("{}: {cause}", path.display())))
}

fn parse(bytes: &[u8], folder: &Path) -> Result<Vec<ManifestEntry>, String> {
    if bytes.len() > MANIFEST_BYTES {
        return Err(format!("it is past the limit of {} MiB", MANIFEST_BYTES >> 20));
    }
    let mut manifest: Table = greenbar_report::read_toml(bytes)?;
    let defaults = match manifest.remove(DEFAULTS) {
        None => Table::new(),
        Some(Value::Table(defaults)) => with_underscores(defaults),
        Some(_) => return Err(format!("write [{DEFAULTS}] in single brackets")),
    };
    if let Some(key) = defaults.keys().find(|key| !ENTRY_KINDS.iter().any(|kind| kind.takes(key))) {
        return Err(format!("[{DEFAULTS}] has {key}, which is no option of report, print or convert"));
    }

    let mut entries = Vec::new();
    for kind in &ENTRY_KINDS {
        let tables = manifest.remove(kind.name).map_or(Ok(Vec::new()), Value::try_into::<Vec<Table>>);
        let tables = tables.map_err(|_| format!("write each [[{}]] in double brackets", kind.name))?;
        for (number, table) in (1..).zip(tables) {
            let mut table = with_underscores(table);
            add_defaults(&mut table, &defaults, kind);
            let name = take_name(&mut table, kind, number);
            entries.push(ManifestEntry { place: entries.len(), name, run: kind.read(&table, folder) });
        }
    }
    if let Some(key) = manifest.keys().next() {
        return Err(format!("{key} is not one of [[report]], [[print]], [[convert]] and [{DEFAULTS}]"));
    }
    if entries.is_empty() {
        return Err("it has no [[report]], [[print]] or [[convert]]".to_owned());
    }
    check_outputs(&entries)?;
    Ok(entries)
}

/// A key may be written with hyphens, as its flag is.
fn with_underscores(table: Table) -> Table {
    table.into_iter().map(|(key, value)| (key.replace('-', "_"), value)).collect()
}

fn add_defaults(table: &mut Table, defaults: &Table, kind: &EntryKind) {
    for (key, default) in defaults.iter().filter(|(key, _)| kind.takes(key)) {
        match table.get_mut(key) {
            // The entry's own count most: the last attributes win, and the first folder is searched first.
            Some(own) if key == "attrs" => *own = Value::Array([items(default), items(own)].concat()),
            Some(own) if key == "lib" => *own = Value::Array([items(own), items(default)].concat()),
            Some(_) => {}
            None => _ = table.insert(key.clone(), default.clone()),
        }
    }
}

/// What messages call an entry, such as `report 2 (North)`. With no `name`, its output tells it from the others.
fn take_name(table: &mut Table, kind: &EntryKind, number: usize) -> String {
    let own_name = table.remove("name");
    let label = [own_name.as_ref(), table.get("output")].into_iter().flatten().find_map(Value::as_str);
    match label.filter(|label| !label.is_empty()) {
        Some(label) => format!("{} {number} ({label})", kind.name),
        None => format!("{} {number}", kind.name),
    }
}

fn check_outputs(entries: &[ManifestEntry]) -> Result<(), String> {
    let mut writer_of_place = HashMap::new();
    for entry in entries {
        let Ok(LocalRun { output: Some(output), .. }) = &entry.run else { continue };
        // The file is not there yet, so its path cannot be made canonical by the operating system.
        let mut place = PathBuf::new();
        for part in std::path::absolute(output).map_err(|error| error.to_string())?.components() {
            if part == Component::ParentDir { _ = place.pop() } else { place.push(part) }
        }
        if let Some(earlier) = writer_of_place.insert(place, &entry.name) {
            return Err(format!("{earlier} and {} both write {}", entry.name, output.display()));
        }
    }
    Ok(())
}
