//! A record stream for trying out a printer file: one write of every format, with plausible values.

mod parameter;
mod value;

use std::fmt::Write;

use greenbar_dds::{Condition, FieldContent, FieldLocation, Indicators, PrinterFile, RecordFormat};
use jiff::civil::DateTime;

/// JSON Lines that [`print`](crate::print) accepts for a file. Dates and times are those of `now`.
pub fn sample(file: &PrinterFile, now: DateTime) -> String {
    let mut lines = String::new();
    let band = parameter::FreeBand::of(file);
    for format in &file.formats {
        let parameters = parameter::values(format, file.attributes.unit(), band);
        let mut fields = Vec::new();
        for (index, field) in format.fields.iter().enumerate() {
            if let (Some(name), FieldContent::Data) = (&field.name, &field.content) {
                let value = parameters.get(&index).cloned().unwrap_or_else(|| value::of(field, file, now));
                let is_number = field.definition.data_type.is_numeric() && !value.starts_with("00");
                fields.push(format!("{}: {}", json_string(name), if is_number { value } else { json_string(&value) }));
            }
        }
        _ = write!(lines, "{{\"format\": {}", json_string(&format.name));
        if !fields.is_empty() {
            _ = write!(lines, ", \"fields\": {{{}}}", fields.join(", "));
        }
        let indicators: Vec<String> = indicators(format).iter().map(|indicator| indicator.to_string()).collect();
        if !indicators.is_empty() {
            _ = write!(lines, ", \"indicators\": [{}]", indicators.join(", "));
        }
        lines.push_str("}\n");
    }
    lines
}

fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The indicators to set in a sample. None are set unless the format would then print nothing, in which case those
/// that select its first field are.
fn indicators(format: &RecordFormat) -> Indicators {
    let printing = format.fields.iter().filter(|field| field.location != FieldLocation::Hidden);
    let conditions: Vec<&Condition> = printing.map(|field| &field.condition).collect();
    if conditions.iter().any(|condition| condition.holds(Indicators::NONE)) {
        return Indicators::NONE;
    }
    conditions.first().and_then(|condition| condition.alternatives().first()).map_or(Indicators::NONE, |(on, _)| *on)
}
