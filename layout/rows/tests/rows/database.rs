//! The records of a physical file, logical views of them, and listings.

use std::sync::Arc;

use greenbar_dds::{Attributes, LibraryObject, Source, compile_database};
use greenbar_engine::LayoutSettings;
use greenbar_input::Error;
use greenbar_layout_testing::{CaseOutput, case, ebcdic};
use greenbar_report::list;

const ITEMS: &str = "
     A          R ITEMREC                   TEXT('Stock')
     A            CODE           4A         COLHDG('Item' 'code')
     A            QTY            3S 0
     A            PRICE          7P 2       COLHDG('Price') EDTCDE(J $)
     A            SHELF          4B 0
     A            ADDED           L         DATFMT(*DMY)
     A            NOTE           6O         VARLEN";

fn record(code: &str, quantity: [u8; 3], price: [u8; 4], note: &str) -> Vec<u8> {
    let note = ebcdic(1399, note);
    let varying = [vec![0, note.len() as u8], note.clone(), vec![0; 6 - note.len()]].concat();
    [ebcdic(37, &format!("{code:4}")), quantity.into(), price.into(), vec![0x7F, 0xFF], ebcdic(37, "02/01/31"), varying]
        .concat()
}

pub fn records() -> Vec<u8> {
    let rows = [
        record("A100", [0xF0, 0xF0, 0xF5], [0x01, 0x23, 0x45, 0x0F], "品名"),
        record("9200", [0xF0, 0xF1, 0xD2], [0x00, 0x00, 0x09, 0x9D], "ok"),
        record("B300", [0xF0, 0xF0, 0xF0], [0x00, 0x00, 0x10, 0x0C], ""),
    ];
    rows.concat()
}

fn library() -> Vec<LibraryObject> {
    let other = "     A          R OTHERREC\n     A            CODE           4A\n     A          K CODE";
    let object = |name: &str, source: &str| LibraryObject {
        library: None,
        file_name: name.into(),
        bytes: source.as_bytes().into(),
    };
    vec![object("ITEMS.pf", ITEMS), object("OTHER.pf", other)]
}

/// Lists data through a physical file, or through a logical one.
pub fn listing(source: &str, data: &[u8]) -> Result<CaseOutput, Error> {
    let is_logical = source.contains("FILE(");
    let compilation = compile_database(
        Source::new(if is_logical { "VIEW.lf" } else { "ITEMS.pf" }, source.as_bytes()),
        &Attributes::default(),
        &library(),
    );
    let file = Some(Arc::new(compilation.file.unwrap_or_else(|| panic!("{:?}", compilation.diagnostics))));
    let mut settings = LayoutSettings::at("2031-03-07T09:05:02".parse().unwrap());
    let mut pages = Vec::new();
    *(if is_logical { &mut settings.table.view } else { &mut settings.table.layout }) = file;
    settings.encoding = data.first().filter(|first| !first.is_ascii()).and("1399".parse().ok());
    let summary = list(&settings, &library(), data, &mut pages)?;
    Ok(CaseOutput::new(pages, summary))
}

pub fn listing_of_items(data: &[u8]) -> Result<CaseOutput, Error> {
    listing(ITEMS, data)
}

/// The lines between the rule under the headings and the count.
fn body(printed: Result<CaseOutput, Error>) -> String {
    let outline = printed.unwrap().outline();
    outline.split_once("--|").and_then(|(_, rest)| rest.split_once("|Records")).expect(&outline).0.to_owned()
}

fn refusal(printed: Result<CaseOutput, Error>) -> String {
    printed.err().expect("the data was listed").to_string()
}

#[test]
fn a_physical_file_is_listed_under_its_headings_with_its_editing() {
    let printed = listing(ITEMS, &records()).unwrap();
    let text = printed.text();
    let expected = [
        "",
        "Item",
        "code   QTY        Price   SHELF  ADDED     NOTE",
        "-------------------------------------------------",
        "A100    5    $1,234.50   32767   02/01/31   品名",
        "9200   12-        $.99-  32767   02/01/31  ok",
        "B300    0        $1.00   32767   02/01/31",
        "",
        "Records listed:           3",
    ];
    assert_eq!(text.lines().skip(2).collect::<Vec<_>>(), expected);
    assert!(printed.outline().starts_with("ITEMS Stock 3/07/31 9:05:02 Page 1|"), "{text}");
    assert_eq!(printed.warnings, [""; 0]);
}

#[test]
fn floats_times_hexadecimal_and_unicode_are_read() {
    let source = "
     A          R REC
     A            NAME           2G         CCSID(1200)
     A            RATE           5F 2
     A            AT              T
     A            STAMP           Z
     A            RAW            2H
     A            KANJI          1G";
    let moments = ebcdic(37, "17.30.002031-03-07-09.05.02.000001");
    let data =
        [vec![0x9A, 0xD8, 0x00, 0xE9], 1.5f32.to_be_bytes().into(), moments, vec![0x0A, 0xFF, 0x44, 0x81]].concat();
    assert_eq!(body(listing(source, &data)), "高é 150.00E-002 17.30.00 2031-03-07-09.05.02.000001 0AFF あ");
}

#[test]
fn a_record_that_is_wider_than_any_page_takes_several_lines() {
    let fields: String = ["A", "B", "C"].map(|name| format!("\n     A            {name}            150A")).concat();
    let source = format!("     A          R REC{fields}\n     A            LONG         300A");
    let data = ebcdic(37, &format!("{:150}{:150}{:150}{:>300}", "a", "b", "c", "end"));
    assert_eq!(body(listing(&source, &data)), "a|b|c|end");
}

#[test]
fn bad_decimal_data_names_the_record_the_field_and_the_bytes() {
    let data = [records(), record("X", [0xF0; 3], [0x40; 4], "")].concat();
    assert_eq!(refusal(listing(ITEMS, &data)), "record 4, field PRICE: X'40404040' is not packed decimal data");
    assert!(refusal(listing(ITEMS, &records()[..70])).starts_with("record 3 has 12 bytes"));
}

#[test]
fn a_report_reads_only_the_fields_that_it_uses() {
    let mut file = case("R D : SPACEA(1)\nCODE 4A @1\nQTY 3S0 @6 : EDTCDE(L)");
    file.library = library();
    let data = record("X", [0xF0, 0xF0, 0xF7], [0x40; 4], "");
    assert_eq!(file.report("detail = 'D'\ninput.layout = 'ITEMS'", &data).outline(), "X 7");
    file.refuses("detail = 'D'", records(), &["`layout`"]);
    file.refuses("detail = 'D'\ninput.layout = 'NONE'", &data, &["\"NONE\" was not found"]);
}

#[test]
fn csv_can_be_listed_by_a_physical_file() {
    let data = "code,qty,price,shelf,added,note\nA1,5,1234.5,1,2031-01-02,x\n";
    assert_eq!(body(listing(ITEMS, data.as_bytes())), "A1 5 $1,234.50 1 02/01/31 x");
}

fn viewed(rest: &str) -> String {
    let source = format!(
        "     A          R VIEWREC                   PFILE(ITEMS)\n     A            CODE\n     A            QTY{rest}"
    );
    body(listing(&source, &records()))
}

#[test]
fn keys_order_records_as_ebcdic_does() {
    assert_eq!(viewed("\n     A          K CODE"), "A100 5|B300 0|9200 12-");
    assert_eq!(viewed("\n     A          K QTY                       DESCEND"), "A100 5|B300 0|9200 12-");
    assert_eq!(viewed("\n     A          K QTY                       ABSVAL DESCEND"), "9200 12-|A100 5|B300 0");
}

#[test]
fn the_first_rule_that_matches_selects_or_omits() {
    let rules = "
     A          K CODE
     A          O QTY                       COMP(EQ 0)
     A          S QTY                       RANGE(-20 20)
     A            CODE                      VALUES('9200' 'B300')";
    assert_eq!(viewed(rules), "9200 12-");
    assert_eq!(
        viewed("\n     A          K CODE\n     A          O QTY                       COMP(LT 0)"),
        "A100 5|B300 0"
    );
}

#[test]
fn a_view_renames_joins_and_cuts_fields() {
    let fields = "
     A            COST                      RENAME(PRICE)
     A            BOTH                      CONCAT(CODE QTY)
     A            PART               I      SST(CODE 2 2)
     A          K PART";
    assert_eq!(viewed(fields), "A100 5 $1,234.50 A100005 10|9200 12- $.99- 920001K 20|B300 0 $1.00 B300000 30");
}

#[test]
fn join_and_multiple_format_files_are_refused() {
    let join = "
     A          R BOTHREC                   JFILE(ITEMS OTHER)
     A          J                           JOIN(ITEMS OTHER)
     A                                      JFLD(CODE CODE)
     A            QTY";
    assert!(refusal(listing(join, &records())).starts_with("VIEW is a join logical file"));
    let two = "
     A          R ITEMREC                   PFILE(ITEMS)
     A          K CODE
     A          R OTHERREC                  PFILE(OTHER)
     A          K CODE";
    assert!(refusal(listing(two, &records())).starts_with("VIEW is a multiple-format logical file"));
}
