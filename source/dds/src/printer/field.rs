//! One field or constant: what it holds, and how wide it prints.

use greenbar_edit::FloatEditing;

use super::{PrinterCompiler, conflicts, field_keywords, take_ccsid};
use crate::define::{self, EditKeyword, FileKind};
use crate::keywords::KeywordName;
use crate::model::{Field, FieldContent, FieldLocation, Keyword};
use crate::reporter::Failed;
use crate::statement::SourceEntry;
use crate::statement::columns::{LOCATION, NAME_TYPE, USAGE};
use crate::values::{DataType, FieldDefinition, KeywordAction, Parameter};

impl PrinterCompiler<'_, '_> {
    /// A field with no location or run-time keywords yet.
    pub(super) fn field(&mut self, format: &str, entry: &SourceEntry) -> Result<Field, Failed> {
        let checked = self.check_entry(entry);
        let Some(name) = entry.field_name() else { return checked.and_then(|()| self.constant(entry)) };
        let description = checked.and_then(|()| {
            let base = self.resolver.base(entry, self.objects, self.reporter)?;
            define::define(entry, base.as_ref(), FileKind::Printer, self.reporter)
        });
        // A field that failed is recorded too, so that one which refers to it gets no error of its own.
        self.resolver.referable.add(format, name, description.clone());
        let description = description?;
        let mut field = Field {
            name: Some(name.to_owned()),
            alias: description.alias,
            text: description.text,
            ..unplaced_field(entry, FieldContent::Data, description.definition)
        };
        field_keywords::check(entry, &field, self.reporter)?;
        if let Some(edit) = description.edit.filter(|_| field.definition.data_type == DataType::Zoned) {
            self.edit(entry, &mut field, &edit)?;
        }
        field.fixed_decimal =
            define::optional(entry.keyword(KeywordName::FLTFIXDEC), self.reporter, |_| Ok(()))?.is_some();
        // DLTEDT has already had its effect. This only refuses parameters on it.
        define::optional(entry.keyword(KeywordName::DLTEDT), self.reporter, |_| Ok(()))?;
        Ok(field)
    }

    fn check_entry(&mut self, entry: &SourceEntry) -> Result<(), Failed> {
        entry.failed.clone().map_or(Ok(()), Err)?;
        let (columns, message, hint) = match (entry.name_type, entry.usage) {
            (Some('K' | 'S' | 'O' | 'J'), _) => (
                NAME_TYPE,
                "column 17 must hold R or a blank",
                "keys, joins and rules belong to physical and logical files",
            ),
            (Some(_), _) => (NAME_TYPE, "column 17 must hold R or a blank", "a name starts in column 19"),
            (_, Some('0'..='9' | '+')) => (
                USAGE,
                "column 38 must hold O, P or a blank",
                "decimals end in column 37, a line in 41 and a position in 44",
            ),
            // IBM's own examples of DATFMT and TIMFMT have usage B, so it is not an error.
            (_, Some('B')) => {
                let message = "a printer file has no input, so usage B is read as O";
                self.reporter.warning(entry.span(USAGE), message, "leave column 38 blank");
                return Ok(());
            }
            (_, Some(usage)) if usage != 'O' && usage != 'P' => {
                (USAGE, "column 38 must hold O, P or a blank", "a printer file has no input or hidden fields")
            }
            (_, Some('P')) if entry.has_location() => {
                (LOCATION, "a program-to-system field has no location", "leave columns 39-44 blank")
            }
            _ => return Ok(()),
        };
        Err(self.reporter.error(entry.span(columns), message, hint))
    }

    pub(super) fn edit(&mut self, entry: &SourceEntry, field: &mut Field, edit: &EditKeyword) -> Result<(), Failed> {
        field.editing = Some(edit.compile(entry, &field.definition, self.objects, self.reporter)?);
        field.edit_keyword = Some(edit.to_string());
        Ok(())
    }

    /// Settles what depends on the field's keywords and its record's. `ccsid` is the record's or the file's.
    pub(super) fn finish_field(
        &mut self,
        entry: &SourceEntry,
        field: &mut Field,
        of_record: &[Keyword],
        ccsid: Option<&Keyword>,
    ) {
        let own = take_ccsid(&mut field.keywords);
        if let Some(mut keyword) =
            own.or_else(|| ccsid.cloned()).filter(|_| field.definition.data_type == DataType::Graphic)
        {
            if let KeywordAction::Ccsid(ccsid) = &mut keyword.action {
                // CCSID 0 stands for *REFC: that of the field which this one refers to.
                let number = match ccsid.ccsid {
                    Parameter::Constant(0) => field.definition.ccsid,
                    Parameter::Constant(number) => Some(number),
                    Parameter::Field(_) => Some(1200),
                };
                if let (Parameter::Constant(constant), Some(number)) = (&mut ccsid.ccsid, number) {
                    *constant = number;
                }
                field.definition.ccsid = number;
            }
            if field.definition.ccsid.is_some() {
                field.keywords.push(keyword);
            } else if let Some(own) = entry.keyword(KeywordName::CCSID) {
                self.reporter.error(
                    own.span(),
                    "CCSID(*REFC) needs a reference to a Unicode field",
                    "write CCSID(1200)",
                );
            }
        }
        conflicts::on_field(entry, self.reporter);
        field_keywords::check_barcode(entry, field, self.reporter);
        field.width = width(field, of_record);
    }
}

pub(super) fn unplaced_field(entry: &SourceEntry, content: FieldContent, definition: FieldDefinition) -> Field {
    Field {
        name: None,
        alias: None,
        text: None,
        source_line: entry.source_line,
        condition: entry.conditioning.condition.clone(),
        content,
        definition,
        offset: 0,
        editing: None,
        fixed_decimal: false,
        location: FieldLocation::Hidden,
        width: 0,
        keywords: Vec::new(),
        edit_keyword: None,
    }
}

/// The print positions that a field covers.
fn width(field: &Field, of_record: &[Keyword]) -> usize {
    let FieldDefinition { data_type, length, decimals, .. } = field.definition;
    let mut width = match (&field.editing, data_type) {
        (Some(editing), _) => editing.width(),
        (_, DataType::Float(_)) => FloatEditing::new(length as u8, decimals as u8, field.fixed_decimal).width(),
        _ => field.definition.bytes(),
    };
    for keyword in &field.keywords {
        width = match &keyword.action {
            KeywordAction::Ccsid(ccsid) => ccsid.alternate_length.map_or(width, |length| 2 * length),
            KeywordAction::ConvertData => width / 2,
            // Each character becomes double-byte, between two shifts.
            KeywordAction::FullWidth => 2 * width + 2,
            _ => width,
        };
    }
    let tenths = field.keywords.iter().chain(of_record).find_map(|keyword| match keyword.action {
        KeywordAction::CharacterSize { width, .. } => Some(usize::from(width)),
        _ => None,
    });
    (width * tenths.unwrap_or(10)).div_ceil(10)
}
