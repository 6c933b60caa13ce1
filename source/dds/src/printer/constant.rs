//! Constants: literals, MSGCON, DATE, TIME and PAGNBR.

use greenbar_ccsid::{is_double_byte, shifted_length};
use greenbar_edit::Protection;

use super::field::unplaced_field;
use super::{PrinterCompiler, field_keywords};
use crate::define::{self, EditKeyword};
use crate::keywords::{ConstantKind, KeywordRole, KeywordUse, ParameterReader, Parsed};
use crate::model::{Field, FieldContent};
use crate::reporter::Failed;
use crate::statement::SourceEntry;
use crate::syntax::TermValue;
use crate::values::{DataType, DateFormat, FieldDefinition};

/// How TIME is edited when nothing else is asked.
const TIME_WORD: &str = "0 :  :  ";

impl PrinterCompiler<'_, '_> {
    pub(super) fn constant(&mut self, entry: &SourceEntry) -> Result<Field, Failed> {
        if entry.is_reference || entry.has_size() || entry.usage == Some('P') {
            let hint = "start its name in column 19; a constant has columns 17-38 blank";
            return Err(self.reporter.error(entry.span(19..=38), "this field has no name", hint));
        }
        let mut values = entry.keywords.iter().filter_map(|keyword| match keyword.name.rules().role {
            KeywordRole::Constant(kind) => Some((keyword, kind)),
            _ => None,
        });
        let Some((value, kind)) = values.next() else {
            let hint = "give it a literal such as 'Total' from column 45, or DATE, TIME, PAGNBR or MSGCON";
            return Err(self.reporter.error(entry.own_span(), "this constant has no value", hint));
        };
        if let Some((second, _)) = values.next() {
            return Err(self.reporter.error(
                second.span(),
                "this constant already has a value",
                "give each constant a line with its own position",
            ));
        }
        let (content, definition) = self.value(value, kind)?;
        let mut field =
            Field { text: define::text(&entry.keywords, self.reporter)?, ..unplaced_field(entry, content, definition) };
        field_keywords::check(entry, &field, self.reporter)?;
        let own = EditKeyword::of(entry, self.reporter)?;
        let order = self.file.attributes.date_format();
        let fitted = match (&field.content, &own) {
            (FieldContent::Time, None) => Some(EditKeyword::Word(TIME_WORD.to_owned())),
            // On DATE, code Y puts separators between the date's parts. For a Julian date, or one that starts with a
            // four-digit year, it is code W whose pattern does that.
            (&FieldContent::Date { century, .. }, Some(EditKeyword::Code('Y', Protection::None)))
                if order == DateFormat::Julian || (order == DateFormat::Ymd && century) =>
            {
                Some(EditKeyword::Code('W', Protection::None))
            }
            _ => own.clone(),
        };
        fitted.map_or(Ok(()), |edit| self.edit(entry, &mut field, &edit))?;
        field.edit_keyword = own.map(|edit| edit.to_string());
        Ok(field)
    }

    fn value(&mut self, keyword: &KeywordUse, kind: ConstantKind) -> Result<(FieldContent, FieldDefinition), Failed> {
        let zoned = |content, digits| (content, FieldDefinition::new(DataType::Zoned, digits));
        match kind {
            ConstantKind::Literal => keyword.read(None, self.reporter, literal),
            ConstantKind::Message => self.message(keyword),
            ConstantKind::Date => {
                let (system, century) = keyword.read(None, self.reporter, |parameters| Ok(date_options(parameters)))?;
                let is_julian = self.file.attributes.date_format() == DateFormat::Julian;
                let digits = 6 + 2 * usize::from(century) - usize::from(is_julian);
                Ok(zoned(FieldContent::Date { system, century }, digits))
            }
            ConstantKind::Time => keyword.read(None, self.reporter, |_| Ok(zoned(FieldContent::Time, 6))),
            ConstantKind::PageNumber => {
                // Indicators on PAGNBR itself do not select it: they put the count back to 1.
                let reset = keyword.conditioning.span.map(|_| keyword.conditioning.condition.clone());
                keyword.read(None, self.reporter, |_| Ok(zoned(FieldContent::PageNumber { reset }, 4)))
            }
        }
    }

    fn message(&mut self, keyword: &KeywordUse) -> Result<(FieldContent, FieldDefinition), Failed> {
        let (length, id, file): (usize, _, _) = keyword.read(None, self.reporter, |parameters| {
            let length = parameters.whole("length", 1..=132)?;
            let id = parameters.convert("message", "3 characters and 4 hexadecimal digits", |term| {
                term.word().filter(|id| id.chars().count() == 7)
            })?;
            Ok((length, id.to_owned(), parameters.object("message file")?))
        })?;
        let whole = self.objects.message(&file, &id, keyword.span(), self.reporter)?;
        let mut text: String = whole.chars().take(length).collect();
        // The length is in bytes, of which double-byte text takes more than it has characters.
        while shifted_length(&text) > length {
            text.pop();
        }
        if text.len() < whole.len() {
            self.reporter.warning(keyword.span(), format!("message {id} is cut to {length} characters"), "");
        }
        text.extend(std::iter::repeat_n(' ', length - shifted_length(&text)));
        Ok(text_constant(text))
    }
}

/// Whether DATE has `*SYS`, and whether it has `*YY`, in either order.
fn date_options(parameters: &mut ParameterReader<'_>) -> (bool, bool) {
    const SOURCES: &[(&str, bool)] = &[("*JOB", false), ("*SYS", true)];
    let system = parameters.option(SOURCES);
    let century = parameters.option(&[("*Y", false), ("*YY", true)]);
    (system.or_else(|| parameters.option(SOURCES)).unwrap_or(false), century.unwrap_or(false))
}

fn literal(parameters: &mut ParameterReader<'_>) -> Parsed<(FieldContent, FieldDefinition)> {
    parameters.convert("value", "in quotes", |term| match &term.value {
        TermValue::Text(text) | TermValue::Graphic(text) if text.is_empty() => Some(text_constant(" ".to_owned())),
        TermValue::Text(text) => Some(text_constant(text.clone())),
        TermValue::Graphic(text) => {
            Some((FieldContent::Text(text.clone()), FieldDefinition::new(DataType::Graphic, text.chars().count())))
        }
        TermValue::Bytes(bytes) => {
            Some((FieldContent::Bytes(bytes.clone()), FieldDefinition::new(DataType::Character, bytes.len())))
        }
        TermValue::Word(_) | TermValue::List(_) => None,
    })
}

fn text_constant(text: String) -> (FieldContent, FieldDefinition) {
    let data_type = if text.contains(is_double_byte) { DataType::Open } else { DataType::Character };
    let definition = FieldDefinition::new(data_type, shifted_length(&text));
    (FieldContent::Text(text), definition)
}
