//! Text such as `{name}-{CUSTNO}`, filled in from a document's labels.
//!
//! A name in lower case is one of the fixed labels. A name in upper case is a field on the document's
//! first page. `{{` and `}}` are the braces themselves.

use std::collections::{HashMap, HashSet};

use crate::failure::DeliveryFailure;

/// File systems allow 255 bytes; this leaves room for a number and an extension.
const LONGEST_FILE_STEM: usize = 200;

/// What templates can say about one document.
#[derive(Debug, Clone, Default)]
pub struct DocumentLabels {
    /// The id of the output that it is, or is part of.
    pub id: String,
    /// That output's name.
    pub name: String,
    /// That output's number within its job.
    pub number: String,
    /// The job's name.
    pub job: String,
    /// The user who made it.
    pub owner: String,
    /// The queue that it came from.
    pub queue: String,
    /// The name of what sends it.
    pub writer: String,
    /// The paper that it needs.
    pub form_type: String,
    /// Its owner's short tag.
    pub user_data: String,
    /// Its owner's free text.
    pub user_defined_data: String,
    /// The day on which it was made, as 2026-12-31.
    pub date: String,
    /// The time it was made, as 235959.
    pub time: String,
    /// Which copy this is, from 1.
    pub copy: String,
    /// The number that its first page has in the output that it is part of.
    pub page: String,
    /// The fields on that page, by their names in upper case.
    pub fields: HashMap<String, String>,
    /// The fields that have had more than one value.
    pub varied: HashSet<String>,
}

type FixedLabel = fn(&DocumentLabels) -> &str;

const FIXED_LABELS: [(&str, FixedLabel); 14] = [
    ("id", |labels| &labels.id),
    ("name", |labels| &labels.name),
    ("number", |labels| &labels.number),
    ("job", |labels| &labels.job),
    ("owner", |labels| &labels.owner),
    ("queue", |labels| &labels.queue),
    ("writer", |labels| &labels.writer),
    ("form_type", |labels| &labels.form_type),
    ("user_data", |labels| &labels.user_data),
    ("user_defined_data", |labels| &labels.user_defined_data),
    ("date", |labels| &labels.date),
    ("time", |labels| &labels.time),
    ("copy", |labels| &labels.copy),
    ("page", |labels| &labels.page),
];

pub(crate) struct TextTemplate(Vec<TemplatePart>);

enum TemplatePart {
    Text(String),
    FixedLabel(FixedLabel),
    Field(String),
}

impl TextTemplate {
    /// Reads the template that was given as `setting`.
    pub fn parse(setting: &str, mut text: &str) -> Result<Self, String> {
        let mut parts = Vec::new();
        while let Some(at) = text.find(['{', '}']) {
            let (before, rest) = text.split_at(at);
            parts.push(TemplatePart::Text(before.to_owned()));
            if rest.starts_with("{{") || rest.starts_with("}}") {
                parts.push(TemplatePart::Text(rest[..1].to_owned()));
                text = &rest[2..];
                continue;
            }
            let (name, after) = (rest.strip_prefix('{').and_then(|rest| rest.split_once('}'))).ok_or_else(|| {
                format!("`{setting}` has a brace with no partner; double it to mean the brace itself")
            })?;
            parts.push(TemplatePart::named(setting, name)?);
            text = after;
        }
        parts.push(TemplatePart::Text(text.to_owned()));
        Ok(Self(parts))
    }

    /// Whether every document gives the same text.
    pub fn is_fixed(&self) -> bool {
        self.0.iter().all(|part| matches!(part, TemplatePart::Text(_)))
    }

    /// The names of the fields that it uses.
    pub fn fields(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter_map(|part| if let TemplatePart::Field(name) = part { Some(name.as_str()) } else { None })
    }

    /// The text for one document. Control characters in its values become blanks.
    pub fn fill(&self, labels: &DocumentLabels) -> Result<String, DeliveryFailure> {
        let mut text = String::new();
        for part in &self.0 {
            match part {
                TemplatePart::Text(fixed) => text.push_str(fixed),
                TemplatePart::FixedLabel(label) => text.extend(on_one_line(label(labels))),
                TemplatePart::Field(name) => text.extend(on_one_line(labels.field(name)?)),
            }
        }
        Ok(text)
    }

    /// The text as one visible name in a folder, on any system and whatever the values hold.
    pub fn fill_name(&self, labels: &DocumentLabels) -> Result<String, DeliveryFailure> {
        let text = self.fill(labels)?.replace(|c: char| c.is_control() || r#"/\:*?"<>|"#.contains(c), "_");
        let name = shortened(&text, LONGEST_FILE_STEM).trim_matches(['.', ' ']);
        Ok(if name.is_empty() { "_" } else { name }.to_owned())
    }

    /// As [`Self::fill_name`], without `extension` if the template ends with it.
    pub fn fill_stem(&self, labels: &DocumentLabels, extension: &str) -> Result<String, DeliveryFailure> {
        let name = self.fill_name(labels)?;
        Ok(match name.rsplit_once('.') {
            Some((stem, end)) if end.eq_ignore_ascii_case(extension) => stem.to_owned(),
            _ => name,
        })
    }
}

impl TemplatePart {
    fn named(setting: &str, name: &str) -> Result<Self, String> {
        if let Some(&(_, label)) = FIXED_LABELS.iter().find(|(known, _)| *known == name) {
            return Ok(Self::FixedLabel(label));
        }
        if !name.is_empty() && !name.contains(|c: char| c.is_lowercase() || c.is_whitespace() || c == '{') {
            return Ok(Self::Field(name.to_owned()));
        }
        let known = FIXED_LABELS.map(|(name, _)| name).join(", ");
        Err(format!("`{setting}` cannot use {{{name}}}; give a field's name in upper case, or one of: {known}"))
    }
}

impl DocumentLabels {
    /// Takes note of a field's value. The first that is not blank is the one that templates get.
    pub fn note_field(&mut self, name: &str, value: &str) {
        match self.fields.get(name) {
            Some(known) if known == value || value.is_empty() => {}
            Some(known) if !known.is_empty() => drop(self.varied.insert(name.to_owned())),
            _ => drop(self.fields.insert(name.to_owned(), value.to_owned())),
        }
    }

    fn field(&self, name: &str) -> Result<&str, DeliveryFailure> {
        self.fields.get(name).map(String::as_str).ok_or_else(|| {
            DeliveryFailure::BadDocument(format!(
                "the writer needs the field {name}, which is not on page {}; submit with `keep` if it does not print. \
                 On a page that several documents share, it must be in the record that has the field to split by",
                self.page
            ))
        })
    }
}

fn on_one_line(value: &str) -> impl Iterator<Item = char> {
    value.trim().chars().map(|c| if c.is_control() { ' ' } else { c })
}

/// The start of `text` that fits in `bytes`.
fn shortened(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(customer: &str) -> DocumentLabels {
        DocumentLabels {
            name: "INVOICE".into(),
            fields: [("CUST".into(), customer.into())].into(),
            ..DocumentLabels::default()
        }
    }

    fn template(text: &str) -> TextTemplate {
        TextTemplate::parse("subject", text).unwrap()
    }

    #[test]
    fn attributes_fields_and_braces_are_filled_in() {
        assert_eq!(template("{{{name}}} for {CUST}").fill(&labels("Ünal  ")).unwrap(), "{INVOICE} for Ünal");
    }

    #[test]
    fn a_value_cannot_start_another_line() {
        assert_eq!(template("{CUST}").fill(&labels("a\r\nBcc: b")).unwrap(), "a  Bcc: b");
    }

    #[test]
    fn a_value_cannot_leave_the_folder_or_hide() {
        for (value, name) in [("../../x", "_.._x"), ("..", "_"), ("", "_"), (".profile", "profile"), ("C:\\x", "C__x")]
        {
            assert_eq!(template("{CUST}").fill_name(&labels(value)).unwrap(), name);
        }
        assert_eq!(template("{CUST}").fill_name(&labels(&"語".repeat(500))).unwrap(), "語".repeat(66));
    }

    #[test]
    fn a_missing_field_is_the_files_fault() {
        assert!(
            matches!(template("{EMAIL}").fill(&labels("")), Err(DeliveryFailure::BadDocument(why)) if why.contains("EMAIL"))
        );
    }

    #[test]
    fn mistakes_are_refused_with_the_names_that_work() {
        for text in ["{nmae}", "{}", "{A B}"] {
            assert!(TextTemplate::parse("subject", text).err().unwrap().contains("user_data"), "{text}");
        }
        for text in ["{name", "name}"] {
            assert!(TextTemplate::parse("subject", text).err().unwrap().contains("brace"), "{text}");
        }
    }
}
