//! Output that is already laid out: text, FCFC, PRTCTL and machine code.

use greenbar_convert::convert;
use greenbar_dds::{Library, LibraryObject};
use greenbar_engine::{Error, LayoutSettings, PageLanguage};
use greenbar_layout_testing::{CaseOutput, ebcdic};

/// `options` is CL, in which `from=`, `encoding=`, `order=` and `length=` stand for those options.
pub fn attempt(options: &str, input: impl AsRef<[u8]>) -> Result<CaseOutput, Error> {
    attempt_with(&Vec::<LibraryObject>::new(), options, input)
}

pub fn attempt_with(library: &dyn Library, options: &str, input: impl AsRef<[u8]>) -> Result<CaseOutput, Error> {
    let mut settings = LayoutSettings::default();
    let mut attributes = Vec::new();
    let mut pages = Vec::new();
    for word in options.split(' ') {
        match word.split_once('=') {
            Some(("from", form)) => settings.from = Some(form.parse().unwrap()),
            Some(("encoding", name)) => settings.encoding = Some(name.parse().unwrap()),
            Some(("order", order)) => settings.text_order = Some(order.parse().unwrap()),
            Some(("length", length)) => settings.record_length = Some(length.parse().unwrap()),
            _ => attributes.push(word),
        }
    }
    settings.attributes = attributes.join(" ").parse().unwrap();
    let summary = convert(&settings, library, input.as_ref(), &mut pages)?;
    Ok(CaseOutput::new(pages, summary))
}

#[track_caller]
pub fn converted(options: &str, input: impl AsRef<[u8]>) -> CaseOutput {
    attempt(options, input).unwrap()
}

#[track_caller]
pub fn refusal(options: &str, input: impl AsRef<[u8]>) -> String {
    attempt(options, input).err().expect("the input was accepted").to_string()
}

#[test]
fn text_is_the_same_with_any_line_end_or_encoding() {
    let clean = "Café\n\n  [   MED]\n\x0CTwo\n\x0C";
    let utf_16: Vec<u8> = format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin = clean.chars().map(|character| character as u8).collect();
    let [windows, mac, marked] =
        [clean.replace('\n', "\r\n") + "\x1A", clean.replace('\n', "\r"), format!("\u{FEFF}{clean}")];
    for input in [clean.into(), windows.into(), mac.into(), marked.into(), utf_16, latin, ebcdic(37, clean)] {
        assert_eq!(converted("", &input).places(), ["1.1.1 Café", "1.3.3 [   MED]", "2.1.1 Two"], "{input:?}");
    }
}

#[test]
fn right_to_left_text_is_ordered_column_by_column() {
    let line = "\u{5D0}\u{5D1} \u{5D2}   12.50  \u{5D3}\u{5D4}\n";
    assert_eq!(converted("", line).warns("`text_order`").text(), line.trim_end());
    assert_eq!(converted("order=logical", line).text(), "\u{5D2} \u{5D1}\u{5D0}   12.50  \u{5D4}\u{5D3}");
    for (options, input) in [("order=visual", line.into()), ("encoding=424 order=logical", ebcdic(424, line))] {
        let printed = converted(&format!("from=text {options}"), input);
        assert_eq!((printed.text().as_str(), printed.warnings.len()), (line.trim_end(), 0));
    }
}

#[test]
fn form_feeds_make_no_page_at_either_end_or_after_a_full_one() {
    let full = "x\n".repeat(66);
    assert_eq!(converted("", format!("\x0C{full}\x0C{full}\x0C")).pages.len(), 2);
    assert_eq!(converted("", "a\x0C\x0Cb").places(), ["1.1.1 a", "3.1.1 b"]);
    assert_eq!(converted("", "").warns("empty").pages.len(), 1);
}

#[test]
fn a_page_that_is_longer_than_the_paper_runs_on_and_says_so() {
    let long = "x\n".repeat(70) + "\x0Cnext";
    assert_eq!(converted("", &long).warns("PAGESIZE").places()[69..], ["2.4.1 x", "3.1.1 next"]);
    assert_eq!(converted("PAGESIZE(88 132)", &long).pages.len(), 2);
    assert!(converted("", "x\n".repeat(70)).warnings.is_empty());
}

#[test]
fn a_long_line_widens_the_page_unless_its_width_is_given() {
    let line = format!("{:>150}", "END");
    let wide = converted("", &line);
    assert_eq!((wide.text(), wide.pages[0].setup.size.width.0), (line.clone(), 150 * 720));
    assert_eq!(converted("", format!("{:>380}", "END")).warns("`record_length`").places(), ["1.1.378 E", "1.2.1 ND"]);
    assert_eq!(converted("PAGESIZE(66 148)", &line).warns("past column 148").places(), ["1.1.148 E"]);
    assert_eq!(converted("PAGESIZE(66 148) FOLD(*YES)", &line).places(), ["1.1.148 E", "1.2.1 ND"]);
}

#[test]
fn overprinting_becomes_bold_and_underline() {
    let typed = converted("", "B\x08BO\x08O _\x08U_\x08N\tend\n");
    assert!(typed.run("BO").1.font.bold && typed.run("UN").1.underline && !typed.run("UN").1.font.bold);
    assert_eq!(typed.text(), "BO UN   end");
    let struck = converted("", "1NET TOTAL  5\n+NET TOTAL\n+_________\n second\n");
    assert!(struck.run("NET TOTAL").1.font.bold && struck.run("NET TOTAL").1.underline);
    assert_eq!(struck.places(), ["1.1.1 NET TOTAL", "1.1.12 5", "1.2.1 second"]);
}

#[test]
fn control_characters_never_reach_the_page() {
    assert_eq!(converted("RPLUNPRT(*YES '?')", "a\x1B[2Jb\x07").warns("RPLUNPRT").text(), "a?[2Jb?");
}

const FCFC: &str = "1TOP\n one\n0two\n-three\n+     !\n1NEXT\n";
const FCFC_PLACES: [&str; 6] = ["1.1.1 TOP", "1.2.1 one", "1.4.1 two", "1.7.1 three", "1.7.6 !", "2.1.1 NEXT"];

#[test]
fn fcfc_is_recognised_in_lines_in_fixed_records_and_behind_descriptor_words() {
    let fixed: String = FCFC.lines().map(|line| format!("{line:133}")).collect();
    let counted = FCFC.lines().flat_map(|line| [vec![0, line.len() as u8 + 4, 0, 0], ebcdic(37, line)].concat());
    let windows = FCFC.replace('\n', "\r\n");
    for input in [FCFC.into(), windows.into(), ebcdic(37, FCFC), ebcdic(37, &fixed), fixed.into(), counted.collect()] {
        assert_eq!(converted("", &input).places(), FCFC_PLACES, "{input:?}");
    }
    let odd: String = FCFC.lines().map(|line| format!("{line:9}")).collect();
    assert_eq!(converted("CTLCHAR(*FCFC) length=9", odd).places(), FCFC_PLACES);
}

#[test]
fn text_that_starts_with_digits_keeps_its_first_column_or_gets_a_warning() {
    for text in ["10001 Alder\n10002 Birch\n      Total", "1 one\n2 two\n  more\n  still more"] {
        assert_eq!(converted("", text).text(), text);
    }
    converted("", "1200.00\n  35.00\n").warns("`from` text");
}

#[test]
fn channels_go_to_the_lines_of_chlval() {
    let records = "1A\n2B\nCC\n2D\n?E\n";
    let given = converted("from=fcfc CHLVAL((1 (3)) (2 (10)) (12 (40)))", records);
    assert_eq!(given.warns("unknown FCFC").places(), ["1.3.1 A", "1.10.1 B", "1.40.1 C", "2.10.1 D", "2.11.1 E"]);
    let normal = converted("from=fcfc OVRFLW(50)", records);
    assert_eq!(normal.warns("channel 2").places(), ["1.1.1 A", "1.2.1 B", "1.50.1 C", "1.51.1 D", "1.52.1 E"]);
}

#[test]
fn prtctl_skips_and_spaces_before_printing() {
    let printed = converted("", "001 HEADING\n   2FIRST\n   0_____\n010 TOTAL\n010 AGAIN\n");
    assert_eq!(printed.places(), ["1.1.1 HEADING", "1.3.1 FIRST", "1.10.1 TOTAL", "2.10.1 AGAIN"]);
    assert!(printed.run("FIRST").1.underline);
    assert!(refusal("from=prtctl", "001 A\nHEADING\n").starts_with("record 2 starts with \"HEAD\""));
}

#[test]
fn machine_codes_move_after_printing() {
    let records =
        [(0x8B, ""), (0x11, "ONE"), (0x01, "TWO"), (0x09, "TWO"), (0x1B, "NOT"), (0x89, "END"), (0x09, "NEW")];
    let fixed = records.map(|(code, text)| [vec![code], ebcdic(37, &format!("{text:132}"))].concat()).concat();
    let lines = records.map(|(code, text)| [&[code], text.as_bytes(), b"\n"].concat()).concat();
    for input in [fixed, lines] {
        let printed = converted("", input);
        assert_eq!(printed.places(), ["1.1.1 ONE", "1.3.1 TWO", "1.7.1 END", "2.1.1 NEW"]);
        assert!(printed.run("TWO").1.font.bold);
    }
    let with_afp = converted("from=machine encoding=37 length=4", [0x5A, 0, 8, 0xD3, 0x09, 0xC1, 0x40, 0x40]);
    assert_eq!(with_afp.warns("AFP").text(), "A");
}

#[test]
fn accents_are_kept_in_the_named_code_page() {
    for form in ["text", "scs"] {
        assert_eq!(converted(&format!("from={form} encoding=1147"), [0xC0, 0xD0, 0x7C, 0x9F]).text(), "éèà€");
    }
}

#[test]
fn double_byte_columns_do_not_drift() {
    for form in ["text", "scs"] {
        for (spacing, column) in [("*YES", 5), ("*NO", 3), ("*RIGHT", 5)] {
            let settings = format!("from={form} encoding=1399 IGCSOSI({spacing})");
            let printed = converted(&settings, [0x0E, 0x44, 0x81, 0x0F, 0xC1]);
            assert_eq!((printed.run("A").0.column, printed.run("あ").1.double_byte), (column, true), "{settings}");
        }
    }
}

#[test]
fn print_text_is_added_to_each_page() {
    assert_eq!(
        converted("PRTTXT('Internal')", "a\x0Cb").places()[1..],
        ["1.62.52 Internal", "2.1.1 b", "2.62.52 Internal"]
    );
}

#[test]
fn what_is_no_line_data_is_named() {
    assert_eq!(PageLanguage::recognise(b"%PDF-1.7"), Some(PageLanguage::Pdf));
    assert_eq!(PageLanguage::recognise(b"\x1B%-12345X@PJL"), Some(PageLanguage::Pcl));
    assert_eq!(PageLanguage::recognise(b"1TOP"), None);
    assert!(refusal("", "%PDF-1.7").contains("is PDF"));
    assert!(refusal("", (0..=255).cycle().take(999).collect::<Vec<u8>>()).contains("`from`"));
    assert!(refusal("from=csv", "a,b").contains("needs a printer file"));
    assert!(refusal("encoding=utf-8", b"ok\nbad \xFF\n").starts_with("line 2 is not valid UTF-8"));
}

#[test]
fn limits_are_named() {
    assert!(refusal("", "x".repeat(2 << 20)).contains("limit of 1048576 bytes"));
    assert!(refusal("length=99999999", "x").contains("limit of 1048576 bytes"));
    assert!(refusal("length=0", "x").contains("at least 1"));
    let strikes: String = ('一'..).take(800).map(|character| format!("+{character}\n")).collect();
    assert!(
        refusal("from=fcfc PAGESIZE(255 80)", format!(" \n{strikes}").repeat(255)).contains("limit of 200000 items")
    );
    assert!(refusal("PAGESIZE(1 80)", "\n".repeat(20_000) + "x").contains("limit of 10000"));
}
