//! A workbook's own formats, and workbooks that are not xlsx. `workbooks/write.py` wrote the files.

use greenbar_input::InputForm;
use greenbar_layout_testing::{Case, case};
use rust_xlsxwriter::{Format, Workbook};

use crate::tables::repacked;

pub const XLS: &[u8] = include_bytes!("workbooks/items.xls");
pub const ODS: &[u8] = include_bytes!("workbooks/items.ods");

pub fn items() -> Case {
    case("R D : SPACEA(1)\nNAME 12A @1\nZIP 5A @14\nAMOUNT 9S2 @20 : EDTCDE(P)\nDUE L @33\nHOURS 9A @45")
}

/// A workbook whose one column, VALUE, has a number in a format.
fn formatted(number: f64, format: &Format) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "VALUE").unwrap().write_with_format(1, 0, number, format).unwrap();
    workbook.save_to_buffer().unwrap()
}

fn coded(number: f64, code: &str) -> Vec<u8> {
    formatted(number, &Format::new().set_num_format(code))
}

fn field(size: &str) -> Case {
    case(&format!("R D : SPACEA(1)\nVALUE {size}"))
}

#[test]
fn a_text_field_takes_a_cell_as_it_is_shown() {
    let mut stream = field("30A @1");
    stream.settings.from = Some(InputForm::Xlsx);
    for (number, code, shown) in [
        (501.0, "00000", "00501"),
        (1.5, "[h]:mm:ss", "36:00:00"),
        (0.25, "[h]:mm:ss", "6:00:00"),
        (4.0 + 5.0 / 1440.0, "[h]:mm", "96:05"),
        (0.0625, "[mm]:ss", "90:00"),
        (0.75, "h:mm AM/PM", "6:00 PM"),
        (5_011_234.0, "00000-0000", "00501-1234"),
        (12_345_678.0, "000-00-0000", "012-34-5678"),
        (2_065_550_100.0, "[<=9999999]###-####;(###) ###-####", "(206) 555-0100"),
        (42.0, "\"INV-\"0000", "INV-0042"),
        (1234.5, "#,##0.00", "1,234.50"),
        (-1234.5, "$#,##0.00_);($#,##0.00)", "($1,234.50)"),
        (0.125, "0.0%", "12.5%"),
        (0.75, "# ?/?", "3/4"),
        (12_345.0, "0.00E+00", "1.23E+04"),
        (47_850.0, "dd/mm/yyyy", "02/01/2031"),
        (47_850.0, "mmm yyyy", "Jan 2031"),
        (1.005, "0.00", "1.01"),
        (-1.005, "0.00", "-1.01"),
        (1_234_567.0, "#,##0,\"k\"", "1,235k"),
        (47_850.999_999, "yyyy-mm-dd hh:mm:ss", "2031-01-03 00:00:00"),
        (47_850.999_999, "yyyy-mm-dd", "2031-01-02"),
        (1234.5, "General", "1234.5"),
        (501.0, "@", "501"),
    ] {
        assert_eq!(field("30A @1").report("", coded(number, code)).outline(), shown, "{code}");
        assert_eq!(stream.attempt(coded(number, code)).unwrap().outline(), shown, "{code}");
    }
}

#[test]
fn a_format_that_would_print_a_wrong_value_is_not_followed() {
    for (number, code, plain) in [
        (-5.0, "0;[Red]0", "-5"),
        (12_345_678_901.234, "0.000000", "12345678901.234"),
        (47_850.0, "[$-411]ggge\"/\"m\"/\"d", "2031-01-02"),
    ] {
        assert_eq!(field("30A @1").report("", coded(number, code)).outline(), plain, "{code}");
    }
}

#[test]
fn other_fields_keep_the_exact_value() {
    assert_eq!(field("9S3 @1 : EDTCDE(P)").report("", coded(1234.567, "#,##0")).outline(), "1234.567");
    assert_eq!(field("9S3 @1 : EDTCDE(P)").report("", coded(0.125, "0%")).outline(), ".125");
    assert_eq!(field("L @1").report("", coded(47_850.0, "mmm yy")).outline(), "2031-01-02");
    assert_eq!(field("T @1").report("", coded(1.0, "[h]:mm:ss")).outline(), "24.00.00");
    assert_eq!(field("T @1").report("", coded(1.0, "hh:mm:ss")).outline(), "24.00.00");
    field("T @1").refuses("", coded(1.5, "[h]:mm:ss"), &["\"36:00:00\" is not a time"]);
}

#[test]
fn a_date_that_each_country_shows_its_own_way_stays_iso() {
    let workbook = formatted(47_850.0, &Format::new().set_num_format_index(14));
    assert_eq!(field("30A @1").report("", workbook).outline(), "2031-01-02");
}

#[test]
fn an_expression_sees_leading_zeros_and_no_other_format() {
    let plan = "detail = 'D'\nfields.VALUE = \"'<' || VALUE\"";
    assert_eq!(field("30A @1").report(plan, coded(501.0, "00000")).outline(), "<00501");
    assert_eq!(field("30A @1").report(plan, coded(47_850.0, "dd/mm/yyyy")).outline(), "<2031-01-02");
}

#[test]
fn a_format_that_outgrows_the_field_gives_way_to_the_value() {
    assert_eq!(
        field("6A @1").report("", coded(1234.5, "#,##0.00")).warns("too long for the field").outline(),
        "1234.5"
    );
}

#[test]
fn no_format_or_number_makes_a_panic() {
    let many = |place: &str| place.repeat(40);
    let codes = [
        format!("ss.{}", many("0")),
        format!("# ?/{}", many("?")),
        format!("# {}/9", many("?")),
        format!("0.{}", many("0")),
        format!("0{}", many(",")),
        format!("0{}", many("%")),
        format!("{}E+0", many("#")),
    ];
    let others = ["[h]:mm", "[s].000", "yyyy", "B2yyyy", "# ?/0", "?/9999999", "#,##0.0000", "é0;[;", "*", "_"];
    for code in codes.iter().map(String::as_str).chain(others) {
        for number in [0.0, -1.5, 0.999_999_9, 1e-300, 2_958_465.9, 9e14, 1e308] {
            _ = field("200A @1").attempt_report("", coded(number, code));
        }
    }
}

#[test]
fn a_formula_with_no_result_is_refused() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "VALUE").unwrap().write_formula(1, 0, "=1+1").unwrap();
    let data = repacked(&workbook.save_to_buffer().unwrap(), "sheet1.xml", |xml| {
        String::from_utf8(xml).unwrap().replace("</f><v>0</v>", "</f>").into()
    });
    field("5A @1").refuses("", data, &["row 2", "a formula with no result"]);
}

#[test]
fn xls_and_ods_are_read_as_xlsx_is() {
    for data in [XLS, ODS] {
        let printed = items().report("", data);
        assert_eq!(
            printed.outline(),
            "Zoë & Bo 00501 1234.56 2031-01-02 36:00:00|Zoë & Bo 98101 -7.00 2031-12-25 6:00:00"
        );
        assert!(printed.text().starts_with("Zoë  & Bo") && printed.warnings.is_empty(), "{:?}", printed.warnings);
        items().refuses("detail = 'D'\ninput.sheet = 'Other'", data, &["it has Notes, Items"]);
    }
}

/// The ods workbook with one more row at its end.
fn ods_with_row(row: &str) -> Vec<u8> {
    repacked(ODS, "content.xml", |xml| {
        let mut xml = String::from_utf8(xml).unwrap();
        xml.insert_str(xml.rfind("<table:table-row").unwrap(), row);
        xml.into()
    })
}

#[test]
fn an_error_in_ods_is_refused_as_in_xlsx() {
    let row = "<table:table-row><table:table-cell office:value-type=\"string\" office:string-value=\"\" \
               calcext:value-type=\"error\"><text:p>#DIV/0!</text:p></table:table-cell></table:table-row>";
    items().refuses("", ods_with_row(row), &["column NAME", "the error #DIV/0!"]);
}

#[test]
fn the_blanks_that_ods_repeats_count_towards_its_size() {
    let row = "<table:table-row table:number-rows-repeated=\"9000000\"><table:table-cell>\
               <text:p><text:s text:c=\"900000\"/></text:p></table:table-cell></table:table-row>";
    items().refuses("", ods_with_row(row), &["the sheet unpacks to more than the limit"]);
}

#[test]
fn the_cells_that_ods_repeats_are_written_out_up_to_a_limit() {
    let with_repeats = |count: &str| {
        let row = format!(
            "<table:table-row table:number-rows-repeated=\"{count}\"><table:table-cell/><table:table-cell \
             table:number-columns-repeated=\"2\" office:value-type=\"float\" office:value=\"7\"/></table:table-row>"
        );
        ods_with_row(&row)
    };
    assert!(items().report("", with_repeats("2")).outline().ends_with("6:00:00|7 7.00|7 7.00"));
    items().refuses("", with_repeats("4000000000"), &["limit of 10000000 cells"]);
}
