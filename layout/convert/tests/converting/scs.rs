//! SCS streams.

use greenbar_layout_testing::ebcdic;
use greenbar_page::{Duplex, Figure, Length, TextPage};

use crate::lines::{converted, refusal};

/// Bytes from pairs of hexadecimal digits and from `'text'` in CCSID 37.
fn stream(notation: &str) -> Vec<u8> {
    let bytes = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.split_whitespace().map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect(),
        _ => ebcdic(37, piece),
    };
    notation.split('\'').enumerate().flat_map(bytes).collect()
}

#[test]
fn a_second_strike_and_underscores_give_one_bold_underlined_word() {
    let printed = converted("", stream("'TOTAL' 34 C0 01 'TOTAL' 0D '_____'"));
    assert_eq!(printed.places(), ["1.1.1 TOTAL"]);
    assert!(printed.run("TOTAL").1.font.bold && printed.run("TOTAL").1.underline);
    let mut searched = TextPage::default();
    searched.compose(&printed.pages[0]);
    assert_eq!(searched.find("TOTAL").len(), 1);
}

#[test]
fn a_blank_erases_nothing() {
    assert_eq!(converted("", stream("34 C0 01 'AB' 0D '  CD'")).text(), "ABCD");
}

#[test]
fn positions_are_absolute_or_relative_and_a_line_above_starts_a_page() {
    let input =
        stream("34 C4 01 00 34 C4 01 34 C0 05 'A' 34 C8 02 'B' 25 'C' 15 'D' 34 4C 02 'E' 34 C4 02 0D 'F' 0D 0C 00");
    assert_eq!(converted("", input).places(), ["1.1.5 A", "1.1.8 B", "1.2.9 C", "1.3.1 D", "1.5.2 E", "2.2.1 F"]);
}

#[test]
fn the_stream_sets_its_page_pitch_and_code_page() {
    let controls = "2B D2 06 40 2FD0 3DE0 2B D2 04 15 00B4 2B D1 07 05 00DF 0060 01 2B D1 06 01 02B9 0111 \
                    2B D2 0A 48 0000 00 02 00 00 00 02 2B CA 04 FF FF FF";
    let pairs: String = controls
        .replace(' ', "")
        .as_bytes()
        .chunks(2)
        .map(|pair| format!("{} ", str::from_utf8(pair).unwrap()))
        .collect();
    let printed = converted("", stream(&format!("{pairs} 15 34 C0 10 D0")));
    let setup = printed.pages[0].setup;
    assert_eq!((setup.size.width, setup.size.height), (Length::INCH * 17 / 2, Length::INCH * 11));
    assert_eq!((printed.at("ü"), setup.sheet.duplex, printed.warnings.len()), ((250, 1000), Duplex::Yes, 0));
}

#[test]
fn emphasis_controls_set_bold_and_underline() {
    let printed = converted("", stream("2B D1 03 8A 00 'B' 2B D1 03 8E 00 2B D4 03 0A 01 'U' 2B D4 02 0E 'N'"));
    let look = |text| (printed.run(text).1.font.bold, printed.run(text).1.underline);
    assert_eq!([look("B"), look("U"), look("N")], [(true, false), (false, true), (false, false)]);
}

#[test]
fn a_line_may_end_without_its_shift_in() {
    let printed = converted("encoding=1399", stream("34 C0 01 0E 44 81 15 44 81 0F 0F 'A'"));
    assert_eq!(printed.places(), ["1.1.2 あ", "1.2.1 あ", "1.2.5 A"]);
}

#[test]
fn ruled_lines_are_drawn_until_they_are_stopped() {
    let printed = converted("", stream("2B FD 08 00 00 C0 00 90 02 D0 'A' 15 'B' 15 2B FD 04 00 00 00 'C' 15"));
    let rules = printed.pages[0].graphics.iter().map(|graphic| match graphic.figure {
        Figure::Rule(rule) => (rule.line, rule.column, rule.cells),
        _ => panic!("{graphic:?}"),
    });
    assert_eq!(rules.collect::<Vec<_>>(), [(1, 2, 4), (1, 2, 1), (1, 6, 1), (2, 2, 1), (2, 6, 1)]);
}

#[test]
fn printer_commands_are_not_text_and_a_cut_stream_is_reported() {
    let printed = converted("", stream("34 C0 01 03 02 1B 45 'A' 2B D2 06 40"));
    assert_eq!(printed.warns("ASCII printer").warns("cut short").text(), "A");
}

#[test]
fn a_control_may_straddle_two_reads() {
    for padding in 65_530..65_537 {
        let input = [stream("34 C0 01"), vec![0; padding - 3], stream("2B D2 04 15 00 78 34 C0 09 'A'")].concat();
        assert_eq!(converted("", input).at("A"), (83, 800));
    }
}

#[test]
fn a_few_bytes_cannot_ask_for_endless_pages_or_rules() {
    assert!(refusal("", stream(&format!("2B C2 02 01 {} 'A'", "34 4C FF ".repeat(100)))).contains("limit of 10000"));
    let rules = format!("2B FD FE 00 00 40 {} {}", "01 00 ".repeat(125), "34 4C FF ".repeat(40));
    assert!(refusal("", stream(&rules)).contains("ruled lines are past the limit"));
}
