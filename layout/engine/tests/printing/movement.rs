//! Spacing, skipping, overflow and folding.

use greenbar_layout_testing::{case, case_with};

#[test]
fn nothing_advances_by_itself() {
    let printed = case("R ONE \n TEXT 5A @1").print("ONE {\"TEXT\": \"ABCDE\"} \n ONE {\"TEXT\": \"x _\"}");
    assert_eq!(printed.text(), "xBCDE");
    assert_eq!(printed.pages[0].runs.len(), 2);
}

#[test]
fn skip_before_then_space_before_then_space_after_then_skip_after() {
    let file = case(
        "R ONE : SKIPA(10) SPACEA(2) SPACEB(1) SKIPB(3)
         @1 : 'a'
         R TWO
         @1 : 'b'",
    );
    assert_eq!(file.print("ONE \n TWO").places(), ["1.4.1 a", "1.10.1 b"]);
}

#[test]
fn a_fields_spacing_moves_later_fields_and_adds_to_the_records() {
    let file = case(
        "R ONE : SPACEB(1) SPACEA(1)
         @1 : 'a' SPACEB(2)
         @3 : 'b' SPACEA(1)
         ?30 @5 : 'c' SPACEB(5)
         @7 : 'd'",
    );
    assert_eq!(file.print("ONE").places(), ["1.4.1 a", "1.4.3 b", "1.5.7 d"]);
    assert_eq!(file.print("ONE 30").places()[2..], ["1.10.5 c", "1.10.7 d"]);
}

#[test]
fn a_file_level_skip_applies_to_every_record() {
    let file = case("?10 : SKIPB(5) \n R ONE : SPACEA(1) \n @1 : 'a'");
    assert_eq!(file.print("ONE \n ONE 10 \n ONE 10").places(), ["1.1.1 a", "1.5.1 a", "2.5.1 a"]);
}

#[test]
fn no_blank_page_comes_before_a_first_skip_or_after_a_last() {
    let printed = case("R ONE : SKIPB(1) SPACEA(1) SKIPA(1) \n @1 : 'a'").print("ONE \n ONE");
    assert_eq!(printed.text(), "a\x0Ca");
}

#[test]
fn line_numbers_are_sorted_and_start_a_page_when_they_lie_above() {
    let file = case("R ONE \n @4,1 : 'low' \n @2,3 : 'high' \n @+2 : 'next'");
    let places = file.print("ONE \n ONE").places();
    assert_eq!(places[..4], ["1.2.3 high", "1.2.9 next", "1.4.1 low", "2.2.3 high"]);
}

#[test]
fn spacing_past_the_last_line_carries_over() {
    let file = case_with("PAGESIZE(10 40) OVRFLW(10)", "R ONE : SPACEA(6) \n @1 : 'a'");
    assert_eq!(file.print("ONE \n ONE \n ONE").places(), ["1.1.1 a", "1.7.1 a", "2.3.1 a"]);
}

#[test]
fn a_skip_past_the_page_length_lengthens_the_page() {
    let printed = case("R ONE : SKIPB(70) \n @1 : 'a'").print("ONE");
    assert_eq!(printed.places(), ["1.70.1 a"]);
    assert_eq!(printed.pages[0].setup.size.height.0, 70 * 1200);
}

#[test]
fn mixed_line_densities_keep_the_place_as_a_distance() {
    let file = case(
        "R SIX : SKIPB(12) \n @1 : 'six' \n R EIGHT : LPI(8) SPACEB(4) \n @1 : 'eight' \n R UP : LPI(12) SKIPB(24) \n @1 : 'up'",
    );
    let printed = file.print("SIX \n EIGHT \n UP");
    assert_eq!([printed.at("six").0, printed.at("eight").0, printed.at("up").0], [2000, 2500, 2000]);
    assert_eq!(printed.pages.len(), 2);
}

const LISTING: &str = "R HEAD : SKIPB(1) SPACEA(1)
    TITLE 5A @1
    ?30 @7 : '*'
    @9 : PAGNBR EDTCDE(Z)
    R ROW : SPACEA(1)
    N 1S0 @1";

fn rows(count: u8) -> String {
    (1..=count).map(|number| format!("ROW {{\"N\": {number}}}\n")).collect()
}

#[test]
fn overflow_alone_ejects_nothing() {
    let file = case_with("PAGESIZE(6 20) OVRFLW(4)", LISTING);
    assert_eq!(file.print(&rows(7)).text(), "1\n2\n3\n4\n5\n6\x0C7");
}

#[test]
fn on_overflow_repeats_the_heading_with_its_last_values() {
    let file = case_with("PAGESIZE(6 20) OVRFLW(4)", LISTING).on_overflow("head");
    let printed = file.print(&format!("HEAD 30 {{\"TITLE\": \"Sales\"}}\n{}", rows(4)));
    assert_eq!(printed.text(), "Sales *    1\n1\n2\x0CSales *    2\n3\n4");
}

#[test]
fn on_overflow_gives_way_to_the_senders_own_heading() {
    let file = case_with("PAGESIZE(6 20) OVRFLW(4)", LISTING).on_overflow("HEAD");
    let printed = file.print(&format!("HEAD\n{}HEAD {{\"TITLE\": \"New\"}}", rows(2)));
    assert_eq!(printed.text(), "           1\n1\n2\x0CNew        2");
}

#[test]
fn on_overflow_gives_way_to_a_write_that_starts_a_page() {
    let file = case_with("PAGESIZE(6 20) OVRFLW(4)", &format!("{LISTING}\n R END : SKIPB(2) \n @1 : 'end'"));
    assert_eq!(file.on_overflow("HEAD").print(&(rows(3) + "END")).text(), "1\n2\n3\x0C\nend");
}

#[test]
fn an_unknown_overflow_format_is_refused_with_the_nearest() {
    assert!(case(LISTING).on_overflow("HAED").refusal("").contains("the nearest is HEAD"));
}

const LONG: &str = r#"ONE {"TEXT": "one two three"}"#;

#[test]
fn a_field_past_the_edge_is_cut_with_a_warning() {
    let printed = case_with("PAGESIZE(66 12)", "R ONE \n TEXT 20A @3").print(LONG);
    assert_eq!(printed.warns("field TEXT").text(), "  one two th");
}

#[test]
fn fold_goes_on_in_the_next_line() {
    let printed = case_with("PAGESIZE(66 12) FOLD(*YES)", "R ONE \n TEXT 20A @3").print(LONG);
    assert_eq!(printed.text(), "  one two th\nree");
}

#[test]
fn blkfold_breaks_at_a_blank() {
    let printed = case_with("PAGESIZE(66 12) FOLD(*YES)", "R ONE \n TEXT 20A @3 : BLKFOLD").print(LONG);
    assert_eq!(printed.text(), "  one two\nthree");
}

#[test]
fn print_text_is_on_every_page() {
    let printed = case_with("PRTTXT('Private')", "R ONE : SKIPB(1) SPACEA(1) \n @1 : 'a'").print("ONE \n ONE");
    assert_eq!(printed.places(), ["1.1.1 a", "1.62.52 Private", "2.1.1 a", "2.62.52 Private"]);
}
