//! Record streams that are not JSON: CSV, and a program's record buffers.

use greenbar_engine::InputForm;
use greenbar_layout_testing::{Case, case, case_with, ebcdic};

pub const FILE: &str = "
    R HEAD : SPACEA(1)
    @1 : 'Head'
    R LINE : SPACEA(1)
    ?40 NAME 5A @1 : ALIAS(FULL_NAME)
    ?N07 AMT 5S2 @7 : EDTCDE(P)";

pub fn reading(form: InputForm, source: &str) -> Case {
    let mut case = case(source);
    case.settings.from = Some(form);
    case
}

#[test]
fn csv_names_its_formats_and_indicators() {
    let data = "Format;Indicators;Full name;amt\nHEAD\nline;40;ABC;1,25-\nLINE;7 40;DEF;9\nLINE;;GHI;\n";
    let printed = reading(InputForm::Csv, FILE).attempt(data).unwrap();
    assert_eq!((printed.outline().as_str(), printed.warnings.len()), ("Head|ABC -1.25|DEF|.00", 0));
}

#[test]
fn csv_needs_no_format_column_where_one_format_has_all_its_columns() {
    assert_eq!(reading(InputForm::Csv, FILE).attempt("AMT\n1\n2\n").unwrap().outline(), "1.00|2.00");
    assert!(reading(InputForm::Csv, "R A\nX 1A @1\nR B\nX 1A @1").refusal("X\nx\n").contains("add a FORMAT column"));
}

#[test]
fn csv_loses_no_value_silently() {
    let csv = reading(InputForm::Csv, FILE);
    assert_eq!(csv.refusal("FORMAT,AMNT\nLINE,1\n"), "column \"AMNT\" is no field of TEST; the nearest is AMT");
    assert!(csv.refusal("FORMAT,AMT\nLIME,1\n").starts_with("row 2: TEST has no record format \"LIME\""));
    assert!(csv.refusal("INDICATORS,AMT\n100,1\n").contains("numbers from 1 to 99"));
    assert!(csv.refusal("NAME,AMT\na,1\nb,1000\n").starts_with("row 3, field AMT"));
    csv.attempt("FORMAT,AMT\nHEAD,1\nHEAD,2\n").unwrap().warns("HEAD has no field \"AMT\"");
}

/// `ABC` and -1.25.
const FIELDS: [u8; 10] = [0xC1, 0xC2, 0xC3, 0x40, 0x40, 0xF0, 0xF0, 0xF1, 0xF2, 0xD5];

pub fn buffers() -> Vec<u8> {
    [ebcdic(37, "HEAD      LINE      10"), FIELDS.into(), ebcdic(37, "LINE      01"), FIELDS.into()].concat()
}

#[test]
fn without_indara_the_indicators_come_first_in_the_order_of_the_source() {
    assert_eq!(reading(InputForm::Buffers, FILE).attempt(buffers()).unwrap().text(), "Head\nABC     -1.25");
    assert_eq!(reading(InputForm::Buffers, FILE).attempt("LINE      10ABC  0012N").unwrap().outline(), "ABC -1.25");
}

#[test]
fn chrid_and_igcalttyp_say_how_a_buffers_bytes_are_read() {
    let file = |attributes| {
        let mut file = case_with(attributes, "R ONE \n A 1A @1 \n B 1A @2 : CHRID \n C 4A @3 : IGCALTTYP");
        file.settings.from = Some(InputForm::Buffers);
        file
    };
    let write = |last: [u8; 4]| [ebcdic(37, "ONE       "), vec![0xC0, 0xC0], last.into()].concat();
    assert_eq!(file("").attempt(write([0x40; 4])).unwrap().text(), "{{");
    assert_eq!(file("CHRID(697 273)").attempt(write([0x40; 4])).unwrap().text(), "{ä");
    let refusal = file("IGCDTA(*YES)").refusal(write([0x0E, 0x44, 0x81, 0x0F]));
    assert!(refusal.starts_with("record 1, field C: it has double-byte text, which CCSID 37 lacks"), "{refusal}");
}

#[test]
fn with_indara_each_write_has_99_indicators() {
    let area: String = (1..=99).map(|number| if number == 40 { '1' } else { '0' }).collect();
    let data = [ebcdic(37, &format!("HEAD      {area}LINE      {area}")), FIELDS.into()].concat();
    assert_eq!(
        reading(InputForm::Buffers, &format!(": INDARA{FILE}")).attempt(data).unwrap().outline(),
        "Head|ABC -1.25"
    );
}

#[test]
fn writes_may_be_padded_to_one_length() {
    let mut padded = reading(InputForm::Buffers, FILE);
    let data = format!("{:30}{:30}", "HEAD", "LINE      10ABC  00125");
    assert!(padded.refusal(&data).contains("of HEAD, should take 10 bytes: for padded writes, give `record_length`"));
    padded.settings.record_length = Some(30);
    assert_eq!(padded.attempt(&data).unwrap().outline(), "Head|ABC 1.25");
    padded.settings.record_length = Some(20);
    assert!(padded.refusal("LINE      10ABC  00125").contains("takes 22 bytes"));
}

#[test]
fn a_bad_buffer_names_the_record_the_field_and_the_bytes() {
    let file = reading(InputForm::Buffers, FILE);
    let blank = ebcdic(37, "HEAD      LINE      10ABC       ");
    assert_eq!(file.refusal(blank), "record 2, field AMT: X'4040404040' is not zoned decimal data");
    assert_eq!(file.refusal("LINE      1XABC  00125"), "record 1: indicator 07 is X'58', and not 0 or 1");
    assert_eq!(file.refusal(&buffers()[..25]), "record 2: the input ends after 15 of the 22 bytes of a write of LINE");
}
