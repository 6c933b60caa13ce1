//! The record stream: what it accepts, and how it refuses.

use greenbar_layout_testing::{Case, CaseOutput, case, case_with, stream};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SOURCE: &str = "R DETAIL : SPACEA(1)
    ITEM 6A @1 : ALIAS(ITEM_NAME)
    AMOUNT 5S2 @8 : EDTCDE(L)
    DAY L @16
    ?07 @27 : '!'";

fn file() -> Case {
    case(SOURCE)
}

#[test]
fn every_spelling_of_a_stream_prints_the_same() {
    let clean = r#"{"format": "DETAIL", "fields": {"ITEM": "Écrou", "AMOUNT": -12.5}, "indicators": [7]}"#;
    let expected = file().attempt(format!("{clean}\n{clean}\n")).unwrap().text();
    assert_eq!(expected.lines().next().unwrap().split_whitespace().collect::<Vec<_>>(), ["Écrou", "12.50-", "!"]);
    let loose = r#"{"Indicators": ["07"], "fields": {"amount": " -1.25e1", "item_name": "E\u0301crou   ", "DAY": null},
        "FORMAT": "detail"}"#;
    let utf16 = format!("\u{FEFF}{clean}\r\n{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts =
        [format!("[{clean},\n{loose}]"), format!("\u{FEFF}{loose}\r\n\r\n{clean}\x1A"), format!("{clean}{clean}")];
    for input in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(file().attempt(&input).unwrap().text(), expected, "{}", String::from_utf8_lossy(&input));
    }
}

#[test]
fn a_refusal_names_the_record_the_field_and_the_cause() {
    let refused = [
        ("DETAL", &["DETAL", "the nearest is DETAIL"][..]),
        (r#"DETAIL {"AMONT": 1}"#, &["AMONT", "the nearest is AMOUNT"]),
        (r#"DETAIL {"AMOUNT": 1000}"#, &["field AMOUNT", "too many whole digits"]),
        (r#"DETAIL {"AMOUNT": 999.995}"#, &["field AMOUNT", "too many whole digits"]),
        (r#"DETAIL {"AMOUNT": 1e999999999}"#, &["field AMOUNT", "too many whole digits"]),
        (r#"DETAIL {"AMOUNT": "1,5"}"#, &["field AMOUNT", "not a number"]),
        (r#"DETAIL {"ITEM": "Too long"}"#, &["field ITEM", "too long", "`truncate`"]),
        (r#"DETAIL {"ITEM": ["a"]}"#, &["field ITEM", "not a string or a number"]),
        (r#"DETAIL {"ITEM": "a", "ITEM_NAME": "b"}"#, &["field ITEM", "twice"]),
        (r#"DETAIL {"DAY": "2031-02-30"}"#, &["field DAY", "2031-02-30"]),
        ("DETAIL 100", &["indicator from 1 to 99"]),
        (r#"DETAIL {"ITEM" 1}"#, &["not valid JSON"]),
    ];
    for (write, pieces) in refused {
        let message = file().refusal(stream(&format!("DETAIL\n{write}\nDETAIL")));
        assert!(message.starts_with("record 2") && pieces.iter().all(|piece| message.contains(piece)), "{message}");
    }
}

#[test]
fn a_stream_that_is_cut_short_is_refused() {
    assert!(file().refusal(r#"{"format": "DETAIL", "fields": {"AMOUNT": 1"#).contains("ends in the middle"));
    assert!(file().refusal(r#"[{"format": "DETAIL"}"#).contains("closing bracket"));
}

#[test]
fn extra_decimals_round_half_away_from_zero_with_one_warning() {
    let printed = file().print("DETAIL {\"AMOUNT\": 1.005} \n DETAIL {\"AMOUNT\": -2.675}");
    assert_eq!(printed.warns("AMOUNT").text().split_whitespace().collect::<Vec<_>>(), ["1.01", "2.68-"]);
}

#[test]
fn truncate_cuts_with_a_warning() {
    let mut file = file();
    file.settings.truncate = true;
    assert!(file.print(r#"DETAIL {"ITEM": "Too long"}"#).warns("ITEM").text().starts_with("Too lo "));
}

#[test]
fn no_records_give_a_blank_page_and_say_so() {
    assert_eq!(file().print("").warns("no records").pages.len(), 1);
}

#[test]
fn records_that_straddle_the_read_buffer_are_whole() {
    let writes: String =
        (0..9000).map(|n| format!("DETAIL {{\"ITEM\": \"é{n}\", \"AMOUNT\": -{}.25}}\n", n % 999)).collect();
    let text = file().print(&writes).text();
    let words: Vec<&str> = text.split_whitespace().collect();
    let expected = (0..9000).flat_map(|n| [format!("é{n}"), format!("{}.25-", n % 999).trim_start_matches('0').into()]);
    assert!(words.iter().copied().eq(expected));
}

#[test]
fn each_limit_is_named() {
    let long = format!(r#"DETAIL {{"ITEM": "{}"}}"#, " ".repeat(2 << 20));
    assert!(file().refusal(stream(&long)).contains("limit of 1 MiB"));
    assert!(case_with("MAXRCDS(2)", SOURCE).refusal(stream("DETAIL\nDETAIL\nDETAIL")).contains("MAXRCDS(2)"));
    let spacing = case_with("PAGESIZE(1 10) OVRFLW(1)", "R ONE : SPACEA(255) \n @1 : 'a'");
    assert!(spacing.refusal(stream(&"ONE\n".repeat(50))).contains("spacing alone"));
    let crowded = case(&format!("R ONE\n{}", "@1 : 'a'\n".repeat(100)));
    assert!(crowded.refusal(stream(&"ONE\n".repeat(2100))).contains("on one page"));
    let nested =
        format!(r#"{{"format": "DETAIL", "fields": {{"ITEM": {}1{}}}}}"#, "[".repeat(50_000), "]".repeat(50_000));
    assert!(file().refusal(nested).contains("limit of 32 levels"));
}

#[test]
fn a_sample_is_accepted() {
    let file = file();
    let printed = file.attempt(greenbar_engine::sample(&file.file, file.settings.now)).unwrap();
    assert!(printed.warnings.is_empty() && printed.text().contains("2031-03-07"));
}

#[test]
fn a_sample_puts_moving_fields_where_the_form_has_room() {
    let form = case(
        "R HEAD : BOX(0.5 1 4 7 0.01) LINE(9 1 6 *HRZ 0.01)
         R ITEM
         DOWN 5S3 P
         NAME 10A : POSITION(&DOWN 1)",
    );
    assert!(greenbar_engine::sample(&form.file, form.settings.now).contains(r#""DOWN": 4.250"#));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(400), failure_persistence: None, ..Default::default() })]

    /// A record that starts with its indicators is never read by the fast path.
    #[test]
    fn the_fast_path_reads_records_as_the_full_parser_does(
        item in prop::sample::select(&["\"ab\"", "\"é\"", "\"a\\\"\"", "\"\t\"", "\"abcdefgh\"", "12", "null", "nul", "\"\""][..]),
        amount in "[-+ ]?[0-9]{0,3}\\.?[0-9]{0,3}(e-?1)?[ ,]?",
        key in "AMOUNT|amount|AMOUNTS|ITEM",
    ) {
        let fields = format!(r#""fields": {{"ITEM": {item}, "{key}":{amount}}}"#);
        let first = stream(r#"DETAIL {"ITEM": "a", "AMOUNT": 1}"#);
        let fast = file().attempt(format!(r#"{first}{{"format": "DETAIL", {fields}, "indicators": [7]}}        "#));
        let other = file().attempt(format!(r#"{first}{{"indicators": [7], "format": "DETAIL", {fields}}}"#));
        let outcome = |printed: CaseOutput| (printed.pages, printed.warnings);
        prop_assert_eq!(fast.ok().map(outcome), other.ok().map(outcome));
    }

    #[test]
    fn a_damaged_stream_is_printed_or_refused_with_its_place(changes in prop::collection::vec((0..90usize, any::<u8>()), 1..4)) {
        let mut input = stream(r#"DETAIL 7 {"ITEM": "Écrou", "AMOUNT": -12.5, "DAY": "2031-03-07"}"#).into_bytes();
        changes.into_iter().for_each(|(at, byte)| input[at] = byte);
        match file().attempt(&input) {
            Ok(printed) => prop_assert_eq!(printed.pages.len(), 1),
            Err(error) => prop_assert!(["record ", "encoding"].iter().any(|word| error.to_string().contains(word)), "{error}"),
        }
    }
}
