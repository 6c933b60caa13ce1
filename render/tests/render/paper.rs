//! The fitting step, seen through PCL and PNG. `agreement` holds the other formats to these.

use greenbar_page::{Page, PageRotation, Rotation};
use greenbar_render::{Format, Stationery};

use crate::pages::*;
use crate::readers::assert_near;
use crate::readers::pcl::{Side, print};

fn fitted(paper: &str, pages: &[Page]) -> (Vec<Side>, Vec<String>) {
    let (job, warnings) = try_render(Format::Pcl, &on(paper), pages).unwrap();
    (print(&job).sides, warnings)
}

fn turned(mut page: Page, rotation: PageRotation) -> Page {
    page.setup.rotation = rotation;
    page
}

/// The characters and the lines an inch of a page with `A` in its first cell and `B` in line 11, column 11.
fn densities(page: Page, paper: &str) -> [f64; 2] {
    let (sides, _) = fitted(paper, &[with(page, &[(1, 1, "A"), (11, 11, "B")])]);
    let a = sides[0].word("A");
    let b = sides[0].word("B");
    [0, 1].map(|axis| 720.0 / (b[axis] - a[axis]))
}

#[test]
fn output_reduction_has_ibms_pitches() {
    assert_near(densities(blank(66, 132, 10), "letter"), [13.33, 8.57], 0.01);
    assert_near(densities(blank(66, 198, 15), "letter"), [20.0, 8.57], 0.01);
    assert_near(densities(turned(blank(66, 96, 12), PageRotation::Reduced), "letter"), [15.0, 8.57], 0.01);
}

#[test]
fn a_page_that_fits_is_not_reduced() {
    for (page, paper) in [(blank(66, 80, 10), "letter"), (blank(48, 100, 10), "a4"), (blank(66, 132, 10), "14.875x11")]
    {
        assert_near(densities(page, paper), [10.0, 6.0], 0.001);
    }
}

#[test]
fn a_fixed_turn_is_kept_and_what_it_cuts_off_is_reported() {
    for (degrees, orientation, size) in [(0, 0, 612.0), (90, 3, 792.0), (180, 2, 612.0), (270, 1, 792.0)] {
        let rotation = PageRotation::Fixed(Rotation::from_degrees(degrees).unwrap());
        let (sides, warnings) = fitted("letter", &[turned(listing(&[(5, 5, "A"), (5, 132, "Z")]), rotation)]);
        assert_eq!((sides[0].settings.orientation, sides[0].size[0], sides[0].words().len()), (orientation, size, 1));
        assert!(warnings[0].starts_with("page 1 runs off the paper"), "{warnings:?}");
    }
}

#[test]
fn a_form_as_wide_as_its_sheet_keeps_its_places_at_the_edge() {
    for degrees in [0, 90, 180, 270] {
        let (page, last) = if degrees % 180 == 0 { (blank(66, 85, 10), 85) } else { (blank(51, 110, 10), 110) };
        let rotation = PageRotation::Fixed(Rotation::from_degrees(degrees).unwrap());
        let page = with(turned(page, rotation), &[(3, 1, "AB"), (3, 3, "CD"), (3, last, "Z")]);
        let (sides, warnings) = fitted("letter", &[page]);
        assert_near(sides[0].word("ABCD"), [0.0, 36.0], 0.01);
        assert_near(sides[0].word("Z"), [f64::from(last - 1) * 7.2, 36.0], 0.01);
        assert!(warnings[0].contains("within 1/6 inch of the paper's edge"));
    }
}

#[test]
fn several_pages_share_a_side_in_reading_order() {
    let pages = ["A", "B", "C", "D", "E"].map(|name| {
        let mut page = listing(&[(1, 1, name)]);
        page.setup.multi_up = 4;
        page
    });
    let (sides, _) = fitted("a4", &pages);
    let [a, b, c, d] = ["A", "B", "C", "D"].map(|name| sides[0].word(name));
    assert!(a[0] + 300.0 < b[0] && a[1] + 250.0 < c[1] && a[1] == b[1] && a[0] == c[0] && d == [b[0], c[1]]);
    assert_eq!((sides.len(), sides[1].word("E")), (2, a));
}

#[test]
fn greenbar_paper_has_bands_and_holes_beside_the_page() {
    let picture = as_png(&options(|options| options.stationery = Stationery::Greenbar), 20, &[listing(&[])]);
    assert_eq!(picture.dimensions(), (284, 220));
    let at = |x, y| picture.get_pixel(x, y).0;
    assert_eq!([at(100, 5), at(100, 15), at(100, 25)], [[0xDD, 0xF0, 0xDD], [255; 3], [0xDD, 0xF0, 0xDD]]);
    assert_eq!([at(5, 5), at(5, 10), at(279, 15)], [[0xC8; 3], [255; 3], [0xC8; 3]]);
}
