//! What CPYTOIMPF, ACS Data Transfer and Run SQL Scripts write.

use std::sync::Arc;

use greenbar_dds::{Attributes, LibraryObject, Source, compile_database};
use greenbar_input::InputForm;
use greenbar_layout_testing::{Case, CaseOutput, case, ebcdic};

const PRINTER_FILE: &str = "R D : SPACEA(1)\nITEM 4A @1\nNAME 30A @6\nQTY 7S2 @40 : EDTCDE(P)";
const STOCK: &str = "
     A          R STOCKR
     A            ITEM           4A         COLHDG('Item' 'number')
     A            NAME          20A         TEXT('What it is')
     A            QTY            5P 2       COLHDG('On hand')";
const EXPECTED: &str = "A100 Washer 12.00|B200 Hex nut -.50";

/// Gives a case a physical file.
pub fn with_layout(mut case: Case, source: &str) -> Case {
    let library = Vec::<LibraryObject>::new();
    let compilation = compile_database(Source::new("STOCK.pf", source.as_bytes()), &Attributes::default(), &library);
    case.settings.table.layout = Some(Arc::new(compilation.file.expect("the physical file has a fault")));
    case
}

fn file() -> Case {
    case(PRINTER_FILE)
}

pub fn stock() -> Case {
    with_layout(file(), STOCK)
}

fn plan(input: &str) -> String {
    format!("detail = 'D'\n[input]\n{input}")
}

#[track_caller]
fn assert_quietly(printed: CaseOutput, expected: &str, data: impl AsRef<[u8]>) {
    let data = String::from_utf8_lossy(data.as_ref());
    assert_eq!((printed.outline().as_str(), &printed.warnings[..]), (expected, &[][..]), "{data}");
}

/// Reads two rows as a report under a header, as one by a layout, and as a stream of records.
#[track_caller]
fn assert_name(cell: &str, name: &str) {
    let rows = format!("\"A100\",{cell},12\r\n\"B200\",\"Hex nut\",-.50\r\n");
    let headed = format!("ITEM,NAME,QTY\r\n{rows}");
    let expected = EXPECTED.replace("Washer", name);
    let mut stream = file();
    stream.settings.from = Some(InputForm::Csv);
    assert_quietly(file().report("", &headed), &expected, &rows);
    assert_quietly(stock().report("", &rows), &expected, &rows);
    assert_quietly(stream.attempt(&headed).unwrap(), &expected, &rows);
}

#[test]
fn inner_quotes_need_not_be_doubled() {
    for name in [
        r#"Pipe 3/4" copper"#,
        r#"Pipe 3/4""#,
        r#""Big" Joe"#,
        r#"The "Big" Co"#,
        r#"2" x 4" x 8""#,
        r#"Pipe 3/4", copper"#,
        r#"3/4" pipe, copper"#,
        r#"Pipe, 1", 2" wide"#,
    ] {
        assert_name(&format!("\"{name}\""), name);
        assert_name(&format!("\"{name}   \"  "), name);
        assert_name(&format!("\"{}\"", name.replace('"', "\"\"")), name);
        assert_name(&format!("\"{}\"", name.replace('"', "\\\"")), name);
    }
    assert_name(r#""Big" Joe"#, r#""Big" Joe"#);
    assert_name(r#""Big, bad" Joe"#, r#""Big, bad" Joe"#);
    assert_name(r#""a\\b\"""#, r#"a\b""#);
    assert_name(r#"5" nail"#, r#"5" nail"#);
    assert_name(r#""C:\dir\""#, r"C:\dir\");
    assert_eq!(file().report("", "QTY,ITEM,NAME\n1,\"A\",\"3/4\"\"").outline(), "A 3/4\" 1.00");
}

#[test]
fn a_row_that_can_be_read_two_ways_gets_a_message() {
    let data = |rows: &str| format!("ITEM,NAME,QTY\n{rows}\n");
    file().refuses("", data(r#""A","3","4" pipe",1"#), &["row 2 can be read in two ways", "`string_delimiter`"]);
    file().refuses("", data(r#""A","3","4",1"#), &["row 2 has more cells", "`string_escape`"]);
    file().refuses(&plan("string_escape = 'none'"), data(r#""A","3","4",1"#), &["two ways"]);
    // A row that lacks its closing quote does not swallow the next.
    file().refuses("", data("\"A\",\"Pipe,1\n\"B\",\"Nut\",2"), &["row 2"]);

    let mixed = data("\"A\",\"3/4\" pipe\",1\n\"B\",\"a \"\" b\",2");
    assert_eq!(file().report("", &mixed).warns("`string_escape`").outline(), "A 3/4\" pipe 1.00|B a \" b 2.00");
    assert_quietly(
        file().report(&plan("string_escape = '*NONE'"), &mixed),
        "A 3/4\" pipe 1.00|B a \"\" b 2.00",
        &mixed,
    );

    let escaped = data("\"A\",\"3/4#\" ## 5\",1");
    file().report("", &escaped).warns("`string_escape`");
    assert_quietly(file().report(&plan("string_escape = '#'"), &escaped), "A 3/4\" # 5 1.00", &escaped);
}

#[test]
fn text_can_have_line_ends_beside_its_inner_quotes() {
    let data = "ITEM,NAME,QTY\n\"A\",\"3/4\" pipe\ncopper\",1\n\"B\",\"Hex\nnut\",2\n";
    assert_eq!(
        file().report("", data).warns("row 2 was read as text").outline(),
        "A 3/4\" pipe copper 1.00|B Hex nut 2.00"
    );
}

#[test]
fn an_export_with_no_header_has_its_columns_in_field_order() {
    let usual = "\"A100\",\"Washer\",12\r\n\"B200\",\"Hex nut\",-.50\r\n";
    let texts = [
        usual.to_owned(),
        usual.replace('"', "'"),
        usual.replace('"', ""),
        usual.replace("\r\n", "\r"),
        usual.replace("\r\n", "\n\r"),
        usual.replace("\r\n", "\u{85}"),
        usual.trim_end().to_owned() + "\x1A",
        usual.to_owned() + "\x1A",
        usual.replace(',', "\t"),
        usual.replace(',', "\t").replace('"', ""),
        usual.replace(',', "|").replace('"', "'"),
        usual.replace(',', "~"),
        usual.replace(',', "§").replace('"', ""),
        usual.replace(',', ";").replace('.', ","),
        "A100;Washer;12,00\nB200;Hex nut;-,50\n".to_owned(),
        "\"A100\",\"Washer              \",12.00  \n\"B200\",\"Hex nut             \",   -.50\n".to_owned(),
        "\"A100\" ,\"Washer\"     ,0012.00\n\"B200\" ,\"Hex nut\"    ,-5.0000000000000000E-001\n".to_owned(),
    ];
    let utf_16 = usual.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let new_lines = ebcdic(37, &usual.replace("\r\n", "\u{85}"));
    for data in texts.map(Vec::from).into_iter().chain([utf_16, ebcdic(37, usual), new_lines]) {
        assert_quietly(stock().report("", &data), EXPECTED, &data);
    }
    for data in ["\"A100\",\"Washer\",12", "'A100','Washer',12\n", "A100,Washer,12"] {
        assert_quietly(stock().report("", data), "A100 Washer 12.00", data);
    }
    assert_quietly(stock().report("", "\"ITEM\",\"NAME\",1\n\"B\",,\n"), "ITEM NAME 1.00|B .00", "");
    assert_eq!(stock().report("", usual.replace('"', "^")).warns("`string_delimiter`").outline(), EXPECTED);
}

#[test]
fn apostrophes_are_string_delimiters_only_around_every_text() {
    let data = "ITEM,NAME,QTY\n'A','O''Neil, Jo',1\n'B','O'Hara',2\n";
    assert_eq!(file().report("", data).outline(), "A O'Neil, Jo 1.00|B O'Hara 2.00");
    let data = "ITEM,NAME,QTY\n'A',Washer,1\n";
    assert_eq!(file().report("", data).outline(), "'A' Washer 1.00");
    assert_eq!(file().report(&plan("string_delimiter = 'apostrophe'"), data).outline(), "A Washer 1.00");
    let data = "ITEM,NAME,QTY\nA,\"Big,1\n";
    file().refuses("", data, &["`string_delimiter` none"]);
    assert_eq!(file().report(&plan("string_delimiter = '*NONE'"), data).outline(), "A \"Big 1.00");
}

#[test]
fn signs_in_ordinary_cells_are_not_string_delimiters() {
    for (rows, expected) in [
        ("1,'t Hart,1\n2,Jones',2\n", "1 't Hart 1.00|2 Jones' 2.00"),
        ("1,$12,1\n2,12$,2\n", "1 $12 1.00|2 12$ 2.00"),
        ("1,%5%,1\n2,%6,2\n", "1 %5% 1.00|2 %6 2.00"),
        ("A1,'x',1\nB2,'y',2\n", "A1 'x' 1.00|B2 'y' 2.00"),
    ] {
        assert_quietly(file().report("", format!("ITEM,NAME,QTY\n{rows}")), expected, rows);
    }
}

#[test]
fn a_row_with_no_header_must_have_a_cell_for_each_field() {
    stock().refuses("", "\"A100\",\"Washer\"\n", &["row 1 has 2 cells", "STOCKR names 3", "`columns`"]);
    stock().refuses("", "A100,Washer,12\nB200,Nut, hex,1\nC300,Pin,2\n", &["row 2 has 4 cells"]);
    stock().refuses("", "\"A100\",\"Washer\",1\n\r\"B200\",\"Nut\",x\n\r", &["row 2, column QTY"]);
}

#[test]
fn a_first_row_with_a_fields_name_among_its_values_is_not_lost_in_silence() {
    let people = "
     A          R PEOPLER
     A            NAME          10A
     A            CITY          10A
     A            ST             2A";
    let file = with_layout(case("R D : SPACEA(1)\nNAME 10A @1\nCITY 10A @12"), people);
    let rows = |first: &str| format!("{first}\n\"Bob\",\"Oslo\",\"NO\"\n");
    assert_eq!(file.report("", rows(r#""Ann","Bern","ST""#)).warns("taken as data").outline(), "Ann Bern|Bob Oslo");
    assert_eq!(file.report("", rows(r#""Name","City","NY""#)).warns("`no_header`").outline(), "Bob Oslo");
    assert_quietly(file.report("", rows("NAME,CITY,ST")), "Bob Oslo", "");
}

#[test]
fn a_lone_row_that_can_be_read_in_two_ways_is_not_taken_for_fixed_widths() {
    stock().refuses("", "\"A1\",\"Size 2\",\"3\" x\",3\n", &["two ways"]);
}

#[test]
fn with_no_layout_the_user_says_that_there_is_no_header() {
    let data = "\"A100\",\"Washer\",12\n\"B200\",\"Hex nut\",-.50\n";
    file().refuses("", data, &["`no_header`", "`columns`"]);
    assert_quietly(file().report(&plan("no_header = true"), data), EXPECTED, data);
    assert_eq!(file().report(&plan("columns = ['Code', 'NAME', 'QTY']"), data).outline(), "Washer 12.00|Hex nut -.50");
    let renamed = plan("columns = ['ITEM', 'NAME', 'QTY']\nheader_row = 1");
    assert_quietly(file().report(&renamed, format!("A,B,C\n{data}")), EXPECTED, data);

    let mut stream = case(&format!("R TOTAL : SPACEA(1)\nSUM 5S0 @1\n{PRINTER_FILE}"));
    stream.settings.from = Some(InputForm::Csv);
    assert!(stream.refusal(data).contains("`no_header`"));
    stream.settings.table.no_header = true;
    assert_quietly(stream.attempt(data).unwrap(), EXPECTED, data);
    assert!(stream.refusal("1,2\n").contains("no record format has that many fields"));
}

#[test]
fn a_header_can_have_the_headings_of_the_physical_file() {
    let rows = "\"A100\",\"Washer\",12\n\"B200\",\"Hex nut\",-.50\n";
    for header in ["\"Item                number\",\"What it is\",\"On hand\"", "\"Item\nnumber\",NAME,On hand"] {
        assert_quietly(stock().report("", format!("{header}\n{rows}")), EXPECTED, header);
    }
    let long_names = format!("ITEM_CODE,DESCRIPTION,QUANTITY\n{rows}");
    assert_eq!(stock().report("", long_names).warns("row 1 was taken as a header").outline(), EXPECTED);
}

#[test]
fn rows_that_are_padded_to_one_length_need_no_line_ends() {
    let data = ebcdic(37, &format!("{:40}{:40}", "\"A100\",\"Washer\",12", "\"B200\",\"Hex nut\",-.50"));
    let mut file = stock();
    assert_eq!(file.report("", &data).warns("`record_length`").outline(), EXPECTED);
    file.settings.record_length = Some(40);
    assert_quietly(file.report("", &data), EXPECTED, "");
}

#[test]
fn a_null_is_no_value() {
    let file = case("R D : SPACEA(1)\nNAME 6A @1\nQTY 3S0 @8 : EDTCDE(3)\nDUE L @13\nAT T @25");
    let data = "NAME,QTY,DUE,AT\n-,2,-,-\n\"-\",1,2031-01-02,09.30.00\n";
    assert_eq!(file.report("", data).outline(), "- 2|- 1 2031-01-02 09.30.00");
    assert_eq!(file.report(&plan("null_value = '-'"), data).outline(), "2|- 1 2031-01-02 09.30.00");
    let data = "NAME,QTY,DUE,AT\na,NULL,NULL,NULL\n";
    file.refuses("", data, &["`null_value`"]);
    assert_eq!(file.report(&plan("null_value = 'NULL'"), data).outline(), "a 0");
}

#[test]
fn fixed_width_text_is_cut_at_the_widths_of_the_fields() {
    let line = |item: &str, name: &str, quantity: &str| format!("{item}{name:20}{quantity}\r\n");
    let two = |one: &str, other: &str| line("A100", "Washer", one) + &line("B200", "Hex nut", other);
    for data in [two("12.00  ", "-.50   "), two("  12.00", "   -.50"), two("0012,00", "-000,50"), two("01200", "0005}")]
    {
        assert_quietly(stock().report("", &data), EXPECTED, &data);
        assert_eq!(stock().report("", ebcdic(37, &data)).outline(), EXPECTED, "{data}");
    }
    assert_eq!(stock().report("", two("12.00", "-.50")).warns("`from` fixed").outline(), EXPECTED);
    let flagged = format!("A100N{:20}N12.00  N\nB200N{:20}Y0      Y\n", "Zoë", "unused");
    assert_quietly(stock().report("", &flagged), "A100 Zoë 12.00|B200 .00", &flagged);
    stock().refuses("", two("12.00  ", "1 2 3  "), &["do not have the widths of the fields"]);
    let late_fault = two("12.00  ", "-.50   ").repeat(60) + &line("C3000", "Pin", "12.00  x");
    stock().refuses("", late_fault, &["row 121", "does not fit the widths"]);

    let mut stream = file();
    stream.settings.from = Some(InputForm::Fixed);
    assert_quietly(stream.attempt(format!("A100{:30}    12.00\n", "Washer")).unwrap(), "A100 Washer 12.00", "");
}

#[test]
fn text_that_is_lined_up_under_its_names_needs_no_layout() {
    for data in [
        "ITEM  NAME        QTY\nA100  Washer    12.00\nB200  Hex nut    -.50\n",
        "ITEM NAME    QTY\nA100 Washer  12.00\nB200 Hex nut -.50\n",
        "\nITEM NAME      QTY\n---- --------- -------\nA100 Washer      12.00\nB200 Hex nut      -.50\n\n  2 RECORD(S) SELECTED.\n",
    ] {
        assert_quietly(file().report("", data), EXPECTED, data);
        assert_quietly(stock().report("", data), EXPECTED, data);
    }
}

#[test]
fn records_that_have_a_comma_each_are_still_records() {
    let source = "     A          R REC\n     A            NAME           9A\n     A            ITEM           4A";
    let file = with_layout(case("R D : SPACEA(1)\nITEM 4A @1\nNAME 9A @6"), source);
    for data in ["Smith, JoA100\nJones, AlB200\n", "Smith, JoA100Jones, AlB200"] {
        assert_quietly(file.report("", data), "A100 Smith, Jo|B200 Jones, Al", data);
    }
}
