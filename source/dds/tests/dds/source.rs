//! The source form, and the ways in which members are exported.

use greenbar_ccsid::{CodePage, Encoding};
use greenbar_dds::{Attributes, Folders, Indicators, Source, compile, compile_database};
use serde_json::Value;

use crate::harness::{
    RECORD, assert_says, clean, compile_with, compiled, definitions, messages, places, statement, texts,
};

const MEMBER: &str = "     A* Stock by bin
     A          R HEAD                      SKIPB(1) SPACEA(2)
     A                                     2'Stock of Zoë''s café'
     A                                    +3DATE EDTCDE(Y)
     A          R ROW                       SPACEA(1)
     A            BIN           10         2
     A N30        COUNT          7  2     +1EDTCDE(J)
     A  31                                  UNDERLINE
";

const JAPANESE: &str = "     A          R HEAD                      SKIPB(1) SPACEA(2)
     A                                     2'在庫の一覧表です'
     A                                    +1'ｶﾅ'
     A                                    +1'これは商品の名前と-
     A                                      数量'
     A            NAME          20O       +1
";

fn formats(source: impl AsRef<[u8]>) -> Value {
    let compilation = compiled(source);
    assert!(compilation.file.is_some(), "{:#?}", compilation.diagnostics);
    compilation.to_json()["formats"].take()
}

fn each_line(member: &str, change: impl Fn(usize, &str) -> String) -> String {
    (1..).zip(member.lines()).map(|(number, line)| change(number, line)).collect()
}

/// Fixed-length EBCDIC records, with a sequence number and a date.
fn records(member: &str, ccsid: u32, length: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (number, line) in (1..).zip(member.lines()) {
        CodePage::from_ccsid(ccsid).unwrap().encode(&format!("{number:04}00261221{line}"), &mut bytes).unwrap();
        bytes.resize(number * length, 0x40);
    }
    bytes
}

#[test]
fn every_form_of_export_gives_the_same_file() {
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{MEMBER}");
    let lower = |line: &str| if line.contains('\'') { line.replace("A  ", "a  ") } else { line.to_lowercase() };
    let forms: [(&str, Vec<u8>); 16] = [
        ("CRLF and end of file", (MEMBER.replace('\n', "\r\n") + "\u{1A}").into()),
        ("CR", MEMBER.replace('\n', "\r").into()),
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(u16::to_le_bytes, &marked)),
        ("UTF-16BE", utf16(u16::to_be_bytes, &marked)),
        ("UTF-16 with no mark", utf16(u16::to_le_bytes, MEMBER)),
        ("Latin-1", MEMBER.chars().map(|character| character as u8).collect()),
        ("prefix", each_line(MEMBER, |number, line| format!("{number:04}00261221{line}\n")).into()),
        ("prefix with no date", each_line(MEMBER, |number, line| format!("{number:04}00      {line}\n")).into()),
        ("sequence area", each_line(MEMBER, |number, line| format!("{number:05}{}\n", &line[5..])).into()),
        ("no form type", MEMBER.replace("     A", "      ").into()),
        ("colour bytes", each_line(MEMBER, |_, line| format!("    \u{82}{}\n", &line[5..])).into()),
        ("past column 80", each_line(MEMBER, |_, line| format!("{line:80}changed for 'Q4\n")).into()),
        ("lower case", each_line(MEMBER, |_, line| lower(line) + "\n").into()),
        ("EBCDIC records", records(MEMBER, 37, 92)),
        ("wide EBCDIC records", records(MEMBER, 37, 112)),
    ];
    for (name, bytes) in forms {
        assert_eq!(formats(bytes), formats(MEMBER), "{name}");
    }
}

#[test]
fn a_guessed_code_page_is_pointed_out_and_a_named_one_is_used() {
    let latin: Vec<u8> = MEMBER.chars().map(|character| character as u8).collect();
    assert_says(&compiled(latin), &["3 warning: the source is not UTF-8"]);
    let french = records(MEMBER, 297, 92);
    let source = Source::new("TEST.prtf", &french).encoding(Encoding::from_ccsid(297));
    assert_eq!(texts(&clean(compile(source, &Attributes::default(), &Folders::default()))), ["Stock of Zoë's café"]);
}

#[test]
fn double_byte_constants_count_their_shifts_whether_or_not_the_export_kept_them() {
    let file = clean(compiled(JAPANESE));
    assert_eq!(places(&file), [(2, 18), (21, 2), (24, 24), (49, 20)]);
    let shifted = JAPANESE.replace("'在", "'\u{E}在").replace("す'", "す\u{F}'");
    assert_eq!(formats(shifted), formats(JAPANESE));
    assert_eq!(formats(records(JAPANESE, 1399, 92)), formats(JAPANESE));
    let shift_jis = b"     A          R HEAD\n     A                                     2'\x8D\xDD\x8C\xC9\x82\xCC\x88\xEA\x97\x97\x95\x5C\x82\xC5\x82\xB7'";
    assert_eq!(texts(&compiled(shift_jis).file.unwrap()), ["在庫の一覧表です"]);
}

#[test]
fn a_minus_keeps_the_next_lines_blanks_and_a_plus_drops_them() {
    let file = clean(compiled(
        "
     A          R LINE
     A                                     1'one -
     A                                        two'
     A                                    +1'three +
     A* A comment may come between the parts.
     A                                           four' UNDER+
     A                                         LINE
     A                                    +1
     A                                      DFT('five')",
    ));
    assert_eq!(texts(&file), ["one   two", "three four", "five"]);
    assert_eq!(file.formats[0].fields[1].keywords[0].name, greenbar_dds::KeywordName::UNDERLINE);
}

#[test]
fn and_binds_tighter_than_or_and_a_keywords_line_conditions_the_keyword() {
    let file = clean(compiled(
        "
     A          R LINE
     A  10N11 12
     AA 13
     AO 20        TOTAL          9S 2     60HIGHLIGHT
     A  30                                  UNDERLINE",
    ));
    let field = &file.formats[0].fields[0];
    let holds = |on: &[u8]| field.condition.holds(on.iter().copied().collect::<Indicators>());
    let settings: [&[u8]; 5] = [&[10, 12, 13], &[20, 11], &[10, 11, 12, 13], &[10, 12], &[]];
    assert_eq!(settings.map(holds), [true, true, false, false, false]);
    assert_eq!([0, 1].map(|index| field.keywords[index].condition.to_string()), ["", "30"]);
}

#[test]
fn national_characters_may_stand_in_names() {
    let source =
        format!("{RECORD}     A            §IMP£          5  0      1\n     A            àNOM$#@        3        +1");
    assert_eq!(definitions(&clean(compiled(source))), ["§IMP£ 5S 0", "àNOM$#@ 3A"]);
}

#[test]
fn the_command_that_rlu_saved_is_weaker_than_given_attributes() {
    let source = "
     A*%%TS  RD  20261221  093000  SOMEONE     REL-V7R5M0  5770-WDS
     A*%%CP+999CRTPRTF
     A*%%CP+    FILE(STOCK/LIST)
     A*%%CP+    DEVTYPE(*SCS)
     A*%%CP+    PAGESIZE(*N       198      *N      )
     A*%%CP     CPI(15)
     A          R LINE
     A                                   190'End'";
    let file = clean(compile_with(source, "PAGESIZE(88) CPI(12)", &[]));
    assert_eq!(file.attributes.to_string(), "CPI(12) PAGESIZE(88 198 *N)");
}

#[test]
fn the_device_type_that_rlu_saved_makes_no_keyword_be_ignored() {
    for (device, keywords) in [("*SCS", "'a' COLOR(RED)"), ("*AFPDS", "'a' CPI(15)"), ("*IPDS", "'a' CPI(15)")] {
        let field = statement(&format!("{:>38}", 1), keywords);
        let source = format!("     A*%%CP+999CRTPRTF\n     A*%%CP     DEVTYPE({device})\n{RECORD}{field}");
        assert_eq!(clean(compiled(&source)).attributes.device_type(), None);
        assert_says(&compile_with(&source, &format!("DEVTYPE({device})"), &[]), &["is ignored under DEVTYPE"]);
    }
}

#[test]
fn a_literal_that_is_left_open_goes_on_after_one_blank() {
    let continued = |first: &str, next: &str| {
        compiled(RECORD.to_owned() + &statement(&format!("{:>38}", 1), first) + &statement("", next))
    };
    for (first, next) in [("'ABC", "DEF'"), ("'ABC", "     DEF'"), ("'ABC      ", "  DEF'"), ("DFT('ABC", " DEF')")] {
        let compilation = continued(first, next);
        assert_says(&compilation, &["2 warning: the literal is still open"]);
        assert_eq!(texts(&compilation.file.unwrap()), ["ABC DEF"]);
    }
    let full_line = format!("     A{:>38}'{}\n", 1, "=".repeat(35));
    let rule = compiled(RECORD.to_owned() + &full_line + &statement("", "====='"));
    assert_eq!(texts(&rule.file.unwrap()), ["=".repeat(40)]);
}

#[test]
fn an_edit_word_that_counts_on_the_blanks_of_an_open_literal_still_compiles() {
    let source = "
     A          R LINE
     A            AMOUNT        35  0      1EDTWRD('
     A                                            0')";
    assert_says(&compiled(source), &["0 warning: the source compiles only if", "3 warning: the literal is still open"]);
}

#[test]
fn a_source_that_lost_its_margin_compiles_with_a_warning() {
    let moved = each_line(MEMBER, |_, line| format!("{}\n", &line[5..]));
    assert_says(&compiled(&moved), &["warning: the source was read as lying 5 columns too far to the left"]);
    assert_eq!(formats(moved), formats(MEMBER));
}

#[test]
fn a_source_that_was_saved_with_a_terminals_colours_is_the_same_source() {
    let coloured =
        each_line(MEMBER, |_, line| format!("\x1b[01;31m\x1b[K{}\x1b[m\x1b[K{}\x1b[0m\n", &line[..6], &line[6..]));
    assert_eq!(formats(coloured), formats(MEMBER));
    // The 5250 byte that hides a line becomes an escape, and keeps its column.
    assert_eq!(formats(each_line(MEMBER, |_, line| format!("    \x1b{}\n", &line[5..]))), formats(MEMBER));
}

#[test]
fn a_member_in_another_language_gets_one_message() {
    let rpg =
        "     FSTOCK   IF  E           K        DISK\n     C                     READ STOCK                    LR\n";
    assert_says(&compiled(rpg), &["looks like RPG"]);
    assert_says(
        &compiled("             PGM\n             CALL       PGM(STOCK)\n             ENDPGM\n"),
        &["looks like CL"],
    );
    assert_says(&compiled(""), &["no record format"]);
}

#[test]
fn a_file_of_data_gets_one_message_that_says_what_it_is() {
    let records = "{\"format\": \"DETAIL\", \"fields\": {\"ITEM\": \"A bolt\"}}\n".repeat(9);
    let states =
        std::iter::successors(Some(1_u32), |state| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    let noise: Vec<u8> = states.map(|state| (state >> 24) as u8).take(9000).collect();
    let files: [(&[u8], &str); 10] = [
        (records.as_bytes(), "JSON records"),
        (b"[\n  {\n    \"item\": \"Bolt\"\n  }\n]\n", "JSON records"),
        (b"region,item,amount\nNorth,Bolt,12.50\nSouth,Nut,3.00\n", "CSV data"),
        (b"ORDERID;CITY\nABCDEF1;K\xF6ln\nABCDEF2;Bonn\n", "CSV data"),
        (b"region\titem\nNorth\tBolt\n", "another kind of file"),
        (b"detail = 'ROW'\n[[breaks]]\nby = ['REGION']\n", "another kind of file"),
        (b"1          STOCK LIST\n0   BIN       COUNT\n    A12          40\n", "another kind of file"),
        (b"%PDF-1.7\n%\xE2\xE3\n1 0 obj\n", "a PDF"),
        (b"PK\x03\x04\x14\0", "a workbook or a zip file"),
        (&noise, "another kind of file"),
    ];
    for (bytes, kind) in files {
        let message = format!("0 error: this looks like {kind}, and not DDS");
        assert_says(&compiled(bytes), &[&message]);
        let source = Source::new("TEST.pf", bytes);
        assert_says(&compile_database(source, &Attributes::default(), &Folders::default()), &[&message]);
    }
}

#[test]
fn dds_with_no_sound_record_format_keeps_the_errors_of_its_lines() {
    let field = "     A            BIN           10         2\n";
    for (source, first) in [
        (field.to_owned(), "1 error: field BIN comes before any record format"),
        (format!("     A           R ROW\n{field}"), "1 error: column 18 must be blank"),
        (format!("     A           R ROW\n{field}").replace('A', " "), "1 error: column 18 must be blank"),
        (field.replace('A', " "), "1 error: field BIN comes before any record format"),
        ("A R ROW SPACEA(1)\nA BIN 10 2\n".to_owned(), "1 error"),
    ] {
        let said = messages(&compiled(&source));
        assert!(said.iter().any(|message| message.starts_with(first)), "{source}{said:?}");
    }
}
