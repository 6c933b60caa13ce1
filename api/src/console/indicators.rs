//! The editor's switches, which turn an indicator on or off in every record.

use std::collections::{BTreeMap, BTreeSet};

use greenbar_dds::PrinterFile;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

/// The indicators whose switches have been moved, and whether each is on.
pub(super) type Switched = BTreeMap<u8, bool>;

/// A write. Its values stay as they were typed, so that no number loses a digit.
type RawWrite = BTreeMap<String, Box<RawValue>>;

#[derive(Serialize)]
pub(super) struct Switch {
    indicator: u8,
    /// Its INDTXT.
    text: Option<String>,
    /// Whether any record has it on.
    is_on: bool,
}

/// A switch for each indicator that the file tests.
pub(super) fn switches(file: &PrinterFile) -> Vec<Switch> {
    let used: BTreeSet<u8> = file.formats.iter().flat_map(|format| format.indicators.iter().copied()).collect();
    let text =
        |indicator| file.indicator_texts.iter().find(|(found, _)| *found == indicator).map(|(_, text)| text.clone());
    used.into_iter().map(|indicator| Switch { indicator, text: text(indicator), is_on: false }).collect()
}

/// Gives the records with the moved switches applied, and sets `switches` to match them. Gives nothing if the records
/// are not plain JSON: the engine then reads them as they are, and says what is wrong.
pub(super) fn apply(records: &str, switched: &Switched, switches: &mut [Switch]) -> Option<String> {
    let as_lines = || serde_json::Deserializer::from_str(records).into_iter().collect::<Result<_, _>>();
    let writes: Vec<RawWrite> = serde_json::from_str(records).or_else(|_| as_lines()).ok()?;
    let mut lines = String::new();
    for mut write in writes {
        let key = write.keys().find(|key| key.eq_ignore_ascii_case("indicators")).cloned();
        let listed = key.and_then(|key| write.remove(&key));
        let mut on = numbers(listed.as_deref().map_or("null", RawValue::get))?;
        on.retain(|indicator| !switched.contains_key(indicator));
        on.extend(switched.iter().filter(|(_, is_on)| **is_on).map(|(indicator, _)| indicator));
        switches.iter_mut().for_each(|switch| switch.is_on |= on.contains(&switch.indicator));
        write.insert("indicators".to_owned(), to_raw_value(&on).ok()?);
        lines.extend([&serde_json::to_string(&write).ok()?, "\n"]);
    }
    Some(if switched.is_empty() { records.to_owned() } else { lines })
}

/// A list of indicators, each a number or a string of digits.
fn numbers(json: &str) -> Option<BTreeSet<u8>> {
    let list: Option<Vec<&RawValue>> = serde_json::from_str(json).ok()?;
    list.into_iter().flatten().map(|value| value.get().trim_matches('"').parse().ok()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_switch_overrides_every_record_and_changes_no_number() {
        let records = r#"[{"fields": {"A": 12345678901234567890.10}, "indicators": ["01", 2]}, {"format": "B"}]"#;
        let mut switches = [1, 2, 3].map(|indicator| Switch { indicator, text: None, is_on: false });
        let applied = apply(records, &Switched::from([(2, false), (3, true)]), &mut switches).unwrap();
        let expected =
            [r#"{"fields":{"A": 12345678901234567890.10},"indicators":[1,3]}"#, r#"{"format":"B","indicators":[3]}"#];
        assert_eq!(Vec::from_iter(applied.lines()), expected);
        assert_eq!(switches.map(|switch| switch.is_on), [true, false, true]);
    }

    #[test]
    fn other_forms_are_left_to_the_engine() {
        assert_eq!(apply("FORMAT,A\nDETAIL,1\n", &Switched::from([(1, true)]), &mut []), None);
    }
}
