//! Fonts, pitch, size and colour.

use greenbar_dds::LibraryObject;
use greenbar_layout_testing::{case, case_with, mils, stream};
use greenbar_page::{Color, Direction, Family, Figure, Rotation, Shown, Style};

fn style(keywords: &str) -> Style {
    case(&format!("R ONE \n @1 : 'a' {keywords}")).print("ONE").run("a").1
}

#[test]
fn highlight_and_underline_follow_their_indicators() {
    let file = case("R ONE : SPACEA(1) \n ?10 : HIGHLIGHT \n V 4A @1 \n ?11 : UNDERLINE");
    let printed = file.print("ONE 10 {\"V\": \"a\"} \n ONE 11 {\"V\": \"b\"} \n ONE {\"V\": \"c\"}");
    let looks = ["a", "b", "c"].map(|text| printed.run(text).1).map(|style| (style.font.bold, style.underline));
    assert_eq!(looks, [(true, false), (false, true), (false, false)]);
    assert_eq!(printed.places()[1], "1.2.1 b   ");
}

#[test]
fn cpi_changes_the_pitch_but_not_the_position() {
    let printed = case("R ONE \n @11 : 'a' CPI(15)").print("ONE");
    assert_eq!((printed.at("a").1, mils(printed.run("a").1.advance.unwrap())), (1000, 67));
}

#[test]
fn a_ten_pitch_field_in_a_fifteen_pitch_file_snaps_left() {
    assert_eq!(case_with("CPI(15)", "R ONE \n @9 : 'a' CPI(10)").print("ONE").at("a").1, 500);
}

#[test]
fn chrsiz_multiplies_the_cell() {
    let plain = style("");
    let large = style("CHRSIZ(2 3)");
    assert_eq!((large.advance, large.font.height), (plain.advance.map(|advance| advance * 2), plain.font.height * 3));
}

#[test]
fn the_first_colour_in_effect_wins() {
    let file = case("R ONE \n @1 : 'a' \n ?10 : COLOR(*RGB 100 0 0) \n ?11 : COLOR(*CMYK 100 100 0 0)");
    let colors = ["ONE", "ONE 10 11", "ONE 11"].map(|write| file.print(write).run("a").1.color);
    assert_eq!(colors, [Color::BLACK, Color::rgb(255, 0, 0), Color::rgb(0, 0, 255)]);
}

#[test]
fn font_numbers_and_names_give_family_weight_pitch_and_size() {
    let summary = |keywords| {
        let Style { font, advance, .. } = style(keywords);
        (font.family, font.bold, font.italic, advance.map_or(mils(font.height), mils))
    };
    assert_eq!(summary("FONT(108)"), (Family::Mono, true, false, 83));
    assert_eq!(summary("FONT(19)"), (Family::OcrA, false, false, 100));
    assert_eq!(summary("FONT(2310 (*POINTSIZE 18))"), (Family::Serif, false, true, 250));
    assert_eq!(summary("FNTCHRSET(C0H400J0 T1V10037)"), (Family::Sans, true, false, 278));
    assert_eq!(summary("CDEFNT(X0GT15)"), (Family::Mono, false, false, 67));
}

#[test]
fn a_font_can_come_from_the_record() {
    let file = case("R ONE : SPACEA(1) \n ID 10A P \n SIZE 4S1 P \n V 1A @1 : FONT(&ID (*POINTSIZE &SIZE))");
    let printed = file.print(
        r#"ONE {"ID": "2304", "SIZE": 36, "V": "a"}
           ONE {"ID": "2308", "SIZE": 9, "V": "b"}"#,
    );
    let fonts = ["a", "b"].map(|text| printed.run(text).1.font).map(|font| (font.family, mils(font.height)));
    assert_eq!(fonts, [(Family::Sans, 500), (Family::Serif, 125)]);
}

#[test]
fn a_missing_font_is_a_warning_unless_fidelity_is_absolute() {
    let source = "R ONE \n V 4A @1 : FONTNAME('Nowhere' (*POINTSIZE 10) (*CODEPAGE T1V10037))";
    assert_eq!(case(source).print(r#"ONE {"V": "a"}"#).warns("Nowhere").text(), "a");
    assert!(case_with("FIDELITY(*ABSOLUTE)", source).refusal(stream("ONE")).contains("Nowhere"));
}

#[test]
fn relpos_follows_the_real_end_of_the_field_before() {
    let source = "R ONE \n @1 : 'abcdef' FONT(223) \n @+2 : 'x'";
    assert_eq!(case(source).print("ONE").at("x").1, 800);
    assert_eq!(case(&format!(": RELPOS \n {source}")).print("ONE").at("x").1, 600);
}

#[test]
fn txtrtt_turns_the_field() {
    assert_eq!(style("TXTRTT(270)").rotation, Rotation::ThreeQuarters);
}

#[test]
fn uniscript_takes_its_direction_from_the_text() {
    let file = case("R ONE \n V 9G @1 : CCSID(1200 *NOCONVERT) UNISCRIPT FONTNAME('Arial' (*POINTSIZE 10))");
    assert_eq!(file.print(r#"ONE {"V": "שלום"}"#).run("שלום").1.shaping, Some(Direction::RightToLeft));
}

#[test]
fn dfnchr_draws_its_dots_in_place_of_the_character() {
    let printed = case("R ONE : DFNCHR(X'7C' X'FF0000000000000081') \n @1 : 'a@'").print("ONE");
    let Figure::Fill { rects, .. } = &printed.pages[0].graphics[0].figure else { panic!("no dots") };
    assert_eq!((rects.len(), mils(rects[0].x), printed.run("@").1.shown), (10, 100, Shown::AsText));
}

#[test]
fn a_device_type_ignores_what_it_cannot_do() {
    let printed = case_with("DEVTYPE(*SCS)", "R ONE \n @1 : 'a' FONT(2305 (*POINTSIZE 20))").print("ONE");
    assert_eq!(printed.run("a").1, style(""));
}

#[test]
fn a_font_file_that_the_attributes_name_prints_as_the_keywords_does() {
    let printed = |attributes: &str, keyword: &str| {
        let mut file = case_with(attributes, &format!("R ONE : {keyword}\n @1 : 'a'\n @9 : 'b' FONT(11)"));
        let bytes = greenbar_fonts::typewriter_file(false).into();
        file.library.push(LibraryObject { library: None, file_name: "MYFACE.ttf".into(), bytes });
        file.print("ONE")
    };
    for (attribute, keyword) in [
        ("CDEFNT(MYFACE)", "CDEFNT(MYFACE)"),
        ("FNTCHRSET(MYFACE T1V10420 14)", "FNTCHRSET(MYFACE T1V10420 (*POINTSIZE 14))"),
    ] {
        let by_attribute = printed(attribute, "");
        assert_eq!(by_attribute.warnings, [""; 0]);
        assert!(matches!(by_attribute.run("a").1.font.family, Family::User(_)));
        assert_eq!(by_attribute.run("a").1, printed("", keyword).run("a").1);
        assert_eq!(by_attribute.run("b").1.font.family, Family::Mono);
    }
    printed("CDEFNT(OTHER)", "").warns("OTHER");
}
