//! Checking a field's keywords against the kind of field that each needs.

use crate::keywords::{FieldKind, KeywordName};
use crate::model::{Field, FieldContent};
use crate::reporter::{Failed, Reporter};
use crate::statement::SourceEntry;
use crate::values::{DataType, FieldDefinition, KeywordAction, Matrix, Symbology};

/// Reports each keyword that a field of this kind cannot have.
pub(super) fn check(entry: &SourceEntry, field: &Field, reporter: &mut Reporter) -> Result<(), Failed> {
    let mut outcome = Ok(());
    for keyword in &entry.keywords {
        let rules = keyword.name.rules();
        let shown = if keyword.name == KeywordName::DFT { "a literal" } else { keyword.name.as_str() };
        let subject = match &field.name {
            Some(field_name) => format!("field {field_name}, which is {}", field.definition),
            None => "this constant".to_owned(),
        };
        if let Some(reason) = rules.needs.and_then(|kind| mismatch(kind, entry, field)) {
            outcome = Err(reporter.error(keyword.span(), format!("{shown} is not allowed on {subject}"), reason));
        } else if let Some(reason) = rules.ibm_needs.and_then(|kind| mismatch(kind, entry, field)) {
            reporter.warning(keyword.span(), format!("IBM i does not allow {shown} on {subject}"), reason);
        }
    }
    outcome
}

/// The hint to give if the field is not of this kind.
fn mismatch(kind: FieldKind, entry: &SourceEntry, field: &Field) -> Option<&'static str> {
    let FieldDefinition { data_type, length, decimals, .. } = field.definition;
    let is_named = field.name.is_some();
    let is_character = data_type == DataType::Character;
    let is_float = matches!(data_type, DataType::Float(_));
    let unless = |is_of_kind: bool, hint| (!is_of_kind).then_some(hint);
    match kind {
        FieldKind::Constant => {
            unless(!is_named, "it belongs to a constant, which has a line with a position and no name")
        }
        FieldKind::Named => unless(is_named, "it needs a named field"),
        FieldKind::Referring => unless(entry.is_reference, "it needs R in column 29, and has no effect here"),
        FieldKind::Zoned => unless(
            data_type == DataType::Zoned,
            "only DATE, TIME, PAGNBR and zoned fields, which have decimals in columns 36-37, are edited",
        ),
        FieldKind::Date => unless(matches!(data_type, DataType::Date(..)), "it needs a field of type L"),
        FieldKind::Time => unless(matches!(data_type, DataType::Time(..)), "it needs a field of type T"),
        FieldKind::Float => unless(is_float, "it needs a field of type F"),
        FieldKind::LongFloat => unless(is_float && length >= 6, "it needs a field of type F, with 6 digits or more"),
        FieldKind::Text => {
            let is_date_or_time = matches!(data_type, DataType::Date(..) | DataType::Time(..) | DataType::Timestamp);
            unless(!is_float && !is_date_or_time, "it is for text")
        }
        FieldKind::Character => unless(is_character, "it needs character data"),
        FieldKind::NamedCharacter => unless(is_named && is_character, "it needs a named character field"),
        FieldKind::EvenCharacter => {
            unless(is_named && is_character && length % 2 == 0, "it needs a named character field of even length")
        }
        FieldKind::Graphic => {
            unless(data_type == DataType::Graphic, "it needs a field of type G, and has no effect here")
        }
        FieldKind::NotGraphic => unless(data_type != DataType::Graphic, "a graphic field is double-byte already"),
        FieldKind::Unicode => unless(data_type == DataType::Graphic, "it needs a field of type G, with CCSID"),
        FieldKind::BarcodeData => unless(
            matches!(field.content, FieldContent::Data | FieldContent::Text(_) | FieldContent::Bytes(_))
                && matches!(data_type, DataType::Character | DataType::Zoned | DataType::Open | DataType::Graphic)
                && decimals == 0,
            "a bar code holds text or a whole number",
        ),
    }
}

/// Checks a field's length against its symbology. The data itself is checked as it is written.
pub(super) fn check_barcode(entry: &SourceEntry, field: &Field, reporter: &mut Reporter) {
    use Symbology::{AddOn2, AddOn5, DataMatrix, Ean8, Ean13, MaxiCode, Pdf417, QrCode, UpcA, UpcE};
    let barcode = field.keywords.iter().find_map(|keyword| match &keyword.action {
        KeywordAction::Barcode(barcode) => Some(barcode),
        _ => None,
    });
    let Some((barcode, keyword)) = barcode.zip(entry.keyword(KeywordName::BARCODE)) else { return };
    let name = &keyword.parameters[0];
    let length = field.definition.length;
    let digits = [(UpcA, 11), (UpcE, 10), (AddOn2, 2), (AddOn5, 5), (Ean8, 7), (Ean13, 12)];
    if let Some((_, digits)) =
        digits.into_iter().find(|&(symbology, digits)| symbology == barcode.symbology && digits != length)
    {
        let message = format!("BARCODE({name}) needs {digits} digits, and {} has {length}", entry.title());
        reporter.error(keyword.span(), message, "leave out the check digit, which is added when it prints");
    }
    let meant_for = barcode.matrix.as_ref().map(|options| match options.matrix {
        Matrix::Pdf417(_) => Pdf417,
        Matrix::MaxiCode => MaxiCode,
        Matrix::DataMatrix(_) => DataMatrix,
        Matrix::QrCode(_) => QrCode,
    });
    if meant_for.is_some_and(|symbology| symbology != barcode.symbology) {
        reporter.warning(
            keyword.span(),
            format!("the two-dimensional options are not those of {name}, so they are ignored"),
            "",
        );
    }
}
