//! How faults are shown, and the listing and JSON of a compilation.

use serde_json::json;

use crate::harness::{assert_says, compiled};

const FAULTY: &str = "     A          R LINE                      SPACA(1)
     A            NAME          10       12
     A            AMOUNT         7  2     30EDTCDE(E)
     A                                    50'在庫' SKIPB(0)
";

const SOUND: &str = "     A          R LINE                      SPACEA(1)
     A            NAME          10         2
     A  30        AMOUNT         7  2     +1EDTCDE(J)
     A                                    20'Due'
";

#[test]
fn one_run_finds_every_error() {
    assert_says(
        &compiled(FAULTY),
        &["1 error: SPACA", "2 error: the position 12", "3 error: the code", "4 error: the line"],
    );
}

#[test]
fn a_position_that_ends_in_column_43_is_pointed_at_with_a_hint() {
    assert_eq!(
        compiled(FAULTY).diagnostics[1].render(false),
        "\
error: the position 12 is not right-aligned in columns 42-44
 --> TEST.prtf:2:42
  |
2 |      A            NAME          10       12 
  |                                          ^^^
  |
  = help: right-align it, so that its last digit is in column 44"
    );
}

#[test]
fn a_misspelt_keyword_gets_the_nearest_and_carets_allow_for_wide_characters() {
    let diagnostics = compiled(FAULTY).diagnostics;
    assert_eq!(diagnostics[0].hint.as_deref(), Some("did you mean SPACEA?"));
    assert_eq!(diagnostics[0].to_string(), "TEST.prtf:1:45: error: SPACA is not a printer-file keyword");
    // Column 45, a literal that is six wide, a blank and `SKIPB(`.
    assert!(diagnostics[3].render(false).contains(&format!("\n  | {:57}^\n", "")));
}

#[test]
fn the_listing_has_the_source_the_buffer_positions_and_the_messages() {
    assert_eq!(
        compiled(SOUND).listing(Some("66 lines")),
        "\
Source: TEST.prtf, read in CCSID 1208

  Line  ....+....1....+....2....+....3....+....4....+....5....+....6....+....7....+....8
     1       A          R LINE                      SPACEA(1)
     2       A            NAME          10         2
     3       A  30        AMOUNT         7  2     +1EDTCDE(J)
     4       A                                    20'Due'
  warn                                           ^^^ the constant overlaps field AMOUNT of line 3

Expanded source

File TEST
  Page: 66 lines

Record format LINE, 18 bytes
  SPACEA(1)
  Field           Type       Buffer  Line  Position  Width  Keywords
  *IN30             1A          1-1
  NAME             10A         2-11               2     10
  AMOUNT          7S 2        12-18              13     10  [field if 30] EDTCDE(J)
                                                 20      3  'Due'

Messages

  TEST.prtf:4:42: warning: the constant overlaps field AMOUNT of line 3
    help: that covers positions 13 to 22; both will print
  0 errors, 1 warning: the file compiles.
"
    );
}

#[test]
fn json_has_the_fields_and_the_diagnostics() {
    let json = compiled(SOUND).to_json();
    let amount = &json["formats"][0]["fields"][1];
    let found =
        ["name", "type", "length", "decimals", "buffer_position", "position", "editing"].map(|key| &amount[key]);
    assert_eq!(json!(found), json!(["AMOUNT", "S", 7, 2, 12, 13, "EDTCDE(J)"]));
    let json = compiled(FAULTY).to_json();
    let found = ["severity", "line", "column", "end_column"].map(|key| &json["diagnostics"][1][key]);
    assert_eq!(json!([json["compiles"], found]), json!([false, ["error", 2, 42, 44]]));
}
