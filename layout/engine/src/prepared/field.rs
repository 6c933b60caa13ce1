//! One field or constant, prepared for printing.

use greenbar_dds::{
    Barcode, Ccsid, Condition, DataType, Field, FieldContent, FieldLocation, Indicators, Keyword, KeywordAction,
    RecordFormat,
};
use greenbar_edit::{Editing, FloatEditing};
use greenbar_page::FieldId;

use super::format::FormatPreparer;
use super::{PaperMoves, constant};
use crate::carriage::Carriage;
use crate::keyword_groups::{controls_sheet, draws, has_no_step, marks_page, moves_paper, sets_appearance};

/// Where a field's text comes from.
pub(crate) enum TextSource<'a> {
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
pub(crate) struct PreparedField<'a> {
    pub field: &'a Field,
    /// The index of its value in a record.
    pub slot: usize,
    pub id: FieldId,
    pub source: TextSource<'a>,
    /// Its line number, if its record has them.
    pub line: Option<u16>,
    pub before: PaperMoves<'a>,
    pub after: PaperMoves<'a>,
    /// The keywords that can decide its appearance: its own, then its record's, then the file's.
    pub appearance: Vec<&'a Keyword>,
    /// How many of `appearance` are its own.
    pub own_appearance: usize,
    /// The indicators that `appearance` tests, as bits.
    pub appearance_indicators: u128,
    pub positions: Vec<&'a Keyword>,
    /// Its DTASTMCMD keywords.
    pub notes: Vec<&'a Keyword>,
    pub barcode: Option<&'a Barcode>,
    pub uniscript: Option<&'a Keyword>,
    /// IGCANKCNV: single-byte characters print in their double-byte forms.
    pub full_width: bool,
    /// BLKFOLD: it folds at a blank, and not in the middle of a word.
    pub blank_fold: bool,
    /// The columns that its text covers with its trailing blanks, shifts included, before IGCANKCNV and CHRSIZ.
    pub cells: usize,
    /// CCSID(*CONVERT): text past `cells` is cut.
    pub converted: bool,
}

impl<'a> FormatPreparer<'a, '_> {
    /// `inherited` are the keywords of the record and then of the file.
    pub fn field(
        &self,
        format: &'a RecordFormat,
        slot: usize,
        id: FieldId,
        inherited: &[&'a Keyword],
    ) -> PreparedField<'a> {
        let field = &format.fields[slot];
        let own = self.effective(&field.keywords);
        let mut appearance = Vec::new();
        let mut positions = Vec::new();
        let mut notes = Vec::new();
        let mut barcode = None;
        let mut uniscript = None;
        let mut ccsid = None;
        let mut full_width = false;
        let mut blank_fold = false;
        let mut is_hexadecimal = false;
        for &keyword in &own {
            match &keyword.action {
                sets_appearance!() => appearance.push(keyword),
                marks_page!() => notes.push(keyword),
                KeywordAction::Position(_) => positions.push(keyword),
                KeywordAction::Barcode(given) => barcode = barcode.or(Some(given)),
                KeywordAction::Uniscript(_) => uniscript = uniscript.or(Some(keyword)),
                KeywordAction::Ccsid(given) => ccsid = ccsid.or(Some(given)),
                KeywordAction::FullWidth => full_width = true,
                KeywordAction::BlankFold => blank_fold = true,
                KeywordAction::ConvertData => is_hexadecimal = true,
                moves_paper!() | controls_sheet!() | draws!() | has_no_step!() => {}
            }
        }
        let own_appearance = appearance.len();
        appearance.extend(inherited.iter().filter(|keyword| matches!(keyword.action, sets_appearance!())));
        let tested = appearance.iter().flat_map(|keyword| keyword.condition.alternatives());
        let source = self.source(field, is_hexadecimal);
        PreparedField {
            field,
            slot,
            id,
            cells: cells(field, &source, ccsid),
            converted: ccsid.is_some_and(|ccsid| ccsid.convert),
            source,
            line: match field.location {
                FieldLocation::Grid { line, .. } => line,
                FieldLocation::Hidden | FieldLocation::Absolute => None,
            },
            before: PaperMoves::before(&[&own]),
            after: PaperMoves::after(&[&own]),
            appearance_indicators: tested.fold(0, |bits, (on, off)| bits | on.bits() | off.bits()),
            appearance,
            own_appearance,
            positions,
            notes,
            barcode,
            uniscript,
            full_width,
            blank_fold,
        }
    }

    fn source(&self, field: &'a Field, hexadecimal: bool) -> TextSource<'a> {
        let length = field.definition.length as u8;
        let decimals = field.definition.decimals as u8;
        let editing = || field.editing.clone().unwrap_or_else(|| Editing::unedited(length));
        match (&field.content, field.definition.data_type) {
            (FieldContent::Data, DataType::Float(_)) => {
                TextSource::Float(FloatEditing::new(length, decimals, field.fixed_decimal))
            }
            (FieldContent::Data, numeric) if numeric.is_numeric() => TextSource::Number(editing()),
            (FieldContent::Data, _) if hexadecimal => TextSource::Hexadecimal,
            (FieldContent::Data, _) => TextSource::Text,
            (FieldContent::Text(text), _) => constant::text(text),
            (FieldContent::Bytes(bytes), _) => constant::bytes(bytes, self.layout),
            (FieldContent::Date { century, .. }, _) => constant::date(field, *century, self.now.date(), self.layout),
            (FieldContent::Time, _) => constant::time(&editing(), self.now.time(), self.layout),
            (FieldContent::PageNumber { reset }, _) => {
                TextSource::PageNumber { editing: editing(), reset: reset.as_ref() }
            }
        }
    }
}

fn cells(field: &Field, source: &TextSource<'_>, ccsid: Option<&Ccsid>) -> usize {
    let length = field.definition.length;
    match (source, &field.content, field.definition.data_type) {
        (TextSource::Number(editing) | TextSource::PageNumber { editing, .. }, ..) => editing.width(),
        (TextSource::Float(editing), ..) => editing.width(),
        (TextSource::Hexadecimal, ..) => length / 2,
        (TextSource::Constant { printed, .. }, FieldContent::Date { .. } | FieldContent::Time, _) => {
            printed.chars().count()
        }
        (.., DataType::Graphic) => 2 * ccsid.and_then(|ccsid| ccsid.alternate_length).unwrap_or(length),
        _ => length,
    }
}

impl PreparedField<'_> {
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
