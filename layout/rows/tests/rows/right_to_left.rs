//! Hebrew and Arabic from Unicode and from EBCDIC. The letters are escaped, so that no editor reorders them.

use greenbar_input::{InputForm, TextOrder};
use greenbar_layout_testing::{Case, case, case_with, ebcdic};

use crate::exports::with_layout;

/// A Hebrew word of three letters, as it is read and as it prints.
const READ: &str = "\u{5D3}\u{5D5}\u{5E8}";
const PRINTED: &str = "\u{5E8}\u{5D5}\u{5D3}";

fn file(order: Option<TextOrder>) -> Case {
    let mut file = case("R D : SPACEA(1)\nNAME 16A @1\n@18 : '|'");
    file.settings.text_order = order;
    file
}

fn rows(name: &str) -> String {
    format!("NAME,X\n{name},\n")
}

fn line(name: &str) -> String {
    format!("{name:17}|")
}

#[test]
fn unicode_is_warned_of_until_its_order_is_given() {
    let write = format!("D {{\"NAME\": \"{READ}\"}}");
    for printed in [file(None).report("", rows(READ)), file(None).print(&write)] {
        assert_eq!(printed.warns("field NAME: right-to-left").warns("`text_order`").text(), line(READ));
    }
    for (order, expected) in [(TextOrder::Logical, PRINTED), (TextOrder::Visual, READ)] {
        for printed in [file(Some(order)).report("", rows(READ)), file(Some(order)).print(&write)] {
            assert_eq!((printed.text(), printed.warnings.len()), (line(expected), 0));
            let page = &printed.pages[0];
            assert_eq!(page.str(page.runs[0].origin.unwrap().value), READ);
        }
    }
}

#[test]
fn numbers_latin_words_and_brackets_keep_their_own_direction() {
    for (read, printed) in [
        (format!("{READ} 12 (Ab)"), format!("(Ab) 12 {PRINTED}")),
        (format!("To {READ} 5"), format!("To 5 {PRINTED}")),
        (format!("\u{200F}Ab {READ}"), format!("{PRINTED} Ab")),
    ] {
        assert_eq!(file(Some(TextOrder::Logical)).report("", rows(&read)).text(), line(&printed));
    }
}

#[test]
fn arabic_letters_are_joined() {
    // "Salam" ends in an isolated meem, after the ligature of lam and alef. "Bayt" has all three joined forms.
    for (read, printed) in [
        ("\u{633}\u{644}\u{627}\u{645}", "\u{FEE1}\u{FEFC}\u{FEB3}"),
        ("\u{628}\u{64A}\u{62A}", "\u{FE96}\u{FEF4}\u{FE91}"),
    ] {
        assert_eq!(file(Some(TextOrder::Logical)).report("", rows(read)).text(), line(printed));
    }
}

#[test]
fn a_folded_field_keeps_its_first_words_on_its_first_line() {
    let mut file = case_with("PAGESIZE(66 4) FOLD(*YES)", "R D : SPACEA(1)\nNAME 6A @1");
    file.settings.text_order = Some(TextOrder::Logical);
    let printed = file.report("", rows(&format!("{READ} \u{5D0}\u{5D1}")));
    assert_eq!(printed.outline(), format!("{PRINTED}|\u{5D1}\u{5D0}"));
}

#[test]
fn ebcdic_stays_as_it_is() {
    let own_ccsid = "     A          R REC\n     A            NAME           3A         CCSID(424)";
    for order in [None, Some(TextOrder::Logical)] {
        let encoded = |ccsid: &str, from| {
            let mut file = file(order);
            file.settings.encoding = Some(ccsid.parse().unwrap());
            file.settings.from = from;
            file
        };
        let arabic = "\u{62F}\u{627}\u{631}";
        let buffer = ebcdic(424, &format!("D         {PRINTED:16}"));
        for (printed, name) in [
            (encoded("424", None).report("", ebcdic(424, &rows(PRINTED))), PRINTED),
            (encoded("420", None).report("", ebcdic(420, &rows(arabic))), arabic),
            (encoded("424", Some(InputForm::Buffers)).attempt(buffer).unwrap(), PRINTED),
            (with_layout(file(order), own_ccsid).report("", ebcdic(424, PRINTED)), PRINTED),
        ] {
            assert_eq!((printed.text(), printed.warnings), (line(name), Vec::new()));
        }
    }
}

#[test]
fn a_unicode_field_among_ebcdic_records_is_ordered() {
    let source = "     A          R REC\n     A            NAME           3G         CCSID(1200)";
    let mut file = with_layout(file(Some(TextOrder::Logical)), source);
    file.settings.encoding = Some("424".parse().unwrap());
    let record: Vec<u8> = READ.encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(file.report("", record).text(), line(PRINTED));
}
