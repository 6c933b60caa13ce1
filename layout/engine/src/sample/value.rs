//! A plausible value for a data field, from its type, its editing and its name.

use greenbar_dds::{Barcode, DataType, DateFormat, Field, FieldLocation, KeywordAction, PrinterFile, Symbology};
use jiff::civil::DateTime;

/// Texts for character fields, by a part of the field's name or description. The first that matches and fits is used.
const TEXTS: &[(&[&str], &[&str])] = &[
    (&["MAIL"], &["orders@example.com"]),
    (&["PHON", "TEL", "FAX"], &["555-0142"]),
    (&["ADDR", "ADR", "STREET"], &["120 Harbour Road", "1 Main St"]),
    (&["CITY", "TOWN"], &["Springfield", "Dover"]),
    (&["STATE", "PROV"], &["MN"]),
    (&["ZIP", "POST"], &["55901"]),
    (&["DESC", "DSC"], &["Hex bolt, zinc plated", "Hex bolt"]),
    (&["NAM"], &["Example Trading Company", "Example Co"]),
];

/// A value that the field accepts, as text.
pub(super) fn of(field: &Field, file: &PrinterFile, now: DateTime) -> String {
    let name = field.name.as_deref().unwrap_or_default();
    let length = field.definition.length;
    for keyword in &field.keywords {
        match &keyword.action {
            KeywordAction::Barcode(barcode) => return bar_code_data(barcode, field),
            KeywordAction::ConvertData => return "C1".repeat(length / 2),
            _ => {}
        }
    }
    match field.definition.data_type {
        DataType::Date(..) => now.date().to_string(),
        DataType::Time(..) => now.strftime("%H:%M:00").to_string(),
        DataType::Timestamp => now.strftime("%Y-%m-%dT%H:%M:%S").to_string(),
        numeric if numeric.is_numeric() => number(field, file, now),
        // A hidden field beside a PDF417 may be its *MACRO field, which has a syntax of its own but may be blank.
        _ if field.location == FieldLocation::Hidden && is_macro_field(field, file) => String::new(),
        DataType::Graphic if !field.definition.is_unicode() => "見本商事株式会社".chars().take(length).collect(),
        DataType::Open if length >= 4 => "見本商事株式会社".chars().take((length - 2) / 2).collect(),
        _ => {
            let described =
                [name, field.alias.as_deref().unwrap_or_default(), field.text.as_deref().unwrap_or_default()];
            let described = described.join(" ").to_uppercase();
            let matching = TEXTS.iter().filter(|(parts, _)| parts.iter().any(|part| described.contains(part)));
            let text = matching.flat_map(|(_, texts)| *texts).find(|text| text.len() <= length);
            text.map_or_else(|| name.chars().filter(char::is_ascii).take(length).collect(), |text| (*text).to_owned())
        }
    }
}

fn number(field: &Field, file: &PrinterFile, now: DateTime) -> String {
    let length = field.definition.length;
    let decimals = field.definition.decimals;
    let is_date = field.editing.as_ref().is_some_and(|editing| editing.is_date_code());
    let pattern = match (file.attributes.date_format(), length) {
        _ if !is_date || decimals > 0 => "",
        (DateFormat::Ymd, 6) => "%y%m%d",
        (DateFormat::Dmy, 6) => "%-d%m%y",
        (DateFormat::Dmy, 8) => "%-d%m%Y",
        (_, 6) => "%-m%d%y",
        (_, 8) => "%-m%d%Y",
        _ => "",
    };
    if !pattern.is_empty() {
        return now.strftime(pattern).to_string().trim_start_matches('0').to_owned();
    }
    let whole = match (length - decimals).min(if decimals > 0 { 4 } else { 6 }) {
        0 => "0",
        digits => &"123456"[..digits],
    };
    if decimals == 0 { whole.to_owned() } else { format!("{whole}.{}", &"56"[..decimals.min(2)]) }
}

fn is_macro_field(field: &Field, file: &PrinterFile) -> bool {
    let is_own = |format: &&greenbar_dds::RecordFormat| format.fields.iter().any(|own| std::ptr::eq(own, field));
    let mut keywords =
        file.formats.iter().filter(is_own).flat_map(|format| &format.fields).flat_map(|field| &field.keywords);
    keywords.any(
        |keyword| matches!(&keyword.action, KeywordAction::Barcode(barcode) if barcode.symbology == Symbology::Pdf417),
    )
}

fn bar_code_data(barcode: &Barcode, field: &Field) -> String {
    let length = field.definition.length;
    let digits = |count: usize| "1234567890".chars().cycle().take(count.min(length)).collect::<String>();
    let data = match (barcode.symbology, barcode.modifier) {
        (Symbology::UpcE, _) => "1234500006".to_owned(),
        (Symbology::Codabar, _) => format!("A{}B", digits(length.saturating_sub(2).min(8))),
        (Symbology::Code128, Some(3..=5)) => format!("10{}", digits(8)),
        // Some numbers have no modulo 11 check digit.
        (Symbology::Msi, Some(4..)) => "1".to_owned(),
        (Symbology::UpcA | Symbology::Ean8 | Symbology::Ean13 | Symbology::IntelligentMail, _) => digits(length),
        (Symbology::JapanPost, _) => "1000001".to_owned(),
        _ if field.definition.data_type.is_numeric() => digits(length),
        _ => digits(8),
    };
    data.chars().take(length).collect()
}
