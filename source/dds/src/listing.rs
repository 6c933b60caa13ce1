//! The compiler listing: the source, the expanded source with buffer positions, and the messages.

use crate::model::{Field, FieldContent, FieldLocation, Keyword, PrinterFile, RecordFormat};
use crate::syntax::{self, Term, TermValue};
use crate::values::DataType;
use crate::{Compilation, DatabaseFile, DatabaseFormat};

const RULER: &str = "....+....1....+....2....+....3....+....4....+....5....+....6....+....7....+....8";

impl Compilation {
    /// The source, the expanded source with buffer positions, and the messages. `page` describes the page, which only
    /// the engine can work out.
    pub fn listing(&self, page: Option<&str>) -> String {
        self.listing_with(self.file.as_ref().map(|file| expanded(file, page)))
    }
}

impl Compilation<DatabaseFile> {
    /// The source, the fields with their buffer positions, and the messages.
    pub fn listing(&self) -> String {
        self.listing_with(self.file.as_ref().map(|file| file.formats.iter().flat_map(database_format).collect()))
    }
}

impl<T> Compilation<T> {
    fn listing_with(&self, expanded: Option<Vec<String>>) -> String {
        let ccsid = self.source_ccsid.map(|ccsid| format!(", read in CCSID {ccsid}")).unwrap_or_default();
        let mut lines = vec![format!("Source: {}{ccsid}", self.path), String::new(), format!("  Line  {RULER}")];
        let mut diagnostics = self.diagnostics.iter().skip_while(|diagnostic| diagnostic.line == 0).peekable();
        for (number, line) in (1..).zip(&self.lines) {
            lines.push(format!("{number:>6}  {}", line.replace(char::is_control, " ")));
            while let Some(diagnostic) = diagnostics.next_if(|diagnostic| diagnostic.line == number) {
                let (before, marked) = diagnostic.marked();
                let indent = greenbar_ccsid::columns(&before);
                let carets = "^".repeat(greenbar_ccsid::columns(&marked).max(1));
                lines.push(format!(
                    "{:>6}  {:indent$}{carets} {}",
                    if diagnostic.is_error() { "error" } else { "warn" },
                    "",
                    diagnostic.message
                ));
            }
        }
        if let Some(expanded) = expanded {
            lines.extend([String::new(), "Expanded source".to_owned()]);
            lines.extend(expanded);
        }
        if !self.references.is_empty() {
            lines.extend([String::new(), "Referenced objects".to_owned(), String::new()]);
            lines.extend(
                self.references
                    .iter()
                    .map(|reference| format!("  {:<22}{}", reference.name.to_string(), reference.object.file_name)),
            );
        }
        lines.extend([String::new(), "Messages".to_owned(), String::new()]);
        for diagnostic in &self.diagnostics {
            lines.push(format!("  {diagnostic}"));
            lines.extend(diagnostic.hint.iter().map(|hint| format!("    help: {hint}")));
        }
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
        let count = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let outcome = if self.file.is_some() { "the file compiles" } else { "the file does not compile" };
        lines.push(format!(
            "  {}, {}: {outcome}.",
            count(errors, "error"),
            count(self.diagnostics.len() - errors, "warning")
        ));
        lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
    }
}

fn expanded(file: &PrinterFile, page: Option<&str>) -> Vec<String> {
    let mut lines = vec![String::new(), format!("File {}", file.name)];
    lines.extend(page.map(|page| format!("  Page: {page}")));
    lines.extend((!file.attributes.is_empty()).then(|| format!("  {}", file.attributes)));
    lines.extend(file.indicator_area.then(|| "  INDARA".to_owned()));
    lines.extend(file.keywords.iter().map(|keyword| format!("  {}", conditioned(keyword))));
    lines.extend(file.formats.iter().flat_map(|format| record_format(format, file.indicator_area)));
    lines
}

fn record_format(format: &RecordFormat, indicator_area: bool) -> Vec<String> {
    let mut lines = vec![String::new(), format!("Record format {}, {} bytes", format.name, format.length)];
    lines.extend(format.keywords.iter().map(|keyword| format!("  {}", conditioned(keyword))));
    let row = |cells: [&str; 7]| {
        let [name, definition, buffer, line, position, width, rest] = cells;
        format!("  {name:<10}  {definition:>8}  {buffer:>11}  {line:>4}  {position:>8}  {width:>5}  {rest}")
    };
    let indicators = if indicator_area { &[][..] } else { &format.indicators };
    lines.extend(
        (!format.fields.is_empty() || !indicators.is_empty())
            .then(|| row(["Field", "Type", "Buffer", "Line", "Position", "Width", "Keywords"])),
    );
    lines.extend(
        (1..)
            .zip(indicators)
            .map(|(byte, indicator)| row([&format!("*IN{indicator:02}"), "1A", &bytes(byte - 1, 1), "", "", "", ""])),
    );
    for field in &format.fields {
        let (line, position, width) = match field.location {
            FieldLocation::Grid { line, position, .. } => {
                (line.map(|line| line.to_string()), position.to_string(), field.width.to_string())
            }
            FieldLocation::Absolute => (None, String::new(), field.width.to_string()),
            FieldLocation::Hidden => (None, "none".to_owned(), String::new()),
        };
        let (definition, buffer) = match field.name {
            Some(_) => (field.definition.to_string(), bytes(field.offset, field.definition.bytes())),
            None => Default::default(),
        };
        let condition = (!field.condition.is_always()).then(|| format!("[field if {}]", field.condition));
        let alias = field.alias.as_ref().map(|alias| format!("ALIAS({alias})"));
        let rest: Vec<String> = [condition, constant(field), field.edit_keyword.clone(), alias]
            .into_iter()
            .flatten()
            .chain(field.keywords.iter().map(conditioned))
            .collect();
        let name = field.name.as_deref().unwrap_or_default();
        lines.push(row([name, &definition, &buffer, &line.unwrap_or_default(), &position, &width, &rest.join(" ")]));
    }
    lines
}

fn database_format(format: &DatabaseFormat) -> Vec<String> {
    let row = |name: &str, definition: &str, buffer: &str, text: &str| {
        format!("  {name:<10}  {definition:>8}  {buffer:>11}  {text}")
    };
    let mut lines = vec![
        String::new(),
        format!("Record format {}, {} bytes", format.name, format.length),
        row("Field", "Type", "Buffer", "Text"),
    ];
    for field in &format.fields {
        let text = field.text.clone().unwrap_or_else(|| field.headings.join(" "));
        lines.push(row(&field.name, &field.definition.to_string(), &bytes(field.offset, field.bytes()), &text));
    }
    let key = |key: &crate::KeyField| {
        format!("  Key {}{}", format.fields[key.field].name, if key.descending { " DESCEND" } else { "" })
    };
    lines.extend(format.keys.iter().map(key));
    lines
}

/// Buffer positions, counted from 1.
fn bytes(offset: usize, length: usize) -> String {
    format!("{}-{}", offset + 1, offset + length)
}

fn conditioned(keyword: &Keyword) -> String {
    if keyword.condition.is_always() {
        keyword.spelling.clone()
    } else {
        format!("{} [if {}]", keyword.spelling, keyword.condition)
    }
}

/// A constant's value, as it would be typed.
pub(crate) fn constant(field: &Field) -> Option<String> {
    Some(match &field.content {
        FieldContent::Data => return None,
        FieldContent::Text(text) if field.definition.data_type == DataType::Graphic => {
            format!("G{}", syntax::quote(text))
        }
        FieldContent::Text(text) => syntax::quote(text),
        FieldContent::Bytes(bytes) => Term { value: TermValue::Bytes(bytes.clone()), range: 0..0 }.to_string(),
        &FieldContent::Date { system, century } => {
            format!("DATE({} {})", if system { "*SYS" } else { "*JOB" }, if century { "*YY" } else { "*Y" })
        }
        FieldContent::Time => "TIME".to_owned(),
        FieldContent::PageNumber { reset: None } => "PAGNBR".to_owned(),
        FieldContent::PageNumber { reset: Some(condition) } => format!("PAGNBR [reset if {condition}]"),
    })
}
