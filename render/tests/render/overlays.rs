//! FRONTOVL and BACKOVL stay on their sheet, wherever the page goes.

use std::sync::Arc;

use greenbar_page::{Figure, Graphic, Page, PageRotation, Picture, Point, Resource, Rotation};
use greenbar_render::{Format, RenderOptions};
use image::RgbImage;
use pdf_writer::{Content, Pdf, Rect, Ref};

use crate::pages::*;
use crate::readers::{assert_near, pcl, pdf, pixels};

const A4: [f32; 2] = [595.28, 841.89];
const LETTER: [f32; 2] = [612.0, 792.0];

/// A form of so many points, with a red square of 20 in its top left corner and a blue one in its bottom right.
fn letterhead([width, height]: [f32; 2]) -> Arc<Resource> {
    let [catalog, tree, page, stream] = [1, 2, 3, 4].map(Ref::new);
    let mut content = Content::new();
    content.set_fill_rgb(1.0, 0.0, 0.0).rect(0.0, height - 20.0, 20.0, 20.0).fill_nonzero();
    content.set_fill_rgb(0.0, 0.0, 1.0).rect(width - 20.0, 0.0, 20.0, 20.0).fill_nonzero();
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    pdf.page(page).parent(tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream).resources();
    pdf.stream(stream, &content.finish());
    file("HEAD.pdf", pdf.finish())
}

/// A page as the layout finishes it: its overlay comes first, belongs to no write, and undoes a fixed turn.
fn overlaid(mut page: Page, rotation: PageRotation, size: [f32; 2], offset: Point) -> Page {
    page.setup.rotation = rotation;
    let turn = if let PageRotation::Fixed(turn) = rotation { turn.inverse() } else { Rotation::None };
    let picture = Picture { turn, ..picture(&mut page, &letterhead(size), offset) };
    page.graphics.insert(0, Graphic { write: 0, figure: Figure::Picture(picture) });
    page
}

/// The middles of the red and the blue square, in a picture of 36 dots an inch.
fn squares(side: &RgbImage) -> [f64; 4] {
    let [red, blue] = [[255, 0, 0], [0, 0, 255]].map(|color| {
        let keep = |x, y| if side.get_pixel(x, y).0 == color { color } else { [255; 3] };
        let alone = RgbImage::from_fn(side.width(), side.height(), |x, y| keep(x, y).into());
        let [left, top, right, bottom] = pixels::ink(&alone, 36, [0.0, 0.0, 2000.0, 2000.0]);
        [(left + right) / 2.0, (top + bottom) / 2.0]
    });
    [red[0], red[1], blue[0], blue[1]]
}

/// Each case's paper, page, and the middles of its squares as the reader holds the sheet.
fn cases() -> Vec<(&'static str, Page, [f64; 4])> {
    use PageRotation::{Auto, Fixed, Reduced};
    // The last line makes the page too long for its margins on Letter, so it is drawn together.
    let narrow = || with(blank(66, 80, 10), &[(9, 9, "A"), (66, 40, "Z")]);
    let wide = || with(blank(48, 110, 10), &[(9, 9, "A")]);
    let corner = Point::default();
    let landscape_a4 = [A4[1], A4[0]];
    vec![
        ("a4", overlaid(narrow(), Auto, A4, corner), [10.0, 10.0, 585.0, 832.0]),
        ("letter", overlaid(narrow(), Auto, LETTER, corner), [10.0, 10.0, 602.0, 782.0]),
        ("a3", overlaid(narrow(), Auto, A4, points(72.0, 36.0)), [82.0, 46.0, 657.0, 868.0]),
        ("a4", overlaid(narrow(), Fixed(Rotation::Half), A4, corner), [585.0, 832.0, 10.0, 10.0]),
        ("a4", overlaid(wide(), Fixed(Rotation::Quarter), A4, corner), [10.0, 585.0, 832.0, 10.0]),
        ("a4", overlaid(wide(), Fixed(Rotation::ThreeQuarters), A4, corner), [832.0, 10.0, 10.0, 585.0]),
        ("a4", overlaid(wide(), Fixed(Rotation::Quarter), landscape_a4, corner), [10.0, 10.0, 832.0, 585.0]),
        // A strip for the head of the sheet stays there when the text is turned.
        ("a4", overlaid(wide(), Fixed(Rotation::ThreeQuarters), [A4[0], 100.0], corner), [832.0, 10.0, 752.0, 585.0]),
        ("a4", overlaid(wide(), Auto, landscape_a4, corner), [10.0, 10.0, 832.0, 585.0]),
        ("a4", overlaid(listing(&[]), Auto, landscape_a4, corner), [10.0, 10.0, 832.0, 585.0]),
        ("a4", overlaid(narrow(), Reduced, A4, corner), [832.0, 10.0, 10.0, 585.0]),
        // A form of the logical page's own size goes with the page.
        ("a4", overlaid(narrow(), Auto, [576.0, 792.0], corner), [27.0, 22.0, 583.0, 794.0]),
        ("letter", overlaid(listing(&[]), Auto, [950.4, 792.0], corner), [43.5, 43.0, 741.3, 583.4]),
    ]
}

#[test]
fn an_overlay_fills_its_sheet_in_a_png() {
    for (paper, page, wanted) in cases() {
        assert_near(squares(&as_png(&on(paper), 36, &[page])), wanted, 2.5);
    }
}

#[test]
#[ignore = "needs Poppler"]
fn an_overlay_fills_its_sheet_in_a_pdf() {
    for (paper, page, wanted) in cases() {
        assert_near(squares(&pdf::picture(&render(Format::Pdf, &on(paper), &[page]), 1, 36)), wanted, 2.5);
    }
}

#[test]
fn an_overlay_fills_its_sheet_in_an_svg() {
    let numbers = |svg: &str, before: &str| -> Vec<f64> {
        let list = svg.split_once(before).unwrap().1.split_once("matrix(").unwrap().1.split_once(')').unwrap().0;
        list.split(' ').map(|number| number.parse().unwrap()).collect()
    };
    let page = overlaid(with(blank(66, 80, 10), &[(66, 9, "Z")]), PageRotation::Auto, LETTER, Point::default());
    let svg = String::from_utf8(render(Format::Svg, &on("letter"), &[page])).unwrap();
    let page = numbers(&svg, "<g ");
    let picture = numbers(&svg, "<use href=\"#picture");
    let placed =
        [page[0] * picture[4] + page[4], page[3] * picture[5] + page[5], page[0] * picture[0], page[3] * picture[3]];
    assert_near(placed, [0.0, 0.0, 612.0, 792.0], 0.05);
}

#[test]
fn an_overlay_reaches_both_edges_in_pcl_and_is_sent_once() {
    let page = |last_line| {
        overlaid(with(blank(66, 80, 10), &[(last_line, 9, "Z")]), PageRotation::Auto, LETTER, Point::default())
    };
    let printed = pcl::print(&render(Format::Pcl, &on("letter"), &[page(9), page(66)]));
    assert_eq!(printed.macros, 3);
    for side in &printed.sides {
        let corners: [f64; 6] = side.pictures.concat().try_into().unwrap();
        assert_near(corners, [0.0, 0.0, 594.0, 0.0, 18.0, 0.0], 0.01);
    }
}

#[test]
fn an_overlay_that_reaches_past_the_paper_gets_a_warning() {
    let inch = Point { x: greenbar_page::Length::INCH, y: greenbar_page::Length::INCH };
    for (options, at) in
        [(on("letter"), Point::default()), (RenderOptions::default(), Point::default()), (on("a4"), inch)]
    {
        let page = overlaid(blank(66, 80, 10), PageRotation::Auto, A4, at);
        let (_, warnings) = try_render(Format::Pdf, &options, &[page]).unwrap();
        assert!(warnings[0].starts_with("the overlay HEAD.pdf reaches past the paper and is cut off"), "{warnings:?}");
    }
}

#[test]
fn pages_that_share_a_side_each_have_their_overlay() {
    let mut page = overlaid(blank(66, 85, 10), PageRotation::Auto, LETTER, Point::default());
    page.setup.multi_up = 2;
    page.setup.reduce = false;
    let side = as_png(&RenderOptions::default(), 36, &[page.clone(), page]);
    assert_near(pixels::ink(&side, 36, [300.0, 0.0, 900.0, 400.0]), [612.0, 0.0, 632.0, 20.0], 0.0);
}
