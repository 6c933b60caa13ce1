//! CSV and workbooks.

use calamine::{Data, Reader, Xlsx};
use greenbar_page::{Page, ValueKind};
use greenbar_render::Format;

use crate::pages::*;

const MONEY: ValueKind = ValueKind::Number { decimals: 2 };

fn invoice() -> [Page; 2] {
    let mut first =
        with_fields(&[("HEAD", "NAME", ValueKind::Text), ("LINE", "NAME", ValueKind::Text), ("LINE", "AMOUNT", MONEY)]);
    let mut second = first.clone();
    put_field(&mut first, 1, 0, "Smith, \"Jo\"");
    put_field(&mut first, 2, 1, "Bolt");
    put_field(&mut second, 2, 2, "-1234.50");
    put_field(&mut second, 3, 2, "7.00");
    [first, second]
}

/// A page with a row for each value of one field.
fn column(kind: ValueKind, values: &[&str]) -> [Page; 1] {
    let mut page = with_fields(&[("LINE", "VALUE", kind)]);
    (1..).zip(values).for_each(|(write, value)| put_field(&mut page, write, 0, value));
    [page]
}

fn workbook(pages: &[Page]) -> Xlsx<std::io::Cursor<Vec<u8>>> {
    Xlsx::new(std::io::Cursor::new(plain(Format::Xlsx, pages))).unwrap()
}

fn cells(kind: ValueKind, values: &[&str]) -> Vec<Data> {
    workbook(&column(kind, values)).worksheet_range("LINE").unwrap().rows().skip(1).map(|row| row[0].clone()).collect()
}

#[test]
fn a_write_is_one_row_even_across_a_page_break() {
    let rows = "FORMAT,NAME,AMOUNT\nHEAD,\"Smith, \"\"Jo\"\"\",\nLINE,Bolt,-1234.50\nLINE,,7.00\n";
    assert_eq!(as_text(Format::Csv, &invoice()), rows);
}

#[test]
fn one_record_format_can_be_picked() {
    let only =
        |name: &str| try_render(Format::Csv, &options(|options| options.record_format = Some(name.into())), &invoice());
    assert_eq!(only("line").unwrap().0, b"NAME,AMOUNT\nBolt,-1234.50\n,7.00\n");
    assert!(only("LINES").unwrap_err().to_string().ends_with("use HEAD, LINE"));
}

#[test]
fn pages_without_fields_are_refused() {
    let refusal = try_render(Format::Xlsx, &Default::default(), &[listing(&[(1, 1, "A")])]).unwrap_err();
    assert!(refusal.to_string().contains("no named fields"));
}

#[test]
fn text_that_looks_like_a_formula_stays_text() {
    let texts = ["=1+1", " @SUM(A1)", "+1", "-1", "＝1", "a=1"];
    let rows = "VALUE\n'=1+1\n' @SUM(A1)\n'+1\n'-1\n'＝1\na=1\n";
    assert_eq!(as_text(Format::Csv, &column(ValueKind::Text, &texts)), rows);
    assert_eq!(cells(ValueKind::Text, &texts), texts.map(|text| Data::String(text.into())));
    assert!(workbook(&column(ValueKind::Text, &texts)).worksheet_formula("LINE").unwrap().is_empty());
}

#[test]
fn a_workbook_has_a_sheet_for_each_record_format() {
    let mut book = workbook(&invoice());
    assert_eq!(book.sheet_names(), ["HEAD", "LINE"]);
    let lines = book.worksheet_range("LINE").unwrap();
    assert_eq!(lines.rows().nth(1).unwrap(), [Data::String("Bolt".into()), Data::Float(-1234.5)]);
    assert_eq!(plain(Format::Xlsx, &invoice()), plain(Format::Xlsx, &invoice()));
}

#[test]
fn numbers_of_more_than_fifteen_digits_are_text_in_a_workbook() {
    let wanted = [Data::Float(1_234_567_890_123.45), Data::String("12345678901234.56".into())];
    assert_eq!(cells(MONEY, &["1234567890123.45", "12345678901234.56"]), wanted);
}

#[test]
fn dates_and_times_are_real_unless_a_spreadsheet_cannot_hold_them() {
    let serial = |kind, value| match &cells(kind, &[value])[0] {
        Data::DateTime(moment) => Ok(moment.as_f64()),
        other => Err(other.to_string()),
    };
    // 1 January 2026 is day 46,023.
    assert_eq!(serial(ValueKind::Date, "2026-12-21"), Ok(46_023.0 + 354.0));
    assert_eq!(serial(ValueKind::Time, "18:00:00"), Ok(0.75));
    assert_eq!(serial(ValueKind::Timestamp, "2026-01-01T06:00:00.000000"), Ok(46_023.25));
    let fine = serial(ValueKind::Timestamp, "2026-01-01T00:00:00.123456").unwrap();
    assert!(((fine - 46_023.0) * 86_400.0 - 0.123_456).abs() < 1e-6, "{fine}");
    assert_eq!(serial(ValueKind::Date, "0001-01-01"), Err("0001-01-01".into()));
    assert_eq!(serial(ValueKind::Time, "24:00:00"), Err("24:00:00".into()));
    assert_eq!(serial(ValueKind::Timestamp, "9999-12-31T24:00:00.000000"), Err("9999-12-31T24:00:00.000000".into()));
}
