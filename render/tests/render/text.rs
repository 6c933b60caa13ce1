//! Text, FCFC and JSON.

use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Font, Shown, Style, ValueKind};
use greenbar_render::{Document, Error, Format};

use crate::pages::*;

#[test]
fn text_has_a_line_for_each_line_and_a_form_feed_for_each_page() {
    let pages = [listing(&[(3, 5, "B  "), (1, 1, "A"), (60, 1, "  ")]), listing(&[]), listing(&[(1, 2, "é")])];
    assert_eq!(as_text(Format::Text, &pages), "A\n\n    B\n\x0C\x0C é\n\x0C");
}

#[test]
fn fcfc_moves_up_to_three_lines_with_one_code() {
    let page = listing(&[(2, 1, "A"), (4, 1, "B"), (7, 1, "C"), (11, 1, "D")]);
    assert_eq!(as_text(Format::Fcfc, &[page, listing(&[])]), "1\n A\n0B\n-C\n-\n D\n1\n");
}

#[test]
fn fcfc_overprints_emphasis_in_its_columns_among_double_byte_text() {
    let mut page = listing(&[]);
    put(&mut page, 1, 1, "合計", Style { underline: true, ..double_byte() });
    put(&mut page, 1, 6, "12", Style { font: Font { bold: true, ..pica().font }, ..pica() });
    assert_eq!(as_text(Format::Fcfc, &[page]), "1合計 12\n+     12\n+____\n");
}

#[test]
fn json_names_the_format_and_field_of_each_run() {
    let mut page = with_fields(&[("DETAIL", "ITEM", ValueKind::Text)]);
    put_field(&mut page, 3, 0, "\"Hex\" bolt");
    put(&mut page, 4, 1, "under a bar code", Style { shown: Shown::AsDrawing, ..pica() });
    let run = serde_json::json!({"line": 3, "column": 1, "text": "\"Hex\" bolt", "format": "DETAIL", "field": "ITEM"});
    let parsed = |pages: &[_]| serde_json::from_str::<serde_json::Value>(&as_text(Format::Json, pages)).unwrap();
    assert_eq!(
        parsed(&[page, listing(&[])]),
        serde_json::json!({"pages": [{"number": 1, "runs": [run]}, {"number": 2, "runs": []}]})
    );
    assert_eq!(parsed(&[]), serde_json::json!({"pages": []}));
}

#[test]
fn an_option_that_means_nothing_to_a_format_is_named() {
    let document = Document::new(Format::Text, &options(|options| options.pdf_a = true), Vec::new()).unwrap();
    let expected =
        Message::new(Code::NoEffect, "").then_option(OptionName::PDF_A).then(" has no effect on text output");
    assert_eq!(document.finish().unwrap().warnings, [expected]);
}

#[test]
fn a_refusal_is_a_message_with_a_code_and_a_failed_write_is_not() {
    let refusal = |format, options| try_render(format, &options, &[listing(&[(1, 1, "A")])]).unwrap_err();
    let refusals = [
        ("doc".parse::<Format>().unwrap_err(), Code::InvalidOption),
        (refusal(Format::Png, options(|options| options.resolution = Some(0))), Code::InvalidOption),
        (refusal(Format::Png, options(|options| options.resolution = Some(9000))), Code::Limit),
        (refusal(Format::Pdf, options(|options| options.bookmark = Some("NAME".into()))), Code::Missing),
    ];
    for (error, code) in refusals {
        let expected = Message::new(code, error.to_string());
        assert_eq!(error.into_message().unwrap(), expected);
    }
    assert!(Error::Io(std::io::ErrorKind::StorageFull.into()).into_message().is_err());
}

#[test]
fn a_full_disk_is_an_error_in_every_format() {
    use greenbar_page::Sink;
    let mut page = with_fields(&[("DETAIL", "ITEM", ValueKind::Text)]);
    put_field(&mut page, 1, 0, "Hex bolt");
    for &format in Format::ALL {
        let mut disk = [0; 4];
        let mut document = Document::new(format, &Default::default(), disk.as_mut_slice()).unwrap();
        let outcome = document.page(page.clone()).map_err(Error::from).and_then(|()| document.finish());
        assert!(matches!(outcome, Err(Error::Io(_))), "{format}");
    }
}
