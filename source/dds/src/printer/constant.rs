//! Constants: literals, MSGCON, DATE, TIME and PAGNBR.

use greenbar_ccsid::{is_double_byte, shifted_length};
use greenbar_edit::Protection;

use super::field::blank_field;
use super::{Compiler, suits};
use crate::define::{self, Edit};
use crate::keywords::{self, Arguments, Parsed};
use crate::model::{Content, DataType, DateFormat, Definition, Field};
use crate::report::Failed;
use crate::statement::{Entry, Use};
use crate::syntax::Value;

/// The keywords that give a constant its value.
pub(super) const VALUES: &[&str] = &["DFT", "MSGCON", "DATE", "TIME", "PAGNBR"];

/// How TIME is edited when nothing else is asked.
const TIME_WORD: &str = "0 :  :  ";

impl Compiler<'_, '_> {
    pub(super) fn constant(&mut self, entry: &Entry) -> Result<Field, Failed> {
        if entry.is_reference || entry.has_size() || entry.usage == Some('P') {
            let hint = "start its name in column 19; a constant has columns 17-38 blank";
            return Err(self.report.error(entry.span(19..=38), "this field has no name", hint));
        }
        let mut values = entry.keywords.iter().filter(|keyword| VALUES.contains(&keyword.name.as_str()));
        let Some(value) = values.next() else {
            let hint = "give it a literal such as 'Total' from column 45, or DATE, TIME, PAGNBR or MSGCON";
            return Err(self.report.error(entry.own_span(), "this constant has no value", hint));
        };
        if let Some(second) = values.next() {
            return Err(self.report.error(
                second.span(),
                "this constant already has a value",
                "give each constant a line with its own position",
            ));
        }
        let (content, definition) = self.value(value)?;
        let mut field =
            Field { text: define::text(&entry.keywords, self.report)?, ..blank_field(entry, content, definition) };
        suits::check(entry, &field, self.report)?;
        let own = Edit::of(entry, self.report)?;
        let order = self.file.attributes.date_format();
        let fitted = match (&field.content, &own) {
            (Content::Time, None) => Some(Edit::Word(TIME_WORD.to_owned())),
            // Code Y keeps a date's parts whole, and where the year leads those are code W's.
            (&Content::Date { century, .. }, Some(Edit::Code('Y', Protection::None)))
                if order == DateFormat::Julian || (order == DateFormat::Ymd && century) =>
            {
                Some(Edit::Code('W', Protection::None))
            }
            _ => own.clone(),
        };
        fitted.map_or(Ok(()), |edit| self.edit(entry, &mut field, &edit))?;
        field.edit_keyword = own.map(|edit| edit.to_string());
        Ok(field)
    }

    fn value(&mut self, keyword: &Use) -> Result<(Content, Definition), Failed> {
        let zoned = |content, digits| (content, Definition::new(DataType::Zoned, digits));
        let is_julian = self.file.attributes.date_format() == DateFormat::Julian;
        let reset = keyword.conditioning.span.map(|_| keyword.conditioning.condition.clone());
        if keyword.name == "MSGCON" {
            return self.message(keyword);
        }
        keywords::read(keyword, None, self.report, |arguments| match arguments.name {
            "DATE" => {
                let (system, century) = date_options(arguments);
                Ok(zoned(Content::Date { system, century }, 6 + 2 * usize::from(century) - usize::from(is_julian)))
            }
            "TIME" => Ok(zoned(Content::Time, 6)),
            "PAGNBR" => Ok(zoned(Content::PageNumber { reset }, 4)),
            _ => literal(arguments),
        })
    }

    fn message(&mut self, keyword: &Use) -> Result<(Content, Definition), Failed> {
        let (length, id, file): (usize, _, _) = keywords::read(keyword, None, self.report, |arguments| {
            let length = arguments.whole("length", 1..=132)?;
            let id = arguments.convert("message", "3 characters and 4 hexadecimal digits", |term| {
                term.word().filter(|id| id.chars().count() == 7)
            })?;
            Ok((length, id.to_owned(), arguments.object("message file")?))
        })?;
        let whole = self.objects.message(&file, &id, keyword.span(), self.report)?;
        let mut text: String = whole.chars().take(length).collect();
        while shifted_length(&text) > length {
            text.pop();
        }
        if text.len() < whole.len() {
            self.report.warning(keyword.span(), format!("message {id} is cut to {length} characters"), "");
        }
        text.extend(std::iter::repeat_n(' ', length - shifted_length(&text)));
        Ok(text_constant(text))
    }
}

/// Whether DATE has `*SYS`, and whether it has `*YY`, in either order.
fn date_options(arguments: &mut Arguments<'_>) -> (bool, bool) {
    const SOURCES: &[(&str, bool)] = &[("*JOB", false), ("*SYS", true)];
    let system = arguments.option(SOURCES);
    let century = arguments.option(&[("*Y", false), ("*YY", true)]);
    (system.or_else(|| arguments.option(SOURCES)).unwrap_or(false), century.unwrap_or(false))
}

fn literal(arguments: &mut Arguments<'_>) -> Parsed<(Content, Definition)> {
    arguments.convert("value", "in quotes", |term| match &term.value {
        Value::Text(text) | Value::Graphic(text) if text.is_empty() => Some(text_constant(" ".to_owned())),
        Value::Text(text) => Some(text_constant(text.clone())),
        Value::Graphic(text) => {
            Some((Content::Text(text.clone()), Definition::new(DataType::Graphic, text.chars().count())))
        }
        Value::Bytes(bytes) => Some((Content::Bytes(bytes.clone()), Definition::new(DataType::Character, bytes.len()))),
        Value::Word(_) | Value::List(_) => None,
    })
}

fn text_constant(text: String) -> (Content, Definition) {
    let data_type = if text.contains(is_double_byte) { DataType::Open } else { DataType::Character };
    let definition = Definition::new(data_type, shifted_length(&text));
    (Content::Text(text), definition)
}
