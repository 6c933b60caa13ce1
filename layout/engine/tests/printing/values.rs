//! What fields and constants print.

use greenbar_layout_testing::{case, case_with};

fn field(attributes: &str, definition: &str, value: &str) -> String {
    let file = case_with(attributes, &format!("R ONE \n V {definition} \n @+0 : '|'"));
    file.print(&format!("ONE {{\"V\": {value}}}")).text()
}

#[test]
fn edit_codes_and_words_set_the_width() {
    assert_eq!(field("", "7S2 @1 : EDTCDE(J)", "-1234.5"), " 1,234.50-|");
    assert_eq!(field("", "7S2 @1 : EDTCDE(A *)", "-4.5"), "*****4.50CR|");
    assert_eq!(field("", "7S2 @1 : EDTCDE(1 $)", "4.5"), "     $4.50|");
    assert_eq!(field("", "6S0 @1 : EDTWRD('0  /  /  ')", "10203"), "01/02/03|");
    assert_eq!(field("", "5S0 @1 : EDTCDE(Z)", "null"), "     |");
}

#[test]
fn an_unedited_negative_number_carries_its_sign_in_the_last_digit() {
    assert_eq!(field("", "5S2 @1", "-1.21"), "0012J|");
}

#[test]
fn the_jobs_settings_change_the_punctuation() {
    assert_eq!(field("DECFMT(*J)", "7S2 @1 : EDTCDE(1)", "0.5"), "     0,50|");
    assert_eq!(field("DECFMT(*I) CURSYM('€')", "7S2 @1 : EDTCDE(1 €)", "1234.5"), " €1.234,50|");
}

#[test]
fn sixty_three_digits_are_exact() {
    let digits = "123456789".repeat(7);
    assert_eq!(field("", "63S0 @1 : EDTCDE(Z)", &digits), format!("{digits}|"));
}

#[test]
fn floating_point_prints_in_either_notation() {
    assert_eq!(field("", "7F2 @1 : FLTFIXDEC", "-12.5"), "   -12.50|");
    assert_eq!(field("", "7F6 @1", "1750.25"), " 1.750250E+003|");
}

#[test]
fn dates_and_times_are_taken_as_iso_or_in_their_own_format() {
    for given in ["\"2031-03-07\"", "\"07.03.2031\""] {
        assert_eq!(field("", "L @1 : DATFMT(*EUR)", given), "07.03.2031|");
    }
    assert_eq!(field("", "L @1 : DATFMT(*JUL)", "\"2031-03-07\""), "31/066|");
    assert_eq!(field("DATFMT(*DMY) DATSEP('-')", "L @1 : DATFMT(*JOB)", "\"2031-03-07\""), "07-03-31  |");
    assert_eq!(field("", "T @1 : TIMFMT(*USA)", "\"13:05:00\""), "01:05 PM|");
    assert_eq!(field("", "Z @1", "\"2031-03-07T09:05:02.5\""), "2031-03-07-09.05.02.500000|");
}

#[test]
fn date_and_time_come_from_the_job() {
    let source = "R ONE \n @1 : DATE \n @+1 : DATE EDTCDE(Y) \n @+1 : DATE(*YY) EDTCDE(Y) \n @+1 : TIME";
    assert_eq!(case(source).print("ONE").text(), "030731  3/07/31  3/07/2031  9:05:02");
    assert_eq!(
        case_with("DATFMT(*DMY) DATSEP('.')", source).print("ONE").text(),
        "070331  7.03.31  7.03.2031  9:05:02"
    );
}

#[test]
fn an_indicator_on_pagnbr_resets_the_count() {
    let file = case("R ONE : SKIPB(1) SPACEA(1) \n @1 \n ?10 : PAGNBR");
    assert_eq!(file.print("ONE \n ONE \n ONE 10 \n ONE").text(), "0001\x0C0002\x0C0001\x0C0002");
}

#[test]
fn indicators_select_fields() {
    let file = case("R ONE : SPACEA(1) \n ?10 @1 : 'on' \n ?N10 @1 : 'off'");
    assert_eq!(file.print("ONE 10 \n ONE 11").text(), "on\noff");
}

#[test]
fn hexadecimal_data_prints_as_characters_of_the_code_page() {
    assert_eq!(field("", "4A @1 : CVTDTA TRNSPY", "\"C1F1\""), "A1|");
    assert_eq!(field("CHRID(697 273)", "2A @1 : CVTDTA TRNSPY", "\"C0\""), "ä|");
    assert_eq!(case("R ONE \n @1 : DFT(X'C8C9') TRNSPY").print("ONE").text(), "HI");
}

#[test]
fn control_characters_never_move_the_paper() {
    assert_eq!(field("", "5A @1", r#""a\f\u001b\nb""#), "a   b|");
    assert_eq!(field("RPLUNPRT(*YES '?')", "5A @1", r#""a\f\u001b\nb""#), "a???b|");
}

#[test]
fn a_run_remembers_its_field_and_unedited_value() {
    let printed = case("R ONE \n AMOUNT 7S2 @1 : EDTCDE(J)").print(r#"ONE {"AMOUNT": -1234.5}"#);
    let page = &printed.pages[0];
    let (run, _) = printed.run("1,234.50-");
    assert_eq!(page.str(run.origin.unwrap().value), "-1234.50");
    assert_eq!(page.field(&run).unwrap().format, "ONE");
}

#[test]
fn a_field_that_did_not_print_is_stored_only_if_it_is_kept() {
    let mut file = case("R ONE \n @1 : 'a' \n ?10 SALARY 6A @5");
    assert_eq!(file.print(r#"ONE {"SALARY": "secret"}"#).pages[0].text, "a");
    file.settings.keep = vec!["salary".into(), "MAIL".into()];
    let printed = file.print(r#"ONE {"SALARY": "secret", "MAIL": "a@example.com"}"#);
    assert!(printed.pages[0].text.contains("secret") && printed.pages[0].text.contains("a@example.com"));
    assert_eq!(printed.text(), "a");
}
