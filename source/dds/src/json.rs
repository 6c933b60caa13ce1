//! A compilation as JSON, for editors and for programs that build records.

use serde_json::{Value, json};

use crate::model::{Field, FieldLocation, Keyword, PrinterFile, RecordFormat, RecordStyle};
use crate::values::Condition;
use crate::{Compilation, DatabaseField, DatabaseFile, DatabaseFormat, listing};

impl Compilation {
    /// The formats, fields, buffer positions and diagnostics, as `check --json` prints them.
    pub fn to_json(&self) -> Value {
        let file = self.file.as_ref();
        let mut json = self
            .json_with(file.map(|file| &file.name), file.map(|file| file.formats.iter().map(record_format).collect()));
        json["attributes"] = json!(file.map(|file| &file.attributes));
        json["indicator_area"] = json!(file.map(|file| file.indicator_area));
        json["indicator_texts"] = file.map(indicator_texts).unwrap_or_default();
        json["keywords"] = keywords(file.map_or(&[], |file| &file.keywords));
        json
    }
}

impl Compilation<DatabaseFile> {
    /// The formats, fields, buffer positions and diagnostics, as `check --json` prints them.
    pub fn to_json(&self) -> Value {
        let file = self.file.as_ref();
        self.json_with(file.map(|file| &file.name), file.map(|file| file.formats.iter().map(database_format).collect()))
    }
}

impl<T> Compilation<T> {
    fn json_with(&self, name: Option<&String>, formats: Option<Vec<Value>>) -> Value {
        let references = self.references.iter().map(|reference| {
            json!({ "name": reference.name.to_string(), "kind": reference.kind, "file": reference.object.file_name })
        });
        json!({
            "file": self.path,
            "name": name,
            "source_ccsid": self.source_ccsid,
            "compiles": self.file.is_some(),
            "formats": formats.unwrap_or_default(),
            "references": references.collect::<Vec<_>>(),
            "diagnostics": self.diagnostics,
        })
    }
}

fn indicator_texts(file: &PrinterFile) -> Value {
    file.indicator_texts.iter().map(|(indicator, text)| (format!("{indicator:02}"), text.as_str())).collect()
}

fn record_format(format: &RecordFormat) -> Value {
    let (fields, constants): (Vec<&Field>, Vec<&Field>) = format.fields.iter().partition(|field| field.name.is_some());
    json!({
        "name": format.name,
        "text": format.text,
        "source_line": format.source_line,
        "style": match format.style {
            RecordStyle::Flow => "flow",
            RecordStyle::LineNumbers => "line_numbers",
            RecordStyle::Absolute => "absolute",
        },
        "length": format.length,
        "indicators": format.indicators,
        "keywords": keywords(&format.keywords),
        "fields": fields.into_iter().map(field).collect::<Vec<_>>(),
        "constants": constants.into_iter().map(field).collect::<Vec<_>>(),
    })
}

fn field(field: &Field) -> Value {
    let mut json = match &field.name {
        None => json!({ "value": listing::constant(field) }),
        Some(name) => json!({
            "name": name,
            "alias": field.alias,
            "type": field.definition.data_type.letter(),
            "length": field.definition.length,
            "decimals": field.definition.data_type.is_numeric().then_some(field.definition.decimals),
            "usage": if field.location == FieldLocation::Hidden { "P" } else { "O" },
            "buffer_position": field.offset + 1,
            "bytes": field.definition.bytes(),
        }),
    };
    let (line, position) = match field.location {
        FieldLocation::Grid { line, position, .. } => (line, Some(position)),
        FieldLocation::Hidden | FieldLocation::Absolute => (None, None),
    };
    json["text"] = json!(field.text);
    json["source_line"] = json!(field.source_line);
    json["line"] = json!(line);
    json["position"] = json!(position);
    json["width"] = json!(field.width);
    json["editing"] = json!(field.edit_keyword);
    json["condition"] = condition(&field.condition);
    json["keywords"] = keywords(&field.keywords);
    json
}

fn keywords(keywords: &[Keyword]) -> Value {
    keywords
        .iter()
        .map(|keyword| json!({ "keyword": keyword.spelling, "condition": condition(&keyword.condition) }))
        .collect()
}

fn condition(condition: &Condition) -> Value {
    json!((!condition.is_always()).then(|| condition.to_string()))
}

fn database_format(format: &DatabaseFormat) -> Value {
    let field = |field: &DatabaseField| {
        json!({
            "name": field.name,
            "alias": field.alias,
            "text": field.text,
            "headings": field.headings,
            "type": field.definition.data_type.letter(),
            "length": field.definition.length,
            "decimals": field.definition.data_type.is_numeric().then_some(field.definition.decimals),
            "buffer_position": field.offset + 1,
            "bytes": field.bytes(),
        })
    };
    json!({
        "name": format.name,
        "text": format.text,
        "length": format.length,
        "fields": format.fields.iter().map(field).collect::<Vec<_>>(),
        "keys": format.keys.iter().map(|key| &format.fields[key.field].name).collect::<Vec<_>>(),
    })
}
