//! One Letter page with every kind of mark, and the files that it uses.

use std::io::Cursor;
use std::sync::Arc;

use greenbar_fonts::{PointSize, Typeface};
use greenbar_page::{
    Axis, Color, Direction, Figure, Fit, Font, GridRule, Length, Page, Picture, Rect, Resource, Rotation, Size, Style,
};
use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use pdf_writer::{Content, Name, Pdf, Ref, Str};

use crate::pages::{blank, double_byte, draw, file, pica, picture, place, points, put, with};

/// 96 by 48 pixels, so an inch by half an inch: black at the top left, red at the right, and clear in the rest.
pub fn logo(format: ImageFormat) -> Arc<Resource> {
    let image = DynamicImage::from(RgbaImage::from_fn(96, 48, |x, y| match (x, y) {
        (..48, ..24) => Rgba([0, 0, 0, 255]),
        (72.., _) => Rgba([255, 0, 0, 255]),
        _ => Rgba([255, 255, 255, 0]),
    }));
    let image = if format == ImageFormat::Jpeg { image.into_rgb8().into() } else { image };
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    file(&format!("LOGO.{}", format.extensions_str()[0]), bytes.into_inner())
}

/// A form of 2 inches by 1, with a bar of 100 by 10 points at 10, 10 from its top left corner, and perhaps a text.
pub fn form(text: &str) -> Arc<Resource> {
    let [catalog, tree, page, stream, font] = [1, 2, 3, 4, 5].map(Ref::new);
    let mut pdf = Pdf::new();
    let mut content = Content::new();
    content.rect(10.0, 52.0, 100.0, 10.0).fill_nonzero();
    content.begin_text().set_font(Name(b"F"), 12.0).next_line(10.0, 20.0).show(Str(text.as_bytes())).end_text();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    let sheet = pdf_writer::Rect::new(0.0, 0.0, 144.0, 72.0);
    pdf.page(page).parent(tree).media_box(sheet).contents(stream).resources().fonts().pair(Name(b"F"), font);
    pdf.type1_font(font).base_font(Name(b"Helvetica"));
    pdf.stream(stream, &content.finish());
    file("FORM.pdf", pdf.finish())
}

/// The style of `FONT(number (*POINTSIZE points))`.
pub fn font(number: u32, points: f64) -> Style {
    let Typeface { font, advance } = Typeface::numbered(number, Some(PointSize::points(points))).unwrap();
    Style { font, advance, ..pica() }
}

pub fn specimen() -> Page {
    let mut page = with(blank(66, 85, 10), &[(4, 6, "Plain (text) \\ with éèà€ and Łódź, Ελλάδα, Москва ｶﾀｶﾅ")]);
    let bold = |style: Style| Style { font: Font { bold: true, ..style.font }, ..style };
    let italic = |style: Style| Style { font: Font { italic: true, ..style.font }, ..style };
    let lines = [
        ("Bold typewriter", bold(pica())),
        ("Italic and underlined  ", Style { underline: true, ..italic(pica()) }),
        ("Fifteen characters an inch", Style::fixed(Length(480))),
        ("Five an inch", Style::fixed(Length(1440))),
        ("Helvetica, proportional: Illinois 1,234.50 €", font(2304, 11.0)),
        ("Times bold, large", font(2309, 20.0)),
        ("OCR-A 0123456789", font(19, 10.0)),
        ("OCR-B 0123456789", font(3, 10.0)),
        ("In blue", Style { color: Color::rgb(0, 0, 255), ..pica() }),
        ("請求書　東京都千代田区のお客様", double_byte()),
        ("太字の見出し", bold(double_byte())),
        ("销售报表한국어", double_byte()),
        ("縦書きの文字", Style { glyph_rotation: Rotation::ThreeQuarters, ..double_byte() }),
        ("שלום 123", Style { shaping: Some(Direction::RightToLeft), ..font(2304, 12.0) }),
    ];
    for (line, (text, style)) in (6..).step_by(2).zip(lines) {
        put(&mut page, line, 6, text, style);
    }
    for (rotation, line, column) in
        [(Rotation::Quarter, 14, 65), (Rotation::Half, 12, 63), (Rotation::ThreeQuarters, 12, 67)]
    {
        put(&mut page, line, column, "Turned", Style { rotation, ..pica() });
    }
    for (axis, line, column, cells) in [
        (Axis::Horizontal, 34, 6, 20),
        (Axis::Horizontal, 37, 6, 20),
        (Axis::Vertical, 35, 6, 3),
        (Axis::Vertical, 35, 26, 3),
    ] {
        draw(&mut page, Figure::Rule(GridRule { axis, line, column, cells }));
    }
    for (left, color) in [(220.0, Color::BLACK), (300.0, Color::rgb(255, 0, 0)), (380.0, Color::rgb(220, 220, 220))] {
        draw(
            &mut page,
            Figure::Fill { rects: vec![Rect::between(points(left, 408.0), points(left + 60.0, 444.0))], color },
        );
    }
    let files = [logo(ImageFormat::Png), logo(ImageFormat::Jpeg), logo(ImageFormat::Tiff), form("")];
    for (left, file) in [36.0, 144.0, 252.0, 360.0].into_iter().zip(&files) {
        place(&mut page, file, points(left, 468.0));
    }
    let size = Some(Size { width: Length(6000), height: Length(9000) });
    for (left, fit, turn) in [
        (36.0, Fit::TopLeft, Rotation::None),
        (144.0, Fit::Contain, Rotation::Quarter),
        (252.0, Fit::Stretch, Rotation::Half),
        (360.0, Fit::Centre, Rotation::ThreeQuarters),
    ] {
        let picture = picture(&mut page, &files[0], points(left, 576.0));
        draw(&mut page, Figure::Picture(Picture { size, fit, turn, ..picture }));
    }
    page
}
