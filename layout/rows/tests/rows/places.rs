//! A refusal that is about one row says which as data, as well as in its text.

use greenbar_input::{Error, InputForm};
use greenbar_layout_testing::{CaseOutput, MIB, THREE_FIELDS, case};
use greenbar_message::{OptionName, Place};

use crate::{database, tables};

/// The text of a refusal, which must have this place.
#[track_caller]
fn refused_at(outcome: Result<CaseOutput, Error>, record: u64, field: Option<&str>) -> String {
    let message = outcome.err().expect("the input was accepted").message();
    assert_eq!(message.place(), Some(&Place { record, field: field.map(str::to_owned) }), "{message}");
    message.to_string()
}

#[test]
fn a_refused_row_has_its_place_in_a_report_and_in_a_stream_of_records() {
    let mut stream = case(THREE_FIELDS);
    stream.settings.from = Some(InputForm::Csv);
    let long = format!("{},1,", "x".repeat(MIB));
    for (row, field, piece) in [
        ("a name that is too long,1,", Some("NAME"), "row 3, field NAME: "),
        ("a,n/a,", Some("AMOUNT"), "row 3, column AMOUNT: "),
        ("a,\"1,5\",", Some("AMOUNT"), "column AMOUNT: "),
        ("a,1,01/02/2031", Some("DUE"), "column DUE: "),
        ("Smith, Jo,1,2031-01-01", None, "row 3 has more cells"),
        ("\"a,1,", None, "row 3, cell 1 has a quote"),
        (&long, None, "row 3 is longer"),
    ] {
        let data = format!("NAME,AMOUNT,DUE\nz,1.5,\n{row}\n");
        for outcome in [case(THREE_FIELDS).attempt_report("", &data), stream.attempt(&data)] {
            let text = refused_at(outcome, 3, field);
            assert!(text.contains(piece), "{text}");
        }
    }
}

#[test]
fn rows_of_json_workbooks_and_physical_files_have_their_places() {
    let report = |data: &[u8]| case(THREE_FIELDS).attempt_report("", data);
    refused_at(report(br#"[{"NAME": "a"}, {"AMOUNT": "x"}]"#), 2, Some("AMOUNT"));
    refused_at(report(br#"[{"NAME": "a"}, 7]"#), 2, None);
    refused_at(report(br#"[{"NAME": "a"}, {NAME}]"#), 2, None);
    refused_at(report(&tables::workbook(|sheet| _ = sheet.write(4, 2, "x").unwrap())), 5, Some("Amount"));
    refused_at(database::listing_of_items(&database::records()[..70]), 3, None);
}

#[test]
fn a_fault_in_working_out_a_field_has_the_place_of_its_row() {
    let plan = "detail = 'D'\nfields.AMOUNT = 'number(trim(NAME))'";
    let text = refused_at(case(THREE_FIELDS).attempt_report(plan, "NAME,DUE\n1,\nx,\n"), 3, Some("AMOUNT"));
    assert!(text.starts_with("row 3: field AMOUNT of D: "), "{text}");
}

#[test]
fn a_cell_in_another_encoding_names_the_option_as_data() {
    let source = "     A          R REC\n     A            NAME           4A";
    let message = database::listing(source, b"a  \xFF").err().expect("the data was listed").message();
    assert_eq!(
        message.to_string(),
        "record 1, field NAME: X'612020FF' is not UTF-8: name the encoding with `encoding`"
    );
    assert_eq!(message.options().collect::<Vec<_>>(), [&OptionName::ENCODING]);
}
