//! Small inputs that ask for much memory or work. The plainer limits are tested beside their readers.

use std::io::{Cursor, Write};

use greenbar_dds::Object;
use greenbar_engine::read_toml;
use serde::de::IgnoredAny;
use zip::write::SimpleFileOptions;

use crate::case::{case, case_with, stream};
use crate::converting::{converted, refusal};
use crate::tables::{FILE, repacked, workbook};

const MIB: usize = 1 << 20;

fn nested(levels: usize) -> String {
    "[".repeat(levels) + &"]".repeat(levels)
}

#[test]
fn json_is_refused_past_32_levels() {
    let row = |levels: usize| format!(r#"{{"NAME": "a", "Note": ["[\"[["], "Other": {}}}"#, nested(levels - 1));
    assert_eq!(case(FILE).report("", row(32)).outline(), "a .00");
    case(FILE).refuses("", row(33), &["row 1", "limit of 32 levels"]);
    case(FILE).refuses("", format!(r#"{{"data": [{}, {}]}}"#, row(32), row(33)), &["row 2", "limit of 32 levels"]);
    let record = |levels: usize| case(FILE).refusal(stream(&format!(r#"D {{"NAME": {}}}"#, nested(levels - 2))));
    assert!(record(32).contains("not a string or a number"));
    assert_eq!(record(33), "record 1 is nested past the limit of 32 levels");
}

#[test]
fn a_line_or_a_row_is_refused_one_byte_past_the_limit() {
    let line = |length: usize| format!("{}\nend\n", " ".repeat(length));
    assert_eq!(converted("from=text", line(MIB)).places(), ["1.2.1 end"]);
    assert!(refusal("from=text", line(MIB + 1)).contains("limit of 1048576 bytes"));
    let row = format!("NAME,Other\na,{}\n", "x".repeat(MIB - 1));
    case(FILE).refuses("detail = 'D'\ninput.delimiter = ','", row, &["row 2", "limit of 1048576 bytes"]);
}

#[test]
fn endless_overprinting_of_one_line_is_refused() {
    let strike = format!("+{}\n", "x".repeat(128));
    assert!(refusal("from=fcfc", strike.repeat(8193)).contains("overprinted past the limit of 32768 bytes"));
}

#[test]
fn the_dots_on_one_page_are_bounded() {
    let file = case("R D : DFNCHR(X'C1' X'FF00FF00FF00FF00FF')\nTEXT 100A @1");
    let write = format!("D {{\"TEXT\": \"{}\"}}\n", "A".repeat(100));
    assert!(file.refusal(stream(&write.repeat(600))).contains("limit of 2000000 bars and dots"));
}

#[test]
fn the_text_on_one_page_is_bounded() {
    let mut file = case("R D\n@1 : 'a'");
    file.job.keep = vec!["NOTE".to_owned()];
    let write = format!("D {{\"NOTE\": \"{}\"}}\n", "x".repeat(32_000));
    assert!(file.refusal(stream(&write.repeat(530))).contains("16 MiB of text on one page"));
}

#[test]
fn the_index_tags_on_one_page_are_bounded() {
    let file =
        case(&format!("R D : {}\nTAG 250A P\n@1 : 'a'\nR NEXT : SPACEA(66)", "DOCIDXTAG(&TAG &TAG PAGE) ".repeat(100)));
    let writes = |count: usize| format!("D {{\"TAG\": \"{}\"}}\n", "x".repeat(250)).repeat(count);
    assert_eq!(file.print(&(writes(200) + "NEXT\n" + &writes(200))).pages.len(), 2);
    assert!(file.refusal(stream(&writes(400))).contains("limit of 16 MiB of index tags"));
}

#[test]
fn the_images_on_one_page_are_bounded() {
    let mut file = case("R D : PAGSEG(&NAME 1 1)\nNAME 8A P");
    for number in 0..5 {
        let bytes = [&b"%PDF-1.4\n"[..], &vec![number; 52 * MIB]].concat().into();
        file.library.push(Object { library: None, file_name: format!("F{number}.pdf"), bytes });
    }
    let writes: String = (0..5).map(|number| format!("D {{\"NAME\": \"F{number}\"}}\n")).collect();
    assert!(file.refusal(stream(&writes)).contains("limit of 256 MiB of images and fonts"));
}

#[test]
fn the_pages_of_a_file_are_bounded() {
    let file = case_with("PAGESIZE(1 10) OVRFLW(1)", "R FEED : SPACEA(255)\nR D\n@1 : 'a'");
    assert!(file.refusal(stream(&("FEED\n".repeat(20_000) + "D"))).contains("limit of 5000000 pages"));
}

#[test]
fn at_most_64_fields_are_kept() {
    let mut file = case("R D\n@1 : 'a'");
    file.job.keep = (0..64).map(|number| format!("K{number}")).collect();
    assert_eq!(file.print("D").text(), "a");
    file.job.keep.push("MORE".to_owned());
    assert!(file.refusal(stream("D")).contains("limit of 64"));
}

#[test]
fn a_cell_of_endless_signs_is_no_number() {
    let cell = format!("{}1{}", "-".repeat(MIB / 2), "$".repeat(MIB / 4));
    case(FILE).refuses("", format!("NAME,AMOUNT\na,{cell}\n"), &["row 2", "is not a number"]);
}

#[test]
fn the_cells_that_json_leaves_out_are_bounded() {
    let members: String = (0..16_000).map(|number| format!("\"c{number}\": 1, ")).collect();
    let rows = format!("{{{members}\"NAME\": \"a\"}}\n") + &"{\"NAME\": \"a\"}\n".repeat(700);
    case(FILE).refuses("", rows, &["limit of 10000000 empty cells"]);
}

#[test]
fn each_limit_of_a_plan_is_named() {
    let chain: String = (0..40).map(|number| format!("fields.F{number} = 'F{}'\n", number + 1)).collect();
    for (plan, piece) in [
        ("[[break]]\non = 'NAME'\n".repeat(33), "limit of 32 breaks"),
        (format!("sort = {:?}", ["NAME"; 65]), "limit of 64 names"),
        (format!("sort = 'F0'\n{chain}"), "limit of 32 definitions"),
        (format!("sort = '{}'", ["1"; 300].join("+")), "limit of 250 operators"),
        (format!("where = \"NAME like '{}'\"", "%".repeat(257)), "limit of 256 characters"),
    ] {
        case(FILE).refuses(&format!("detail = 'D'\n{plan}"), "NAME,AMOUNT\na,1\n", &[piece]);
    }
}

#[test]
fn a_plan_cannot_multiply_a_long_cell() {
    let data = format!("NAME,Long\na,{}\n", "x".repeat(MIB / 8));
    let sum = ["length(Long)"; 150].join(" + ");
    let plan = format!("detail = 'D'\nfields.Sum = '{sum}'\nfields.AMOUNT = 'Sum - Sum'");
    case(FILE).refuses(&plan, &data, &["row 2: field AMOUNT of D", "limit of 32 MiB of text for one row"]);
    let plan = format!("detail = 'D'\nsort = {:?}", ["Long"; 9]);
    case(FILE).refuses(&plan, &data, &["limit of 1048576 bytes in its keys", "sort by Long"]);
}

#[test]
fn each_field_that_a_plan_writes_is_one_of_its_parts() {
    let fields: String = (0..100).map(|number| format!("F{number} 1A @{}\n", number + 1)).collect();
    let level = format!("[[break]]\non = 'F0'\nafter = {:?}\n", ["D"; 64]);
    case(&format!("R D\n{fields}")).refuses(&level.repeat(16), "F0,F1\n", &["limit of 100000 parts"]);
}

#[test]
fn costly_toml_is_refused_before_it_is_read() {
    let plan = format!("key{} = 1\n", ".a".repeat(50)).repeat(2001);
    case(FILE).refuses(&plan, "", &["line 2001", "limit of 100000 opening brackets and dots"]);
    case(FILE).refuses(&format!("sort = {}", nested(33)), "", &["line 1", "limit of 32 levels"]);
    let values = format!("key = [{}]", "1,".repeat(1_000_000));
    assert!(read_toml::<IgnoredAny>(values.as_bytes()).unwrap_err().contains("limit of 2000000 words"));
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
        case(FILE).refuses("", data, &["strings, styles", "limit of 64 MiB"]);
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
        case(FILE).refuses("", with_xml("sheet2.xml", "</sheetData>", &xml), &[piece]);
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
    case(FILE).refuses(NO_ROWS, data, &["the sheet unpacks to more than the limit of 1024 MiB"]);
}

#[test]
fn a_workbooks_list_of_parts_is_bounded() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for number in 0..150 {
        zip.start_file(format!("{number:060000}"), SimpleFileOptions::default()).unwrap();
    }
    case(FILE).refuses("", zip.finish().unwrap().into_inner(), &["list of parts", "limit of 8 MiB"]);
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
    case(FILE).refuses("", data, &["not a readable xlsx workbook", "size"]);
}

#[test]
fn the_cells_that_a_workbook_leaves_out_are_bounded() {
    let far = workbook(|sheet| (5..700).for_each(|row| _ = sheet.write(row, 16_383, true).unwrap()));
    case(FILE).refuses(NO_ROWS, far, &["limit of 10000000 empty cells"]);
}

#[test]
fn one_part_is_not_read_again_for_each_of_many_sheets() {
    let sheets: String = (0..500).map(|number| format!("<sheet name=\"S{number}\" r:id=\"rId2\"/>")).collect();
    case(FILE).refuses("", with_xml("workbook.xml", "</sheets>", &sheets), &["not stored apart"]);
}
