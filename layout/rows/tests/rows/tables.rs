//! Rows as people save them. Each spelling gives the report of the clean file, or a message that names the cause.

use std::io::{Cursor, Read, Write};

use greenbar_layout_testing::{Case, THREE_FIELDS, THREE_FIELDS_CSV, case, ebcdic};
use greenbar_rows::{DateOrder, DecimalMark};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use zip::write::SimpleFileOptions;

const EXPECTED: &str = "Zoë 1234.50 2031-01-02|Bo -7.00 2031-12-25";

fn file() -> Case {
    case(THREE_FIELDS)
}

#[test]
fn text_is_read_however_it_was_saved() {
    let utf_16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let texts = [
        THREE_FIELDS_CSV,
        "\u{FEFF}NAME,AMOUNT,DUE\r\nZoë,1234.50,2031-01-02\r\nBo,-7,2031-12-25\r\n\x1A",
        "NAME,AMOUNT,DUE\rZoe\u{308},1234.50,2031-01-02\rBo,-7,2031-12-25",
        "Name;Amount;Due\nZoë;1.234,50;02.01.2031\nBo;7,00-;25.12.2031\n",
        "sep=|\n name | amount | due \n Zoë | $1,234.50 | 1/2/2031\n Bo | ($7.00) | 12/25/2031\n",
        "Open items\nas of today\n\n\"due\",\"name\",\"amount\",\n\"2 Jan 2031\",\"Zoë   \",\"1 234.5\",\n,,,\n\n20311225,Bo,\u{2212}7,\n\n",
        "NAME\tOther\tAMOUNT\tDUE\nZoë\ta,b;c\t1.2345E+3\t1310102\nBo\t\t7CR\t1311225\n",
        r#"[{"name": "Zoë", "Amount": 1234.5, "due": "2031-01-02"}, {"due": "2031-12-25", "amount": "-7", "name": " Bo"}]"#,
        "{\"name\": \"Zoë\", \"amount\": 1234.5, \"due\": \"2031-01-02\"}\n{\"name\": \"Bo\", \"amount\": -7, \"due\": \"2031-12-25\"}\n",
        r#"{"count": 2, "data": [{"name": "Zoë", "amount": 1234.5, "due": "2031-01-02", "tags": []}, {"name": "Bo", "amount": -7, "due": "2031-12-25"}]}"#,
    ];
    for data in
        texts.map(Vec::from).into_iter().chain([utf_16(THREE_FIELDS_CSV), utf_16(&format!("\u{FEFF}{}", texts[6]))])
    {
        let printed = file().report("", &data);
        assert_eq!(
            (printed.outline().as_str(), &printed.warnings[..]),
            (EXPECTED, &[][..]),
            "{}",
            String::from_utf8_lossy(&data)
        );
    }
    for data in [THREE_FIELDS_CSV.chars().map(|character| character as u8).collect(), ebcdic(37, THREE_FIELDS_CSV)] {
        assert_eq!(file().report("", data).warns("`encoding`").outline(), EXPECTED);
    }
}

#[test]
fn the_last_row_can_settle_how_the_first_is_read() {
    let data = format!("NAME;AMOUNT;DUE\n{}b;0,5;13/02/2031\n", "a;1.234;01/02/2031\n".repeat(5000));
    assert!(file().report("", data).outline().starts_with("a 1234.00 2031-02-01|"));
}

#[test]
fn what_is_ambiguous_is_refused_with_the_option_that_settles_it() {
    let mut file = file();
    let data = "NAME;AMOUNT;DUE\na;1.234;01/02/2031\n";
    file.refuses("", data, &["\"1.234\" in row 2", "`decimal_mark`"]);
    file.settings.table.decimal_mark = Some(DecimalMark::Comma);
    file.refuses("", data, &["\"01/02/2031\" in row 2", "`date_order`"]);
    assert_eq!(file.report("detail = 'D'\ninput.date_order = 'mdy'", data).outline(), "a 1234.00 2031-01-02");
    file.settings.table.date_order = Some(DateOrder::Dmy);
    assert_eq!(file.report("detail = 'D'\ninput.date_order = 'mdy'", data).outline(), "a 1234.00 2031-02-01");
}

#[test]
fn a_lone_point_before_three_digits_is_not_read_silently() {
    file().report("", "NAME,AMOUNT,DUE\na,1.230,\n").warns("`decimal_mark`");
    file().report("detail = 'D'\nfields.AMOUNT = 'Net * 1'", "NAME,Net,DUE\na,1.230,\n").warns("`decimal_mark`");
}

#[test]
fn faults_name_their_row() {
    for (rows, piece) in [
        ("a,1.5,\nb,\"1,5\",", "\"1.5\" in row 2 has a decimal point and \"1,5\" in row 3"),
        ("a,$1,\nb,€1,", "different currencies"),
        ("a,1,13/01/2031\nb,1,01/13/2031", "write the dates one way"),
        ("a,1,\n\nb,n/a,", "row 4, column AMOUNT: \"n/a\" is not a number"),
        ("a,1,47000", "count of days"),
        ("a,1,2031-02-30", "row 2, column DUE"),
        ("Smith, Jo,1,2031-01-01", "row 2 has more cells"),
        ("\"a,1,\nb,2,", "row 2, cell 1 has a quote that is not closed"),
        ("a name that is too long,1,", "row 2, field NAME"),
    ] {
        file().refuses("", format!("NAME,AMOUNT,DUE\n{rows}\n"), &[piece]);
    }
    file().refuses("", "NAME,name,AMOUNT\na,b,1\n", &["columns 1 and 2 are both named"]);
    file().refuses("", ["NAME,AMOUNT,DUE\néééé,1,\n".as_bytes(), b"\xE9,1,\n"].concat(), &["row 3 is not valid UTF-8"]);
    file().refuses("", "```json\n[{\"NAME\": \"a\"}]\n```", &["not valid JSON", "line 1"]);
    file().refuses("", b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", &[".xls"]);
}

#[test]
fn rows_that_are_no_data_are_left_out_or_pointed_out() {
    let printed = file().report("", format!("{THREE_FIELDS_CSV}NAME,AMOUNT,DUE\nExported today\nTotal,1227.50,\n"));
    printed.warns("repeat the header").warns("only a note").warns("row 6 starts with \"Total\"");
    assert_eq!(printed.outline(), format!("{EXPECTED}|Total 1227.50"));
}

fn fill(sheet: &mut Worksheet, top: u32) {
    let format = Format::new().set_num_format("dd/mm/yyyy");
    sheet.write_row(top, 1, ["Name", "Amount", "Due"]).unwrap();
    for (row, (name, amount, (month, day))) in (top + 1..).zip([("Zoë", 1234.4 + 0.1, (1, 2)), ("Bo", -7.0, (12, 25))])
    {
        sheet.write(row, 1, name).unwrap().write(row, 2, amount).unwrap();
        sheet.write_with_format(row, 3, ExcelDateTime::from_ymd(2031, month, day).unwrap(), &format).unwrap();
    }
}

pub fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Notes").unwrap().write(0, 0, "Read me").unwrap();
    let sheet = workbook.add_worksheet().set_name("Items").unwrap();
    sheet.write(0, 0, "Open items").unwrap();
    fill(sheet, 2);
    change(sheet);
    workbook.save_to_buffer().unwrap()
}

/// A workbook with the XML of one part changed.
pub fn repacked(workbook: &[u8], part: &str, change: impl Fn(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut new = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let mut file = old.by_index(index).unwrap();
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).unwrap();
        let name = String::from_utf8(file.name_raw().to_vec()).unwrap();
        new.start_file(&name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).unwrap();
        new.write_all(&if name.ends_with(part) { change(bytes) } else { bytes }).unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn a_workbook_gives_the_sheet_that_suits_with_its_numbers_and_dates() {
    let printed = file().report("", workbook(|_| ()));
    assert_eq!((printed.outline().as_str(), printed.warnings.len()), (EXPECTED, 0));
    file().refuses("detail = 'D'\ninput.sheet = 'Other'", workbook(|_| ()), &["no sheet Other", "Notes, Items"]);
}

#[test]
fn a_formula_gives_its_result_and_an_error_is_named() {
    let with = |result: &str| workbook(|sheet| _ = sheet.write(4, 2, Formula::new("=A1").set_result(result)).unwrap());
    assert!(file().report("", with("2.5")).outline().contains("Bo 2.50"));
    file().refuses("", with("#DIV/0!"), &["row 5, column Amount", "#DIV/0!"]);
}

#[test]
fn a_merged_label_belongs_to_each_of_its_rows() {
    let merged = workbook(|sheet| _ = sheet.merge_range(3, 1, 4, 1, "Both", &Format::new()).unwrap());
    assert_eq!(file().report("", merged).outline(), "Both 1234.50 2031-01-02|Both -7.00 2031-12-25");
}

#[test]
fn what_only_looks_like_json_or_a_number_is_refused_with_its_cause() {
    for (data, piece) in [
        ("{\"NAME\": \"a\", \"AMOUNT\": NaN}", "no comments, NaN or Infinity"),
        ("// Exported today\n[{\"NAME\": \"a\"}]", "no comments, NaN or Infinity"),
        ("[{'NAME': 'a'}]", "straight double quotes"),
        ("[[\"NAME\"], [\"a\"]]", "row 1 is not a JSON object"),
        ("NAME,AMOUNT\na,６１．１５\n", "half width"),
    ] {
        file().refuses("", data, &[piece]);
    }
    assert!(file().refusal(r#"{"format": "D", "fields": {"AMOUNT": NaN}}"#).contains("NaN or Infinity"));
}

#[test]
fn limits_are_named() {
    file().refuses("", format!("NAME,AMOUNT\n\"{}", "x".repeat(2 << 20)), &["row 2", "limit of 1048576 bytes"]);
    file().refuses("", format!("[{{\"NAME\": \"{}\"}}]", "x".repeat(2 << 20)), &["row 1", "limit of 1048576 bytes"]);
    file().refuses("", format!("NAME{}\n", ",x".repeat(20_000)), &["limit of 16384 columns"]);
    file().refuses("", "[".repeat(100_000), &["not a JSON object"]);
    file().refuses(
        "",
        format!("{{\"NAME\": {}1{}}}", "[".repeat(100_000), "]".repeat(100_000)),
        &["limit of 32 levels"],
    );
    file().refuses("", "{\"NAME\": [1]}", &["an array or an object"]);
    let one_cell = repacked(&workbook(|_| ()), "sharedStrings.xml", |xml| [xml, vec![b' '; 2 << 20]].concat());
    file().refuses("", one_cell, &["one cell", "limit of 1 MiB"]);
    // The directory at the end of the zip file states each part's size, 24 bytes into its entry.
    let mut stated = workbook(|_| ());
    let entry = stated.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    stated[entry + 27] = 0x7F;
    file().refuses("", stated, &["the workbook unpacks to more than the limit of 1024 MiB"]);
}
