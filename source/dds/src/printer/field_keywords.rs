//! Which keywords suit which fields.

use super::constant::VALUES;
use crate::model::{Content, Field};
use crate::reporter::{Failed, Reporter};
use crate::statement::SourceEntry;
use crate::values::{Action, DataType, Matrix, Symbology};

/// Reports each keyword that a field of this kind cannot have.
pub(super) fn check(entry: &SourceEntry, field: &Field, reporter: &mut Reporter) -> Result<(), Failed> {
    let mut outcome = Ok(());
    for keyword in &entry.keywords {
        let name = keyword.name.as_str();
        let shown = if name == "DFT" { "a literal" } else { name };
        let subject = match &field.name {
            Some(field_name) => format!("field {field_name}, which is {}", field.definition),
            None => "this constant".to_owned(),
        };
        if let Some(need) = unmet_need(name, field) {
            outcome = Err(reporter.error(keyword.span(), format!("{shown} is not allowed on {subject}"), need));
        } else if let Some(reason) = doubt(name, entry, field) {
            reporter.warning(keyword.span(), format!("IBM i does not allow {shown} on {subject}"), reason);
        }
    }
    outcome
}

/// What a keyword needs that the field lacks, where it would then have no meaning.
fn unmet_need(keyword: &str, field: &Field) -> Option<&'static str> {
    let (data_type, length, is_named) = (field.definition.data_type, field.definition.length, field.name.is_some());
    let (is_met, need) = match keyword {
        _ if VALUES.contains(&keyword) => {
            (!is_named, "it belongs to a constant, which has a line with a position and no name")
        }
        "EDTCDE" | "EDTWRD" => (
            data_type == DataType::Zoned,
            "only DATE, TIME, PAGNBR and zoned fields, which have decimals in columns 36-37, are edited",
        ),
        "DATFMT" | "DATSEP" => (matches!(data_type, DataType::Date(..)), "it needs a field of type L"),
        "TIMFMT" | "TIMSEP" => (matches!(data_type, DataType::Time(..)), "it needs a field of type T"),
        "FLTPCN" => (matches!(data_type, DataType::Float(_)), "it needs a field of type F"),
        "FLTFIXDEC" => (
            matches!(data_type, DataType::Float(_)) && length >= 6,
            "it needs a field of type F, with 6 digits or more",
        ),
        "ALIAS" | "REFFLD" | "DLTEDT" => (is_named, "it needs a named field"),
        "CVTDTA" => (
            is_named && data_type == DataType::Character && length % 2 == 0,
            "it needs a named character field of even length",
        ),
        "IGCALTTYP" => (is_named && data_type == DataType::Character, "it needs a named character field"),
        "IGCANKCNV" => (data_type != DataType::Graphic, "a graphic field is double-byte already"),
        "UNISCRIPT" => (data_type == DataType::Graphic, "it needs a field of type G, with CCSID"),
        "BARCODE" => (
            matches!(field.content, Content::Data | Content::Text(_) | Content::Bytes(_))
                && matches!(data_type, DataType::Character | DataType::Zoned | DataType::Open | DataType::Graphic)
                && field.definition.decimals == 0,
            "a bar code holds text or a whole number",
        ),
        _ => return None,
    };
    (!is_met).then_some(need)
}

/// Why IBM's compiler may refuse a keyword that Greenbar can make sense of.
fn doubt(keyword: &str, entry: &SourceEntry, field: &Field) -> Option<&'static str> {
    match (keyword, field.definition.data_type) {
        ("DLTEDT", _) if !entry.is_reference => Some("it needs R in column 29, and has no effect here"),
        ("CCSID", data_type) if data_type != DataType::Graphic => {
            Some("it needs a field of type G, and has no effect here")
        }
        ("BLKFOLD", DataType::Float(_) | DataType::Date(..) | DataType::Time(..) | DataType::Timestamp) => {
            Some("it is for text")
        }
        ("CHRID" | "TRNSPY", data_type) if data_type != DataType::Character => Some("it needs character data"),
        _ => None,
    }
}

/// Checks a field's length against its symbology. The data itself is checked as it is written.
pub(super) fn check_barcode(entry: &SourceEntry, field: &Field, reporter: &mut Reporter) {
    use Symbology::{AddOn2, AddOn5, DataMatrix, Ean8, Ean13, MaxiCode, Pdf417, QrCode, UpcA, UpcE};
    let barcode = field.keywords.iter().find_map(|keyword| match &keyword.action {
        Action::Barcode(barcode) => Some(barcode),
        _ => None,
    });
    let Some((barcode, keyword)) = barcode.zip(entry.keyword("BARCODE")) else { return };
    let (name, length) = (&keyword.parameters[0], field.definition.length);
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
