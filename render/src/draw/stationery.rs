//! Green-bar paper.

use greenbar_page::{Color, Length, Point, Rect, Setup};

use super::Surface;

/// The width of the strip of tractor holes at each side, which is also the distance between holes and a band's height.
pub(super) const STRIP: Length = Length(3600);

const BAND: Color = Color::rgb(0xDD, 0xF0, 0xDD);
const HOLE: Color = Color::rgb(0xC8, 0xC8, 0xC8);

/// Holes are 5/32 inch across.
const HOLE_RADIUS: Length = Length(562);
const PERFORATION_WIDTH: Length = Length(30);

/// Paints the paper behind a page. The strips lie outside the page.
pub(super) fn paint(setup: &Setup, surface: &mut impl Surface) {
    let page = setup.size;
    let rows = || (0..).map(|row| STRIP * row).take_while(|&top| top < page.height);
    // A baseline is the foot of its line, so the bands lie a little lower, to hold the descenders.
    let tops = rows().step_by(2).map(|top| top + setup.grid.line_height / 4).filter(|&top| top < page.height);
    let band = |y| Rect { x: Length::ZERO, y, width: page.width, height: STRIP.min(page.height - y) };
    surface.fill(&tops.map(band).collect::<Vec<_>>(), BAND);

    let perforation = |x| Rect { x, y: Length::ZERO, width: PERFORATION_WIDTH, height: page.height };
    surface.fill(&[-PERFORATION_WIDTH, page.width].map(perforation), HOLE);

    let pair = |top| [-STRIP / 2, page.width + STRIP / 2].map(|x| Point { x, y: top + STRIP / 2 });
    let holes: Vec<Point> = rows().flat_map(pair).filter(|hole| hole.y + HOLE_RADIUS < page.height).collect();
    surface.discs(&holes, HOLE_RADIUS, HOLE);
}
