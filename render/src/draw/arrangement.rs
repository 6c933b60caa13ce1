//! Where the pages of one setup go on a side: rotation, reduction, margins and several pages on a side.
//!
//! Where a page's corner goes depends on its setup alone, never on what is printed on it. So all pages of a file
//! have one offset, and a page looks the same alone as in its whole document.

use greenbar_page::{Length, PageRotation, Point, Rotation, Setup, Size};

use super::{Transform, stationery};
use crate::{Paper, Stationery};

/// The strip around a cut sheet that a laser printer cannot mark.
pub(super) const UNPRINTABLE: Length = Length(1200);

/// By how much a page may exceed its paper and still fit, since metric sizes are often given roughly in inches.
pub(super) const SLACK: Length = Length(360);

/// Computer output reduction: its margin at the top and left, and its factor down the page.
const REDUCED_MARGIN: Length = Length(3600);
const REDUCED_HEIGHT: f64 = 0.7;

/// How all pages of one setup go on a side.
#[derive(Debug)]
pub(super) struct Arrangement {
    pub size: Size,
    pub turn: Rotation,
    /// The place of each page on the side.
    pub slots: Vec<Transform>,
    pub overrun: Overrun,
}

/// What happens to a page whose marks reach too far.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Overrun {
    /// No mark can reach too far, since the whole page is on the sheet.
    Impossible,
    /// The page was moved in from the edge, and is shrunk just enough to end at this corner.
    Squeezed(Point),
    /// The page keeps its size, and the user is told.
    Reported,
}

/// The factor that makes `wanted` fill `room`.
pub(super) fn ratio(room: Length, wanted: Length) -> f64 {
    f64::from(room.0.max(1)) / f64::from(wanted.0.max(1))
}

/// A sheet as the reader holds it.
#[derive(Clone, Copy)]
struct HeldSheet {
    size: Size,
    turn: Rotation,
    /// The margins that keep marks where a printer can make them. Only cut sheets have any.
    border: Point,
}

impl HeldSheet {
    fn new(paper: Paper, turn: Rotation) -> HeldSheet {
        let size = turned(paper.size(), turn);
        let border = paper.standard().map(|_| Point { x: paper.side_border(size.width > size.height), y: UNPRINTABLE });
        HeldSheet { size, turn, border: border.unwrap_or_default() }
    }

    /// The sheet, turned if need be so that it is landscape or portrait.
    fn lying(paper: Paper, is_landscape: bool) -> HeldSheet {
        let is_wide = paper.size().width > paper.size().height;
        HeldSheet::new(paper, if is_wide == is_landscape { Rotation::None } else { Rotation::ThreeQuarters })
    }

    /// A sheet that is exactly as large as what is on it.
    fn bare(size: Size) -> HeldSheet {
        HeldSheet { size, turn: Rotation::None, border: Point::default() }
    }

    fn holds(&self, page: Size) -> bool {
        fits(page, self.size)
    }

    /// The corner beyond which nothing should be marked.
    fn limit(&self) -> Point {
        Point { x: self.size.width - self.border.x, y: self.size.height - self.border.y }
    }

    fn arrangement(self, slots: Vec<Transform>, overrun: Overrun) -> Arrangement {
        Arrangement { size: self.size, turn: self.turn, slots, overrun }
    }
}

/// Whether a page or a picture is no larger than a sheet, give or take the slack.
pub(super) fn fits(size: Size, sheet: Size) -> bool {
    size.width <= sheet.width + SLACK && size.height <= sheet.height + SLACK
}

pub(super) fn turned(size: Size, turn: Rotation) -> Size {
    if turn.is_sideways() { Size { width: size.height, height: size.width } } else { size }
}

impl Arrangement {
    pub fn new(setup: &Setup, paper: Option<Paper>, stationery: Stationery) -> Arrangement {
        // PDF allows no smaller page.
        let smallest = Length::POINT * 3;
        let page = Size { width: setup.size.width.max(smallest), height: setup.size.height.max(smallest) };
        let strip = if stationery == Stationery::Greenbar { stationery::STRIP } else { Length::ZERO };
        let with_strips = Size { width: page.width + strip * 2, ..page };
        let mut arrangement = match paper {
            _ if setup.multi_up > 1 => Arrangement::several(setup, with_strips, paper),
            None => HeldSheet::bare(with_strips).arrangement(vec![Transform::IDENTITY], Overrun::Impossible),
            Some(paper) => Arrangement::single(setup, page, with_strips.width, paper),
        };
        // The places so far are those of the left strip. The page itself begins after it.
        for slot in &mut arrangement.slots {
            slot.offset.x += strip.scaled(slot.scale[0]);
        }
        arrangement
    }

    /// One page on a side. `full_width` includes the stationery's strips.
    fn single(setup: &Setup, page: Size, full_width: Length, paper: Paper) -> Arrangement {
        let natural = HeldSheet::lying(paper, page.width > page.height);
        let (sheet, (mut slot, overrun)) = match setup.rotation {
            PageRotation::Fixed(turn) => (HeldSheet::new(paper, turn), at_full_size(page, HeldSheet::new(paper, turn))),
            PageRotation::Auto if natural.holds(page) => (natural, at_full_size(page, natural)),
            _ => (HeldSheet::lying(paper, true), reduced(setup, page, HeldSheet::lying(paper, true))),
        };
        // The strips of tractor holes make the page wider, so it shrinks until they are on the sheet too.
        if full_width > page.width {
            let shrink = ratio(sheet.limit().x - slot.offset.x, full_width.scaled(slot.scale[0])).min(1.0);
            slot.scale = slot.scale.map(|scale| scale * shrink);
        }
        sheet.arrangement(vec![slot], overrun)
    }

    /// MULTIUP: of all ways to hold the sheet and divide it, the one that leaves the pages largest.
    fn several(setup: &Setup, page: Size, paper: Option<Paper>) -> Arrangement {
        let grids: &[(i32, i32)] = match setup.multi_up {
            2 => &[(2, 1), (1, 2)],
            3 => &[(3, 1), (1, 3)],
            _ => &[(2, 2)],
        };
        let sheets = |(columns, rows): (i32, i32)| match (paper, setup.rotation) {
            (Some(paper), PageRotation::Fixed(turn)) if !setup.reduce => vec![HeldSheet::new(paper, turn)],
            (Some(paper), _) => vec![HeldSheet::lying(paper, false), HeldSheet::lying(paper, true)],
            (None, _) if setup.reduce => vec![HeldSheet::bare(page), HeldSheet::bare(turned(page, Rotation::Quarter))],
            (None, _) => vec![HeldSheet::bare(Size { width: page.width * columns, height: page.height * rows })],
        };
        let ways = grids.iter().flat_map(|&grid| sheets(grid).into_iter().map(move |sheet| (grid, sheet)));
        let measured = ways.map(|((columns, rows), sheet)| {
            let border = if setup.reduce { sheet.border } else { Point::default() };
            let part = Size {
                width: (sheet.size.width - border.x * 2) / columns,
                height: (sheet.size.height - border.y * 2) / rows,
            };
            let scale = ratio(part.width, page.width).min(ratio(part.height, page.height)).min(1.0);
            (scale, columns, rows, sheet, border, part)
        });
        let (scale, columns, rows, sheet, border, part) =
            measured.reduce(|best, next| if next.0 > best.0 { next } else { best }).expect("there is always a way");
        let (scale, inset, overrun) = if setup.reduce {
            let x = (part.width - page.width.scaled(scale)) / 2;
            (scale, Point { x, y: (part.height - page.height.scaled(scale)) / 2 }, Overrun::Impossible)
        } else {
            (1.0, Point::default(), if paper.is_some() { Overrun::Reported } else { Overrun::Impossible })
        };
        let slots = (0..columns * rows).map(|index| {
            let corner = Point { x: part.width * (index % columns), y: part.height * (index / columns) };
            Transform { scale: [scale; 2], offset: border + corner + inset }
        });
        sheet.arrangement(slots.collect(), overrun)
    }
}

/// Places a page that is not reduced.
fn at_full_size(page: Size, sheet: HeldSheet) -> (Transform, Overrun) {
    let spare = sheet.size.width - page.width;
    let moved = |offset| Transform { offset, ..Transform::IDENTITY };
    if spare <= SLACK * 2 {
        // A page as wide as its sheet is a form that was designed for it, with margins of its own.
        (Transform::IDENTITY, Overrun::Reported)
    } else if sheet.border == Point::default() {
        // Paper of no standard size has no border to keep clear, so the page is centred.
        (moved(Point { x: spare / 2, y: Length::ZERO }), Overrun::Reported)
    } else if sheet.holds(page) {
        (moved(sheet.border), Overrun::Squeezed(sheet.limit()))
    } else {
        (moved(sheet.border), Overrun::Reported)
    }
}

/// Computer output reduction, and further reduction for a page that is still too large.
fn reduced(setup: &Setup, page: Size, sheet: HeldSheet) -> (Transform, Overrun) {
    let margin = REDUCED_MARGIN.min(sheet.size.height / 8);
    // 10 characters an inch become 13.3 and 15 become 20, but 12 become 15.
    let across: f64 = if setup.grid.column_width == Length::INCH / 12 { 0.8 } else { 0.75 };
    let across = across.min(ratio(sheet.limit().x - margin, page.width));
    let down = REDUCED_HEIGHT.min(ratio(sheet.limit().y - margin, page.height + Length::POINT * 3));
    // Letters stay readable while neither factor is much more than the other.
    let scale = [across.min(down * 1.15), down.min(across * 1.15)];
    (Transform { scale, offset: Point { x: margin, y: margin } }, Overrun::Impossible)
}
