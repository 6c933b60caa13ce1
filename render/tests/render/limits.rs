//! Small pages that ask for huge output.

use std::io::{Read, repeat};

use flate2::Compression;
use flate2::read::ZlibEncoder;
use greenbar_page::{Color, Figure, Page, Rect, Rotation, Style, ValueKind};
use greenbar_render::{Error, Format, RenderOptions};
use pdf_writer::{Filter, Name, Pdf, Ref};

use crate::pages::*;
use crate::pictures::showing;
use crate::specimen::font;

#[track_caller]
fn refusal(format: Format, page: Page) -> String {
    match try_render(format, &RenderOptions::default(), &[page]) {
        Err(Error::TooLarge(message)) => message,
        other => panic!("{:?}", other.map(|(bytes, warnings)| (bytes.len(), warnings))),
    }
}

#[test]
fn a_png_that_is_painted_over_and_over_is_refused() {
    let mut page = listing(&[]);
    let rects = vec![Rect::between(points(0.0, 0.0), points(900.0, 700.0)); 1_000];
    draw(&mut page, Figure::Fill { rects, color: Color::BLACK });
    assert!(refusal(Format::Png, page).starts_with("page 1 is past the limit of 500000000 dots"));
}

#[test]
fn huge_type_in_many_sizes_is_refused_in_pcl() {
    let mut page = blank(66, 85, 10);
    for size in 900..1000 {
        put(&mut page, 60, 5, "W", font(2304, size.into()));
    }
    assert!(refusal(Format::Pcl, page).starts_with("page 1 is past the limit of 500000000 dots"));
}

#[test]
fn a_drawing_too_large_to_hold_is_refused() {
    // Each run of a field repeats the field's name.
    let mut page = with_fields(&[("LINE", &"N".repeat(1 << 20), ValueKind::Text)]);
    put_field(&mut page, 1, 0, "A");
    page.styles[0] = Style { rotation: Rotation::Quarter, ..pica() };
    page.runs = vec![page.runs[0]; 2_000];
    assert!(refusal(Format::Svg, page).starts_with("page 1 is past the limit of 128 MiB"));
}

#[test]
fn a_workbook_of_too_many_record_formats_is_refused() {
    let names: Vec<String> = (0..257).map(|number| format!("R{number}")).collect();
    let page = with_fields(&names.iter().map(|name| (name.as_str(), "F", ValueKind::Text)).collect::<Vec<_>>());
    assert!(refusal(Format::Xlsx, page).starts_with("257 record formats pass the limit of 256"));
}

/// Why a form is left out. `draw` writes the page's content as object 4, which may use object 5 as `/X`.
#[track_caller]
fn left_out(format: Format, draw: impl Fn(&mut Pdf)) -> String {
    let [catalog, tree, page, content, object] = [1, 2, 3, 4, 5].map(Ref::new);
    let mut pdf = Pdf::new();
    let sheet = pdf_writer::Rect::new(0.0, 0.0, 72.0, 72.0);
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    pdf.page(page).parent(tree).media_box(sheet).contents(content).resources().x_objects().pair(Name(b"X"), object);
    draw(&mut pdf);
    let page = showing(&file("FORM.pdf", pdf.finish()));
    try_render(format, &RenderOptions::default(), &[page]).unwrap().1.concat()
}

#[test]
fn a_form_that_unpacks_to_too_much_is_left_out() {
    let mut packed = Vec::new();
    ZlibEncoder::new(repeat(b' ').take(257 << 20), Compression::fast()).read_to_end(&mut packed).unwrap();
    for format in [Format::Pdf, Format::Png] {
        let warning = left_out(format, |pdf| _ = pdf.stream(Ref::new(4), &packed).filter(Filter::FlateDecode));
        assert!(warning.starts_with("FORM.pdf is left out: it unpacks past the limit of 256 MiB"), "{warning}");
    }
}

#[test]
fn a_form_with_a_huge_image_is_not_drawn() {
    let warning = left_out(Format::Png, |pdf| {
        pdf.stream(Ref::new(4), b"/X Do");
        pdf.image_xobject(Ref::new(5), &[]).width(20_000).height(20_000).filter(Filter::CcittFaxDecode);
    });
    assert!(warning.contains("an image past the limit of 100000000 pixels"), "{warning}");
}

#[test]
fn forms_that_multiply_within_a_form_are_not_drawn() {
    let warning = left_out(Format::Png, |pdf| {
        let thousandfold = b"/X Do ".repeat(1_000);
        pdf.stream(Ref::new(4), &thousandfold);
        for (id, content) in [(5, thousandfold), (6, b"0 0 1 1 re f ".repeat(1_000))] {
            let mut form = pdf.form_xobject(Ref::new(id), &content);
            form.bbox(pdf_writer::Rect::new(0.0, 0.0, 9.0, 9.0)).resources().x_objects().pair(Name(b"X"), Ref::new(6));
        }
    });
    assert!(warning.contains("past the limit of 500000 marks"), "{warning}");
}
