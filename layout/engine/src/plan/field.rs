//! The plan of one field or constant that can print.

use greenbar_dds::{
    Action, Barcode, Ccsid, Condition, Content, DataType, Field, Indicators, Keyword, Location, RecordFormat,
};
use greenbar_edit::{Editing, FloatEditing};
use greenbar_page::FieldId;

use super::format::Builder;
use super::{Moves, constant};
use crate::carriage::Carriage;

/// Where a field's text comes from.
pub(crate) enum Source<'a> {
    /// The record's characters, date or time.
    Text,
    /// The record's hexadecimal digits, in pairs.
    Hexadecimal,
    Number(Editing),
    Float(FloatEditing),
    /// The same in every write.
    Constant {
        printed: String,
        value: String,
    },
    PageNumber {
        editing: Editing,
        reset: Option<&'a Condition>,
    },
}

/// A field, ready to print.
pub(crate) struct FieldPlan<'a> {
    pub field: &'a Field,
    /// The index of its value in a record.
    pub slot: usize,
    pub id: FieldId,
    pub source: Source<'a>,
    /// Its line number, if its record has them.
    pub line: Option<u16>,
    pub before: Moves<'a>,
    pub after: Moves<'a>,
    /// The keywords that can decide its look: its own, then its record's, then the file's.
    pub look: Vec<&'a Keyword>,
    /// How many of `look` are its own.
    pub own_look: usize,
    /// The indicators that `look` tests, as bits.
    pub look_indicators: u128,
    pub positions: Vec<&'a Keyword>,
    /// Its DTASTMCMD.
    pub notes: Vec<&'a Keyword>,
    pub barcode: Option<&'a Barcode>,
    pub uniscript: Option<&'a Keyword>,
    /// IGCANKCNV.
    pub full_width: bool,
    /// BLKFOLD.
    pub blank_fold: bool,
    /// The columns that its text covers with its trailing blanks, shifts included, before IGCANKCNV and CHRSIZ.
    pub cells: usize,
    /// CCSID(*CONVERT): text past `cells` is cut.
    pub converted: bool,
}

impl<'a> Builder<'a, '_> {
    /// `inherited` are the keywords of the record and then of the file.
    pub fn field(
        &self,
        format: &'a RecordFormat,
        slot: usize,
        id: FieldId,
        inherited: &[&'a Keyword],
    ) -> FieldPlan<'a> {
        let field = &format.fields[slot];
        let own = self.acting(&field.keywords);
        let all = |is_it: fn(&Action) -> bool| -> Vec<&'a Keyword> {
            own.iter().copied().filter(|keyword| is_it(&keyword.action)).collect()
        };
        let has = |is_it: fn(&Action) -> bool| !all(is_it).is_empty();
        let mut look = all(is_look);
        let own_look = look.len();
        look.extend(inherited.iter().filter(|keyword| is_look(&keyword.action)));
        let tested = look.iter().flat_map(|keyword| keyword.condition.alternatives());
        let ccsid = own.iter().find_map(|keyword| match &keyword.action {
            Action::Ccsid(ccsid) => Some(ccsid),
            _ => None,
        });
        let source = self.source(field, has(|action| matches!(action, Action::ConvertData)));
        FieldPlan {
            field,
            slot,
            id,
            cells: cells(field, &source, ccsid),
            converted: ccsid.is_some_and(|ccsid| ccsid.convert),
            source,
            line: match field.location {
                Location::Grid { line, .. } => line,
                Location::Hidden | Location::Absolute => None,
            },
            before: Moves::before(&[&own]),
            after: Moves::after(&[&own]),
            look_indicators: tested.fold(0, |bits, (on, off)| bits | on.bits() | off.bits()),
            look,
            own_look,
            positions: all(|action| matches!(action, Action::Position(_))),
            notes: all(|action| matches!(action, Action::DataStreamCommand(_))),
            barcode: own.iter().find_map(|keyword| match &keyword.action {
                Action::Barcode(barcode) => Some(barcode),
                _ => None,
            }),
            uniscript: all(|action| matches!(action, Action::Uniscript(_))).first().copied(),
            full_width: has(|action| matches!(action, Action::FullWidth)),
            blank_fold: has(|action| matches!(action, Action::BlankFold)),
        }
    }

    fn source(&self, field: &'a Field, hexadecimal: bool) -> Source<'a> {
        let (length, decimals) = (field.definition.length as u8, field.definition.decimals as u8);
        let editing = || field.editing.clone().unwrap_or_else(|| Editing::unedited(length));
        match (&field.content, field.definition.data_type) {
            (Content::Data, DataType::Float(_)) => {
                Source::Float(FloatEditing::new(length, decimals, field.fixed_decimal))
            }
            (Content::Data, numeric) if numeric.is_numeric() => Source::Number(editing()),
            (Content::Data, _) if hexadecimal => Source::Hexadecimal,
            (Content::Data, _) => Source::Text,
            (Content::Text(text), _) => constant::text(text),
            (Content::Bytes(bytes), _) => constant::bytes(bytes, self.layout),
            (Content::Date { century, .. }, _) => constant::date(field, *century, self.now.date(), self.layout),
            (Content::Time, _) => constant::time(&editing(), self.now.time(), self.layout),
            (Content::PageNumber { reset }, _) => Source::PageNumber { editing: editing(), reset: reset.as_ref() },
        }
    }
}

fn cells(field: &Field, source: &Source<'_>, ccsid: Option<&Ccsid>) -> usize {
    let length = field.definition.length;
    match (source, &field.content, field.definition.data_type) {
        (Source::Number(editing) | Source::PageNumber { editing, .. }, ..) => editing.width(),
        (Source::Float(editing), ..) => editing.width(),
        (Source::Hexadecimal, ..) => length / 2,
        (Source::Constant { printed, .. }, Content::Date { .. } | Content::Time, _) => printed.chars().count(),
        (.., DataType::Graphic) => 2 * ccsid.and_then(|ccsid| ccsid.alternate_length).unwrap_or(length),
        _ => length,
    }
}

fn is_look(action: &Action) -> bool {
    use Action::{CharacterSize, CharactersPerInch, Color, DefineCharacters, DoubleByteFont, Font, Highlight};
    matches!(action, Action::Underline | Highlight | Color(_) | Action::TextRotation(_) | Action::RotateDoubleByte)
        || matches!(
            action,
            Font(_) | DoubleByteFont { .. } | CharactersPerInch(_) | CharacterSize { .. } | DefineCharacters(_)
        )
}

impl FieldPlan<'_> {
    /// Moves the paper to the field. Only the line number of a record's first field can start a page.
    #[inline]
    pub fn approach(&self, indicators: Indicators, is_first: bool, carriage: &mut Carriage) {
        self.before.run(indicators, carriage);
        match self.line {
            Some(line) if is_first => carriage.skip_to(line),
            Some(line) => carriage.go_to(line),
            None => {}
        }
    }
}
