//! The one step that puts logical pages on paper, for every drawn format.

use greenbar_fonts::Typesetter;
use greenbar_message::Code;
use greenbar_page::{Length, Page, Point, Rect, Rotation, Setup, Sheet, Size};

use super::arrangement::{Arrangement, Overrun, SLACK, UNPRINTABLE, ratio};
use super::ink;
use super::overlay::OwnSheet;
use crate::warnings::DocumentWarnings;
use crate::{Paper, Stationery};

/// One side of a sheet, held so that its text is upright.
pub(crate) struct Side {
    pub size: Size,
    /// How the text is turned on the upright sheet.
    pub turn: Rotation,
    /// The pages on the side. There is at least one.
    pub pages: Vec<PlacedPage>,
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
pub(crate) struct PlacedPage {
    pub page: Page,
    pub transform: Transform,
    pub stationery: Stationery,
    /// `None` if no paper was chosen, or if pages share the side.
    pub sheet: Option<OwnSheet>,
}

/// From a page's coordinates to its side's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    /// The factors across and down.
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

    /// The rectangle of the page that lands on a rectangle of the side.
    pub fn inverse_rect(&self, rect: Rect) -> Rect {
        let [across, down] = self.scale.map(f64::recip);
        let x = (rect.x - self.offset.x).scaled(across);
        let y = (rect.y - self.offset.y).scaled(down);
        Rect { x, y, width: rect.width.scaled(across), height: rect.height.scaled(down) }
    }
}

/// Gathers pages into sides.
pub(super) struct Fitter {
    paper: Option<Paper>,
    stationery: Stationery,
    is_printer: bool,
    typesetter: Typesetter,
    /// The last page's setup, and how pages of that setup go on a side.
    current: Option<(Setup, Arrangement)>,
    /// The pages of the side that is being filled.
    waiting: Vec<PlacedPage>,
}

impl Fitter {
    pub fn new(paper: Option<Paper>, stationery: Stationery, is_printer: bool) -> Fitter {
        Fitter { paper, stationery, is_printer, typesetter: Typesetter::default(), current: None, waiting: Vec::new() }
    }

    /// Gives the side that is partly filled, if `page` cannot share it.
    pub fn end_side_before(&mut self, page: &Page) -> Option<Side> {
        let (setup, _) = self.current.as_ref()?;
        // Only the first page of a side may ask for a new sheet. In all else the pages of a side must agree.
        let continued = Setup { sheet: Sheet { new_sheet: false, ..setup.sheet }, ..*setup };
        if page.setup == continued { None } else { self.end_side() }
    }

    /// Gives the side that is partly filled.
    pub fn end_side(&mut self) -> Option<Side> {
        let (_, arrangement) = self.current.as_ref().filter(|_| !self.waiting.is_empty())?;
        Some(Side { size: arrangement.size, turn: arrangement.turn, pages: std::mem::take(&mut self.waiting) })
    }

    /// Places the next page, and gives its side if that is now full.
    pub fn add(&mut self, page: Page, warnings: &mut DocumentWarnings) -> Option<Side> {
        self.current.take_if(|(setup, _)| *setup != page.setup);
        let (_, arrangement) = self
            .current
            .get_or_insert_with(|| (page.setup, Arrangement::new(&page.setup, self.paper, self.stationery)));
        let mut transform = arrangement.slots[self.waiting.len()];
        let sheet = (self.paper.is_some() && arrangement.slots.len() == 1).then(|| OwnSheet {
            size: arrangement.size,
            turn: arrangement.turn,
            is_page_reduced: transform.scale != [1.0; 2],
        });
        // Measuring the marks takes time, so it is done only when they could reach past the paper.
        if arrangement.overrun != Overrun::Impossible
            && let Some(marks) = ink::bounds(&page, &mut self.typesetter)
        {
            if let Overrun::Squeezed(limit) = arrangement.overrun {
                squeeze(&mut transform, marks, page.setup.size, limit);
            }
            let has_border = self.is_printer && self.paper.is_some_and(|paper| paper.standard().is_some());
            warn_of_lost_marks(transform.rect(marks), arrangement.size, has_border, page.number, warnings);
        }
        self.waiting.push(PlacedPage { page, transform, stationery: self.stationery, sheet });
        if self.waiting.len() == arrangement.slots.len() { self.end_side() } else { None }
    }
}

/// Shrinks a page along each axis on which its marks would pass `limit`. Marks beyond the page do not count.
fn squeeze(transform: &mut Transform, marks: Rect, page: Size, limit: Point) {
    let far = marks.far_corner();
    let offset = transform.offset;
    let axes =
        [(far.x.min(page.width + SLACK), limit.x - offset.x), (far.y.min(page.height + SLACK), limit.y - offset.y)];
    for (scale, (reach, room)) in transform.scale.iter_mut().zip(axes) {
        if reach.scaled(*scale) > room + Length::POINT / 2 {
            *scale = ratio(room, reach);
        }
    }
}

/// Warns of marks that are off the sheet, or in the border that a printer cannot mark.
fn warn_of_lost_marks(marks: Rect, sheet: Size, has_border: bool, page: u64, warnings: &mut DocumentWarnings) {
    let far = marks.far_corner();
    let clearance = marks.x.min(marks.y).min(sheet.width - far.x).min(sheet.height - far.y);
    // Each test allows a little slack, since the bounds of text are only an estimate.
    if clearance < -Length::POINT * 3 {
        warnings.once("cut off", Code::LeftOut, || {
            format!("page {page} runs off the paper and is cut off; use larger paper, or PAGRTT(*COR) to reduce it")
        });
    } else if has_border && clearance < UNPRINTABLE - Length::POINT {
        warnings.once("unprintable", Code::LeftOut, || {
            format!(
                "page {page} prints within 1/6 inch of the paper's edge, which most laser printers cannot mark; \
                 set a margin with FRONTMGN, or use PAGRTT(*COR) to reduce it"
            )
        });
    }
}
