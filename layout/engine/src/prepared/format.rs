//! One record format, prepared for writing.

use std::borrow::Cow;
use std::collections::HashMap;

use greenbar_dds::{
    DataType, Field, FieldContent, FieldDefinition, FieldLocation, Indicators, Keyword, KeywordAction, PrinterFile,
    RecordFormat,
};
use greenbar_edit::Decimal;
use greenbar_input::{quoted, suggestion};
use greenbar_page::{Catalog, FieldId, FieldInfo, Length, ValueKind};
use jiff::civil::DateTime;

use super::{PaperMoves, PreparedField};
use crate::carriage::Carriage;
use crate::keyword_groups::{controls_sheet, draws, marks_page};
use crate::layout::FileLayout;

/// The length of a kept field that is not in the DDS: that of the longest character field.
const KEPT_LENGTH: usize = 32_767;

/// What a field's characters are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CharacterUsage {
    CaseOutput,
    /// They go into a bar code, which can hold control characters.
    Encoded,
    /// CVTDTA.
    Hexadecimal,
}

/// The place of one value in a record. The first slots are the format's fields, with the same indexes.
pub struct FieldSlot<'a> {
    /// Its place among the slots of its format.
    pub index: usize,
    /// Empty for a constant, which takes no value.
    pub name: Cow<'a, str>,
    /// The field's type and length.
    pub definition: FieldDefinition,
    pub(crate) usage: CharacterUsage,
    pub(crate) source_line: u32,
}

impl FieldSlot<'_> {
    #[inline]
    pub(crate) fn zero(&self) -> Decimal {
        Decimal::zero(self.definition.length as u8, self.definition.decimals as u8)
    }
}

/// A record format, ready to write.
pub struct PreparedFormat<'a> {
    /// Its place among the formats of its file.
    pub index: usize,
    /// Its definition.
    pub format: &'a RecordFormat,
    /// A slot for each of its fields, and then for each kept field that is not in the DDS.
    pub slots: Vec<FieldSlot<'a>>,
    pub(crate) line_height: Length,
    pub(crate) before: PaperMoves<'a>,
    pub(crate) after: PaperMoves<'a>,
    /// The keywords that concern the sheet.
    pub(crate) controls: Vec<&'a Keyword>,
    /// The keywords that draw or mark, in source order.
    pub(crate) figures: Vec<&'a Keyword>,
    /// The fields that can print, in the order in which they are processed.
    pub(crate) fields: Vec<PreparedField<'a>>,
    /// The slots whose values are stored although they do not print.
    pub(crate) kept: Vec<(usize, FieldId)>,
    /// The slot of each name and alias, which are in upper case.
    names: HashMap<String, usize>,
}

impl<'a> PreparedFormat<'a> {
    /// The format's name.
    #[inline]
    pub fn name(&self) -> &str {
        &self.format.name
    }

    /// The slot of a field by its name or alias in any letter case, or what to tell the user.
    pub fn slot_named(&self, name: &str) -> Result<&FieldSlot<'a>, String> {
        let index = self.names.get(&greenbar_dds::fold_name(name.trim())).ok_or_else(|| {
            let mut known: Vec<&str> = self.names.keys().map(String::as_str).collect();
            known.sort_unstable();
            let nearest =
                if known.is_empty() { "; it has no named fields".to_owned() } else { suggestion(name, known) };
            format!("record format {} has no field {}{nearest}", self.name(), quoted(name))
        })?;
        Ok(&self.slots[*index])
    }

    /// The name and the alias by which a slot is given its value. A constant has none.
    pub fn names_of<'s>(&'s self, slot: &'s FieldSlot<'_>) -> impl Iterator<Item = &'s str> {
        let alias = self.format.fields.get(slot.index).and_then(|field| field.alias.as_deref());
        [&*slot.name].into_iter().chain(alias).filter(|name| self.names.contains_key(*name))
    }

    /// The fields whose indicators select them.
    #[inline]
    pub(crate) fn selected(&self, indicators: Indicators) -> impl Iterator<Item = &PreparedField<'a>> {
        self.fields.iter().filter(move |field| field.field.condition.holds(indicators))
    }

    /// Whether a write with these indicators prints on a line of the grid, and so needs the paper to move.
    #[inline]
    pub fn prints_on_a_line(&self, indicators: Indicators) -> bool {
        self.format.style != greenbar_dds::RecordStyle::Absolute && self.selected(indicators).next().is_some()
    }

    /// Whether a write that follows overflow skips to a new page before it prints anything.
    pub(crate) fn starts_page(&self, indicators: Indicators, carriage: &Carriage) -> bool {
        let first = self.selected(indicators).next();
        let of_field = first.into_iter().flat_map(|field| field.before.skips(indicators).chain(field.line));
        // A record that prints no field has printed nothing by the time of its SKIPA, so that skip counts too.
        let with_no_fields = self.after.skips(indicators).filter(|_| first.is_none());
        let mut skips = self.before.skips(indicators).chain(of_field).chain(with_no_fields);
        skips.any(|line| carriage.skip_leaves_overflow(line, self.line_height))
    }

    /// Moves a carriage as a write would, but for the lines that folding adds. Gives the first and the last page that
    /// it would print on.
    pub fn rehearse(&self, indicators: Indicators, carriage: &mut Carriage) -> (u64, u64) {
        carriage.start_write(self.line_height);
        self.before.run(indicators, carriage);
        let mut pages = (carriage.page, carriage.page);
        for (index, field) in self.selected(indicators).enumerate() {
            field.approach(indicators, index == 0, carriage);
            pages = (if index == 0 { carriage.page } else { pages.0 }, carriage.page);
            if field.field.location != FieldLocation::Absolute {
                carriage.strike();
            }
            field.after.run(indicators, carriage);
        }
        self.after.run(indicators, carriage);
        pages
    }

    /// The lowest line that the format can skip to, or 0.
    pub(crate) fn lowest_line(&self) -> u16 {
        let of_field = |field: &PreparedField<'_>| {
            field.line.unwrap_or(0).max(field.before.lowest_line()).max(field.after.lowest_line())
        };
        self.fields.iter().map(of_field).fold(self.before.lowest_line().max(self.after.lowest_line()), u16::max)
    }
}

/// Prepares a file's formats, and makes the catalog of their fields.
pub(super) struct FormatPreparer<'a, 'b> {
    pub file: &'a PrinterFile,
    pub layout: &'b FileLayout,
    pub now: DateTime,
    /// The names of the fields to keep, in upper case.
    pub keep: &'b [String],
    pub catalog: &'b mut Catalog,
}

impl<'a> FormatPreparer<'a, '_> {
    pub fn format(&mut self, index: usize) -> PreparedFormat<'a> {
        let format = &self.file.formats[index];
        let of_file = self.effective(&self.file.keywords);
        let of_record = self.effective(&format.keywords);
        let mut names = HashMap::new();
        let mut slots = Vec::new();
        let mut ids = Vec::new();
        let mut kept = Vec::new();
        for (index, field) in format.fields.iter().enumerate() {
            let own_names = || field.name.iter().chain(&field.alias).filter(|_| field.content == FieldContent::Data);
            names.extend(own_names().map(|name| (name.clone(), index)));
            let is_kept = own_names().any(|name| self.keep.contains(name));
            let id = (is_kept || field.location != FieldLocation::Hidden).then(|| self.describe(format, field));
            kept.extend(id.filter(|_| is_kept).map(|id| (index, id)));
            ids.push(id);
            slots.push(self.slot(index, field));
        }
        // A kept field that the format lacks gets a slot of its own, so that any record can give it.
        for name in self.keep {
            if !names.contains_key(name) {
                names.insert(name.clone(), slots.len());
                kept.push((slots.len(), self.add(format, Some(name.clone()), None, ValueKind::Text, 0)));
                let definition = FieldDefinition::new(DataType::Open, KEPT_LENGTH);
                let index = slots.len();
                let name = Cow::Owned(name.clone());
                slots.push(FieldSlot { index, name, definition, usage: CharacterUsage::CaseOutput, source_line: 0 });
            }
        }
        let printed = format.print_order.iter().filter_map(|&index| Some((index, ids[index]?)));
        let inherited = [of_record.as_slice(), &of_file].concat();
        let fields = printed.map(|(index, id)| self.field(format, index, id, &inherited)).collect();
        let of_fields = format.fields.iter().flat_map(|field| self.effective(&field.keywords));
        // PRTQLTY may stand on a field, but quality is a setting of the whole sheet.
        let qualities = of_fields.filter(|keyword| matches!(keyword.action, KeywordAction::PrintQuality(_)));
        let lines_per_inch = of_record.iter().find_map(|keyword| match keyword.action {
            KeywordAction::LinesPerInch(lines) => Some(Length::INCH / i32::from(lines.max(1))),
            _ => None,
        });
        PreparedFormat {
            index,
            format,
            slots,
            line_height: lines_per_inch.unwrap_or(self.layout.grid().line_height),
            before: PaperMoves::before(&[&of_file, &of_record]),
            after: PaperMoves::after(&[&of_record, &of_file]),
            controls: of_record
                .iter()
                .copied()
                .filter(|keyword| matches!(keyword.action, controls_sheet!()))
                .chain(qualities)
                .collect(),
            figures: of_record
                .iter()
                .copied()
                .filter(|keyword| matches!(keyword.action, draws!() | marks_page!()))
                .collect(),
            fields,
            kept,
            names,
        }
    }

    /// The keywords that the run's device type honours.
    pub fn effective(&self, keywords: &'a [Keyword]) -> Vec<&'a Keyword> {
        keywords.iter().filter(|keyword| keyword.acts_on(self.layout.device)).collect()
    }

    fn slot(&self, index: usize, field: &'a Field) -> FieldSlot<'a> {
        let usage = self.effective(&field.keywords).iter().find_map(|keyword| match keyword.action {
            KeywordAction::Barcode(_) => Some(CharacterUsage::Encoded),
            KeywordAction::ConvertData => Some(CharacterUsage::Hexadecimal),
            _ => None,
        });
        FieldSlot {
            index,
            name: Cow::Borrowed(field.name.as_deref().unwrap_or_default()),
            definition: field.definition,
            usage: usage.unwrap_or(CharacterUsage::CaseOutput),
            source_line: field.source_line,
        }
    }

    fn describe(&mut self, format: &RecordFormat, field: &Field) -> FieldId {
        let kind = match (&field.content, field.definition.data_type) {
            (FieldContent::Date { .. }, _) | (FieldContent::Data, DataType::Date(..)) => ValueKind::Date,
            (FieldContent::Time, _) | (FieldContent::Data, DataType::Time(..)) => ValueKind::Time,
            (_, DataType::Timestamp) => ValueKind::Timestamp,
            (_, DataType::Float(_)) => ValueKind::Float,
            (_, DataType::Zoned) => ValueKind::Number { decimals: field.definition.decimals as u8 },
            _ => ValueKind::Text,
        };
        self.add(format, field.name.clone(), field.alias.clone(), kind, field.source_line)
    }

    fn add(
        &mut self,
        format: &RecordFormat,
        name: Option<String>,
        alias: Option<String>,
        kind: ValueKind,
        source_line: u32,
    ) -> FieldId {
        self.catalog.fields.push(FieldInfo { format: format.name.clone(), name, alias, kind, source_line });
        FieldId(self.catalog.fields.len() as u32 - 1)
    }
}
