//! Small inputs that ask for much memory or work. The plainer limits are tested beside their readers.

use std::io::{Cursor, Write};

use greenbar_layout_testing::{MIB, THREE_FIELDS, case, nested};
use zip::write::SimpleFileOptions;

use crate::tables::{repacked, workbook};

#[test]
fn json_is_refused_past_32_levels() {
    let row = |levels: usize| format!(r#"{{"NAME": "a", "Note": ["[\"[["], "Other": {}}}"#, nested(levels - 1));
    assert_eq!(case(THREE_FIELDS).report("", row(32)).outline(), "a .00");
    case(THREE_FIELDS).refuses("", row(33), &["row 1", "limit of 32 levels"]);
    case(THREE_FIELDS).refuses(
        "",
        format!(r#"{{"data": [{}, {}]}}"#, row(32), row(33)),
        &["row 2", "limit of 32 levels"],
    );
}

#[test]
fn a_row_is_refused_one_byte_past_the_limit() {
    let row = format!("NAME,Other\na,{}\n", "x".repeat(MIB - 1));
    case(THREE_FIELDS).refuses("detail = 'D'\ninput.delimiter = ','", row, &["row 2", "limit of 1048576 bytes"]);
}

#[test]
fn a_cell_of_endless_signs_is_no_number() {
    let cell = format!("{}1{}", "-".repeat(MIB / 2), "$".repeat(MIB / 4));
    case(THREE_FIELDS).refuses("", format!("NAME,AMOUNT\na,{cell}\n"), &["row 2", "is not a number"]);
}

#[test]
fn the_cells_that_json_leaves_out_are_bounded() {
    let members: String = (0..16_000).map(|number| format!("\"c{number}\": 1, ")).collect();
    let rows = format!("{{{members}\"NAME\": \"a\"}}\n") + &"{\"NAME\": \"a\"}\n".repeat(700);
    case(THREE_FIELDS).refuses("", rows, &["limit of 10000000 empty cells"]);
}

/// The usual workbook, with some XML put before a tag of one part.
fn with_xml(part: &str, tag: &str, xml: &str) -> Vec<u8> {
    repacked(&workbook(|_| ()), part, |old| {
        let old = String::from_utf8(old).unwrap();
        let (before, after) = old.split_at(old.find(tag).unwrap());
        [before, xml, after].concat().into()
    })
}

#[test]
fn a_workbooks_strings_and_styles_are_bounded() {
    let strings = format!("<si><t>{}</t></si>", "x".repeat(MIB - 100)).repeat(65);
    let long_font = format!("<font><name val=\"{}\"/></font>", "x".repeat(MIB / 2));
    let copies = repacked(&with_xml("styles.xml", "</fonts>", &long_font), "styles.xml", |xml| {
        String::from_utf8(xml).unwrap().replace("</cellXfs>", &("<xf/>".repeat(100) + "</cellXfs>")).into()
    });
    for data in [with_xml("sharedStrings.xml", "</sst>", &strings), copies] {
        case(THREE_FIELDS).refuses("", data, &["strings, styles", "limit of 64 MiB"]);
    }
}

#[test]
fn a_workbooks_cells_are_bounded() {
    let pieces = format!("<r><t>{}</t></r>", "x".repeat(MIB / 4)).repeat(5);
    for (xml, piece) in [
        (format!("<row><c t=\"inlineStr\"><is>{pieces}</is></c></row>"), "one cell unpacks to more than the limit"),
        ("<a>".repeat(100), "limit of 64 levels"),
        ("<row><c r=\"XFE9\"><v>1</v></c></row>".to_owned(), "limit of 16384 columns"),
    ] {
        case(THREE_FIELDS).refuses("", with_xml("sheet2.xml", "</sheetData>", &xml), &[piece]);
    }
}

/// A plan that passes over every row, which is quick.
const NO_ROWS: &str = "detail = 'D'\ninput = { sheet = 'Items', header_row = 100000 }";

#[test]
fn a_string_counts_towards_the_unpacked_size_each_time_that_it_is_used() {
    let long = with_xml("sharedStrings.xml", "<si>", &format!("<si><t>{}</t></si>", "x".repeat(MIB - 100)));
    let rows = "<row><c t=\"s\"><v>0</v></c></row>".repeat(1025) + "</sheetData>";
    let data =
        repacked(&long, "sheet2.xml", |xml| String::from_utf8(xml).unwrap().replace("</sheetData>", &rows).into());
    case(THREE_FIELDS).refuses(NO_ROWS, data, &["the sheet unpacks to more than the limit of 1024 MiB"]);
}

#[test]
fn a_workbooks_list_of_parts_is_bounded() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for number in 0..150 {
        zip.start_file(format!("{number:060000}"), SimpleFileOptions::default()).unwrap();
    }
    case(THREE_FIELDS).refuses("", zip.finish().unwrap().into_inner(), &["list of parts", "limit of 8 MiB"]);
}

#[test]
fn a_part_that_is_larger_than_it_states_is_refused() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("xl/worksheets/sheet1.xml", SimpleFileOptions::default()).unwrap();
    zip.write_all("<row/>".repeat(1000).as_bytes()).unwrap();
    let mut data = zip.finish().unwrap().into_inner();
    // The directory at the end of the zip file states each part's size, 24 bytes into its entry.
    let entry = data.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    data[entry + 25] = 0;
    case(THREE_FIELDS).refuses("", data, &["not a readable xlsx workbook", "size"]);
}

#[test]
fn the_cells_that_a_workbook_leaves_out_are_bounded() {
    let far = workbook(|sheet| (5..700).for_each(|row| _ = sheet.write(row, 16_383, true).unwrap()));
    case(THREE_FIELDS).refuses(NO_ROWS, far, &["limit of 10000000 empty cells"]);
}

#[test]
fn one_part_is_not_read_again_for_each_of_many_sheets() {
    let sheets: String = (0..500).map(|number| format!("<sheet name=\"S{number}\" r:id=\"rId2\"/>")).collect();
    case(THREE_FIELDS).refuses("", with_xml("workbook.xml", "</sheets>", &sheets), &["not stored apart"]);
}
