//! Double-byte text and its columns.

use greenbar_layout_testing::{case, case_with, mils};
use greenbar_page::{Rotation, Run};

const MIXED: &str = r#"ONE {"V": "A漢字B"}"#;

#[test]
fn igcsosi_sets_the_columns_of_the_shifts() {
    for (shifts, kanji, after) in [("*YES", 13, 18), ("*NO", 12, 16), ("*RIGHT", 12, 18)] {
        let printed = case_with(&format!("IGCSOSI({shifts})"), "R ONE \n V 10O @11 \n @+0 : '|'").print(MIXED);
        let expected =
            ["1.1.11 A".into(), format!("1.1.{kanji} 漢字"), format!("1.1.{after} B"), "1.1.21 |".to_owned()];
        assert_eq!(printed.places(), expected);
        assert_eq!(printed.at("B").1, (after - 1) * 100);
    }
}

#[test]
fn a_constant_counts_its_shifts_whether_or_not_the_source_kept_them() {
    for constant in ["'漢字'", "'\u{E}漢字\u{F}'"] {
        let printed = case(&format!("R ONE \n @1 : {constant} \n @+1 : 'x'")).print("ONE");
        assert_eq!(printed.places(), ["1.1.2 漢字", "1.1.8 x"]);
    }
}

#[test]
fn a_graphic_field_has_no_shifts() {
    assert_eq!(case("R ONE \n V 3G @1").print(r#"ONE {"V": "漢字"}"#).places(), ["1.1.1 漢字"]);
}

#[test]
fn the_shifts_count_against_an_open_fields_length() {
    let refusal = case("R ONE \n V 7O @1").refusal(greenbar_layout_testing::stream(MIXED));
    assert!(refusal.contains("needs 8") && refusal.contains("holds 7"), "{refusal}");
}

#[test]
fn half_width_katakana_take_one_column() {
    assert_eq!(case("R ONE \n V 4O @1 \n @5 : '|'").print(r#"ONE {"V": "ｶﾀｶﾅ"}"#).text(), "ｶﾀｶﾅ|");
}

#[test]
fn igccpi_sets_the_double_byte_pitch() {
    for (pitch, width) in [("*CPI", 200), ("*CONDENSED", 150), ("6", 167), ("10", 100)] {
        let printed = case_with(&format!("IGCCPI({pitch})"), "R ONE \n V 10O @1").print(MIXED);
        assert_eq!(mils(printed.run("漢字").1.advance.unwrap()), width);
    }
}

#[test]
fn igcankcnv_prints_full_width_forms() {
    let printed = case("R ONE \n V 3A @1 : IGCANKCNV \n @+0 : '|'").print(r#"ONE {"V": "A1ｱ"}"#);
    assert_eq!(printed.places(), ["1.1.2 Ａ１ア", "1.1.9 |"]);
}

#[test]
fn igcchrrtt_turns_only_double_byte_characters() {
    let printed = case("R ONE \n V 10O @1 : IGCCHRRTT").print(MIXED);
    assert_eq!(printed.run("漢字").1.glyph_rotation, Rotation::ThreeQuarters);
    assert_eq!(printed.run("A").1.glyph_rotation, Rotation::None);
}

#[test]
fn igccdefnt_sets_the_size() {
    let printed = case("R ONE \n V 10O @1 : IGCCDEFNT(XZMD (*POINTSIZE 18))").print(MIXED);
    assert_eq!(mils(printed.run("漢字").1.font.height), 250);
}

#[test]
fn a_long_line_wraps_without_splitting_a_character() {
    let printed = case_with("PAGESIZE(66 6)", "R ONE \n V 12O @1").print(r#"ONE {"V": "一二三四"}"#);
    assert_eq!(printed.text(), " 一二\n三四");
}

#[test]
fn a_unicode_field_holds_any_script_at_one_unit_each() {
    let printed = case("R ONE \n V 4G @1 : CCSID(1200)").print(r#"ONE {"V": "aЖ漢"}"#);
    assert_eq!(printed.text(), "aЖ漢");
}

#[test]
fn underline_leaves_out_the_shifts() {
    let underlined = |shifts: &str, source: &str, write: &str| {
        let page = &case_with(&format!("IGCSOSI({shifts})"), source).print(write).pages[0];
        let runs = page.runs.iter().filter(|run| page.style(run).underline);
        let columns = |run: &Run| run.column..run.column + greenbar_ccsid::columns(page.str(run.text)) as u16;
        runs.flat_map(columns).collect::<Vec<u16>>()
    };
    let constant = "R ONE \n @2 : '番号' UNDERLINE";
    assert_eq!(underlined("*YES", constant, "ONE"), [3, 4, 5, 6]);
    assert_eq!(underlined("*RIGHT", constant, "ONE"), [2, 3, 4, 5]);
    // The blanks that fill the field are underlined, as in any other field.
    assert_eq!(underlined("*YES", "R ONE \n V 10O @1 : UNDERLINE", MIXED), [1, 3, 4, 5, 6, 8, 9, 10]);
}
