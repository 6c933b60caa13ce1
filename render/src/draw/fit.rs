//! The one step that puts logical pages on paper: rotation, reduction, margins and several pages on a side.
//!
//! Where a page's corner goes depends on its setup alone, never on what is printed on it. So all pages of a file
//! have one offset, and a page looks the same alone as in its whole document.

use greenbar_fonts::Typesetter;
use greenbar_page::{Length, Page, PageRotation, Point, Rect, Rotation, Setup, Sheet, Size};

use super::{ink, stationery};
use crate::warnings::Warnings;
use crate::{Paper, Stationery};

/// The strip around a cut sheet that a laser printer cannot mark.
const UNPRINTABLE: Length = Length(1200);

/// By how much a page may exceed its paper and still fit, since metric sizes are often given roughly in inches.
const SLACK: Length = Length(360);

/// Computer output reduction: its margin at the top and left, and its factor down the page.
const REDUCED_MARGIN: Length = Length(3600);
const REDUCED_HEIGHT: f64 = 0.7;

/// One side of a sheet, held so that its text is upright.
pub(crate) struct Side {
    pub size: Size,
    /// How the text is turned on the upright sheet.
    pub turn: Rotation,
    /// At least one.
    pub pages: Vec<Placed>,
}

impl Side {
    /// The paper handling, which the first page decides.
    pub fn sheet(&self) -> Sheet {
        self.pages[0].page.setup.sheet
    }

    /// The number by which messages name the side.
    pub fn first_page(&self) -> u64 {
        self.pages[0].page.number
    }
}

/// A logical page and its place on a side.
pub(crate) struct Placed {
    pub page: Page,
    pub transform: Transform,
    pub stationery: Stationery,
}

/// From a page's coordinates to its side's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    /// Across and down.
    pub scale: [f64; 2],
    /// Where the page's top left corner goes.
    pub offset: Point,
}

impl Transform {
    pub const IDENTITY: Transform = Transform { scale: [1.0; 2], offset: Point { x: Length::ZERO, y: Length::ZERO } };

    #[inline]
    pub fn point(&self, Point { x, y }: Point) -> Point {
        let scaled = |length: Length, factor: f64| Length((f64::from(length.0) * factor + 0.5) as i32);
        Point { x: scaled(x, self.scale[0]), y: scaled(y, self.scale[1]) } + self.offset
    }

    pub fn rect(&self, rect: Rect) -> Rect {
        Rect::between(self.point(Point { x: rect.x, y: rect.y }), self.point(rect.far_corner()))
    }
}

/// How all pages of one setup go on a side.
#[derive(Debug)]
struct Layout {
    size: Size,
    turn: Rotation,
    /// The place of each page on the side.
    slots: Vec<Transform>,
    overrun: Overrun,
}

/// What happens to a page whose marks reach too far.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Overrun {
    /// They cannot: the whole page is on the sheet.
    Impossible,
    /// The page was moved in from the edge, and is drawn together just enough to end at this corner.
    Squeezed(Point),
    /// The page keeps its size, and the user is told.
    Reported,
}

/// Gathers pages into sides.
pub(super) struct Fitter {
    paper: Option<Paper>,
    stationery: Stationery,
    is_printer: bool,
    typesetter: Typesetter,
    /// The layout of the last page's setup.
    current: Option<(Setup, Layout)>,
    waiting: Vec<Placed>,
}

impl Fitter {
    pub fn new(paper: Option<Paper>, stationery: Stationery, is_printer: bool) -> Fitter {
        Fitter { paper, stationery, is_printer, typesetter: Typesetter::default(), current: None, waiting: Vec::new() }
    }

    /// Gives the side that is partly filled, if `page` cannot share it.
    pub fn end_side_before(&mut self, page: &Page) -> Option<Side> {
        let (setup, _) = self.current.as_ref()?;
        let continued = Setup { sheet: Sheet { new_sheet: false, ..setup.sheet }, ..*setup };
        if page.setup == continued { None } else { self.end_side() }
    }

    /// Gives the side that is partly filled.
    pub fn end_side(&mut self) -> Option<Side> {
        let (_, layout) = self.current.as_ref().filter(|_| !self.waiting.is_empty())?;
        Some(Side { size: layout.size, turn: layout.turn, pages: std::mem::take(&mut self.waiting) })
    }

    /// Places the next page, and gives its side if that is now full.
    pub fn add(&mut self, page: Page, warnings: &mut Warnings) -> Option<Side> {
        self.current.take_if(|(setup, _)| *setup != page.setup);
        let (_, layout) =
            self.current.get_or_insert_with(|| (page.setup, Layout::new(&page.setup, self.paper, self.stationery)));
        let mut transform = layout.slots[self.waiting.len()];
        if layout.overrun != Overrun::Impossible
            && let Some(marks) = ink::bounds(&page, &mut self.typesetter)
        {
            if let Overrun::Squeezed(limit) = layout.overrun {
                squeeze(&mut transform, marks, page.setup.size, limit);
            }
            let has_border = self.is_printer && self.paper.is_some_and(|paper| paper.standard().is_some());
            report(transform.rect(marks), layout.size, has_border, page.number, warnings);
        }
        self.waiting.push(Placed { page, transform, stationery: self.stationery });
        if self.waiting.len() == layout.slots.len() { self.end_side() } else { None }
    }
}

/// Shrinks a page along each axis on which its marks would pass `limit`. Marks beyond the page do not count.
fn squeeze(transform: &mut Transform, marks: Rect, page: Size, limit: Point) {
    let (far, offset) = (marks.far_corner(), transform.offset);
    let axes =
        [(far.x.min(page.width + SLACK), limit.x - offset.x), (far.y.min(page.height + SLACK), limit.y - offset.y)];
    for (scale, (reach, room)) in transform.scale.iter_mut().zip(axes) {
        if reach.scaled(*scale) > room + Length::POINT / 2 {
            *scale = ratio(room, reach);
        }
    }
}

fn report(marks: Rect, sheet: Size, has_border: bool, page: u64, warnings: &mut Warnings) {
    let far = marks.far_corner();
    let clearance = marks.x.min(marks.y).min(sheet.width - far.x).min(sheet.height - far.y);
    if clearance < -Length::POINT * 3 {
        warnings.once("cut off", || {
            format!("page {page} runs off the paper and is cut off; use larger paper, or PAGRTT(*COR) to reduce it")
        });
    } else if has_border && clearance < UNPRINTABLE - Length::POINT {
        warnings.once("unprintable", || {
            format!(
                "page {page} prints within 1/6 inch of the paper's edge, which most laser printers cannot mark; \
                 set a margin with FRONTMGN, or use PAGRTT(*COR) to reduce it"
            )
        });
    }
}

fn ratio(room: Length, wanted: Length) -> f64 {
    f64::from(room.0.max(1)) / f64::from(wanted.0.max(1))
}

/// A sheet as the reader holds it.
#[derive(Clone, Copy)]
struct Held {
    size: Size,
    turn: Rotation,
    /// The margins that keep marks where a printer can make them. Only cut sheets have any.
    border: Point,
}

impl Held {
    fn new(paper: Paper, turn: Rotation) -> Held {
        let size = turned(paper.size(), turn);
        let border = paper.standard().map(|_| Point { x: paper.side_border(size.width > size.height), y: UNPRINTABLE });
        Held { size, turn, border: border.unwrap_or_default() }
    }

    fn lying(paper: Paper, is_landscape: bool) -> Held {
        let is_wide = paper.size().width > paper.size().height;
        Held::new(paper, if is_wide == is_landscape { Rotation::None } else { Rotation::ThreeQuarters })
    }

    /// A sheet that is exactly as large as what is on it.
    fn bare(size: Size) -> Held {
        Held { size, turn: Rotation::None, border: Point::default() }
    }

    fn holds(&self, page: Size) -> bool {
        page.width <= self.size.width + SLACK && page.height <= self.size.height + SLACK
    }

    /// The corner beyond which nothing should be marked.
    fn limit(&self) -> Point {
        Point { x: self.size.width - self.border.x, y: self.size.height - self.border.y }
    }

    fn layout(self, slots: Vec<Transform>, overrun: Overrun) -> Layout {
        Layout { size: self.size, turn: self.turn, slots, overrun }
    }
}

fn turned(size: Size, turn: Rotation) -> Size {
    if turn.is_sideways() { Size { width: size.height, height: size.width } } else { size }
}

impl Layout {
    fn new(setup: &Setup, paper: Option<Paper>, stationery: Stationery) -> Layout {
        // PDF allows no smaller page.
        let smallest = Length::POINT * 3;
        let page = Size { width: setup.size.width.max(smallest), height: setup.size.height.max(smallest) };
        let strip = if stationery == Stationery::Greenbar { stationery::STRIP } else { Length::ZERO };
        let with_strips = Size { width: page.width + strip * 2, ..page };
        let mut layout = match paper {
            _ if setup.multi_up > 1 => Layout::several(setup, with_strips, paper),
            None => Held::bare(with_strips).layout(vec![Transform::IDENTITY], Overrun::Impossible),
            Some(paper) => Layout::single(setup, page, with_strips.width, paper),
        };
        for slot in &mut layout.slots {
            slot.offset.x += strip.scaled(slot.scale[0]);
        }
        layout
    }

    /// One page on a side. `full_width` includes the stationery's strips.
    fn single(setup: &Setup, page: Size, full_width: Length, paper: Paper) -> Layout {
        let natural = Held::lying(paper, page.width > page.height);
        let (sheet, (mut slot, overrun)) = match setup.rotation {
            PageRotation::Fixed(turn) => (Held::new(paper, turn), at_full_size(page, Held::new(paper, turn))),
            PageRotation::Auto if natural.holds(page) => (natural, at_full_size(page, natural)),
            _ => (Held::lying(paper, true), reduced(setup, page, Held::lying(paper, true))),
        };
        if full_width > page.width {
            let shrink = ratio(sheet.limit().x - slot.offset.x, full_width.scaled(slot.scale[0])).min(1.0);
            slot.scale = slot.scale.map(|scale| scale * shrink);
        }
        sheet.layout(vec![slot], overrun)
    }

    /// MULTIUP: of all ways to hold the sheet and divide it, the one that leaves the pages largest.
    fn several(setup: &Setup, page: Size, paper: Option<Paper>) -> Layout {
        let grids: &[(i32, i32)] = match setup.multi_up {
            2 => &[(2, 1), (1, 2)],
            3 => &[(3, 1), (1, 3)],
            _ => &[(2, 2)],
        };
        let sheets = |(columns, rows): (i32, i32)| match (paper, setup.rotation) {
            (Some(paper), PageRotation::Fixed(turn)) if !setup.reduce => vec![Held::new(paper, turn)],
            (Some(paper), _) => vec![Held::lying(paper, false), Held::lying(paper, true)],
            (None, _) if setup.reduce => vec![Held::bare(page), Held::bare(turned(page, Rotation::Quarter))],
            (None, _) => vec![Held::bare(Size { width: page.width * columns, height: page.height * rows })],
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
        sheet.layout(slots.collect(), overrun)
    }
}

fn at_full_size(page: Size, sheet: Held) -> (Transform, Overrun) {
    let spare = sheet.size.width - page.width;
    let moved = |offset| Transform { offset, ..Transform::IDENTITY };
    if spare <= SLACK * 2 {
        // A page as wide as its sheet is a form that was designed for it, with margins of its own.
        (Transform::IDENTITY, Overrun::Reported)
    } else if sheet.border == Point::default() {
        (moved(Point { x: spare / 2, y: Length::ZERO }), Overrun::Reported)
    } else if sheet.holds(page) {
        (moved(sheet.border), Overrun::Squeezed(sheet.limit()))
    } else {
        (moved(sheet.border), Overrun::Reported)
    }
}

/// Computer output reduction, and further reduction for a page that is still too large.
fn reduced(setup: &Setup, page: Size, sheet: Held) -> (Transform, Overrun) {
    let margin = REDUCED_MARGIN.min(sheet.size.height / 8);
    // 10 characters an inch become 13.3 and 15 become 20, but 12 become 15.
    let across: f64 = if setup.grid.column_width == Length::INCH / 12 { 0.8 } else { 0.75 };
    let across = across.min(ratio(sheet.limit().x - margin, page.width));
    let down = REDUCED_HEIGHT.min(ratio(sheet.limit().y - margin, page.height + Length::POINT * 3));
    // Letters stay readable while neither factor is much more than the other.
    let scale = [across.min(down * 1.15), down.min(across * 1.15)];
    (Transform { scale, offset: Point { x: margin, y: margin } }, Overrun::Impossible)
}
