//! The user's own font, named in the attributes.

use greenbar_dds::LibraryObject;
use greenbar_layout_testing::{CaseOutput, ebcdic};
use greenbar_page::{Family, Length};

use crate::lines::{attempt_with, converted, refusal};
use crate::scs::stream;

fn with_font_file(bytes: &[u8], options: &str, input: Vec<u8>) -> CaseOutput {
    let library = vec![LibraryObject { library: None, file_name: "MYFACE.ttf".into(), bytes: bytes.into() }];
    attempt_with(&library, options, input).unwrap()
}

#[test]
fn a_font_file_prints_on_every_page_and_keeps_the_columns() {
    for attribute in ["CDEFNT(MYFACE)", "FNTCHRSET(MYFACE T1V10420)", "CDEFNT(MYLIB/MYFACE)"] {
        for (ccsid, word) in [(420, "بت"), (838, "กข")] {
            let text = ebcdic(ccsid, &format!("  {word}\x0C{word}"));
            // A real stream always chooses a font of its own, which must not undo the user's.
            let scs = [stream("2B D1 07 05 00 0B 00 90 01"), text.clone()].concat();
            for input in [text, scs] {
                let printed = with_font_file(
                    greenbar_fonts::typewriter_file(false),
                    &format!("encoding={ccsid} {attribute}"),
                    input,
                );
                assert_eq!(printed.warnings, [""; 0]);
                assert_eq!(printed.places(), [format!("1.1.3 {word}"), format!("2.1.1 {word}")]);
                for page in &printed.pages {
                    let style = page.style(&page.runs[0]);
                    let Family::User(id) = style.font.family else { panic!("{style:?}") };
                    assert_eq!((page.resource(id).name(), style.advance), ("MYFACE.ttf", Some(Length::INCH / 10)));
                }
            }
        }
    }
}

#[test]
fn the_size_of_a_font_file_leaves_the_pitch_alone() {
    let style = with_font_file(greenbar_fonts::typewriter_file(false), "CDEFNT(MYFACE 9)", b"A".into()).run("A").1;
    assert_eq!((style.font.height, style.advance), (Length::POINT * 9, Some(Length::INCH / 10)));
}

#[test]
fn a_font_that_cannot_be_had_is_named() {
    converted("CDEFNT(MYFACE)", "A").warns("MYFACE").warns("not found");
    with_font_file(b"no font", "FNTCHRSET(MYFACE T1V10037)", b"A".into()).warns("MYFACE.ttf");
    assert!(refusal("CDEFNT(MYFACE) FIDELITY(*ABSOLUTE)", "A").contains("allows no substitute"));
    assert_eq!(converted("CDEFNT(X0GT12)", "A").warnings, [""; 0]);
}
