//! Small pages that ask for huge output.

use greenbar_page::{Color, Figure, Page, Rect, Rotation, Style, ValueKind};
use greenbar_render::{Error, Format, Options};

use crate::pages::*;
use crate::specimen::font;

#[track_caller]
fn refusal(format: Format, page: Page) -> String {
    match try_render(format, &Options::default(), &[page]) {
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
