//! SCS streams.

use greenbar_layout_testing::ebcdic;
use greenbar_page::{Duplex, Family, Figure, Length, PageRotation, Rotation, TextPage};

use crate::lines::{converted, refusal};

/// Bytes from pairs of hexadecimal digits and from `'text'` in CCSID 37.
pub fn stream(notation: &str) -> Vec<u8> {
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

#[test]
fn emphasis_and_the_font_are_apart() {
    let font = |number: u16| format!("2B D1 07 05 {:02X} {:02X} 00 90 01", number >> 8, number & 0xFF);
    let [begin, end] = ["2B D1 03 8A 00", "2B D1 03 8E 00"];
    let [courier, bold, italic] = [11, 39, 18].map(font);
    let input = format!(
        "{begin} {courier} 'A' {end} 'B' {bold} 'C' {begin} {end} 'D' {italic} 'E' 2B D2 04 29 00 0C 'F' {begin} 'G' \
         {end} {courier} 'H' {} 'I' {} 'J' {} 'K'",
        font(214),
        font(2307),
        font(19),
    );
    let printed = converted("", stream(&input));
    let with = |wanted: fn(&greenbar_page::Font) -> bool| -> String {
        ('A'..='K').filter(|letter| wanted(&printed.run(&letter.to_string()).1.font)).collect()
    };
    assert_eq!(with(|font| font.bold), "ACDGIJ");
    assert_eq!(with(|font| font.italic), "EFGJ");
    assert_eq!(with(|font| font.family != Family::Mono), "K");
    assert!(converted("FONT(46)", stream(&format!("{begin} {end} 'A'"))).run("A").1.font.bold);
}

#[test]
fn index_return_is_a_new_line_that_ends_an_indent() {
    assert_eq!(converted("from=scs", stream("C1 33 C2")).places(), ["1.1.1 A", "1.2.1 B"]);
    let indented = converted("", stream("34 C0 01 39 'A' 15 'B' 33 'C' 33 'D' 36 '_'"));
    assert_eq!(indented.places(), ["1.1.2 A", "1.2.2 B", "1.3.1 C", "1.4.1 D"]);
    assert!(indented.run("D").1.underline);
}

/// The text of a stream's first page, with the commands for the printer in their places.
fn with_printer_data(notation: &str) -> Vec<String> {
    let page = &converted("from=scs", stream(notation)).pages[0];
    let show = |(index, run): (usize, &greenbar_page::Run)| {
        let data = page.printer_data().find(|(_, place)| *place == Some(index));
        data.map_or(page.str(run.text).to_owned(), |(data, _)| format!("{}@{}", data.escape_ascii(), run.column))
    };
    page.runs.iter().enumerate().map(show).collect()
}

#[test]
fn printer_commands_keep_their_place_among_the_text() {
    let expected = ["A", r"\x1b1@2", "BC", r"\x1b2@4", "D"];
    assert_eq!(with_printer_data("'A' 03 02 1B 31 'BC' 03 01 1B 03 01 32 'D'"), expected);
    assert_eq!(with_printer_data("'A' 35 02 1B 31 'BC' 35 02 1B 32 'D'"), expected);
    assert_eq!(with_printer_data("'A' 03 02 1B 31 'BC' 03 02 1B 32 'D' 0D '____'"), expected);
    assert_eq!(with_printer_data("'A' 35 02 C2 C3"), ["A", "BC"]);
}

#[test]
fn printer_commands_make_no_page_at_the_top_or_below_the_last_line() {
    let input = format!("03 02 1B 45 0C {} 03 02 1B 31 0C 'B'", "'A' 15 ".repeat(66));
    let printed = converted("from=scs", stream(&input));
    assert_eq!(printed.pages.iter().map(|page| page.printer_data().count()).collect::<Vec<_>>(), [2, 0]);
}

#[test]
fn pagrtt_counts_unless_the_stream_names_a_rotation() {
    let rotation = |code: &str| {
        let printed = converted("PAGRTT(180)", stream(&format!("2B D3 06 F6 00 00 {code} 34 C0 01 'A'")));
        printed.pages[0].setup.rotation
    };
    assert_eq!(rotation("FF FF"), PageRotation::Fixed(Rotation::Half));
    assert_eq!(rotation("00 00"), PageRotation::Fixed(Rotation::None));
}
