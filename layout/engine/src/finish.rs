//! What a file's attributes add to each complete page: print text, margins and the front or back overlay.

use std::sync::Arc;

use greenbar_ccsid::is_double_byte;
use greenbar_dds::{DeviceType, Library, Offset, Overlay};
use greenbar_input::{Error, Warnings};
use greenbar_message::Code;
use greenbar_page::{
    Duplex, Figure, Fit, Graphic, Length, Page, PageRotation, Picture, Point, Resource, Rotation, Run, Style,
};

use crate::layout::FileLayout;
use crate::resources::ResourceCache;
use crate::segments::segments;

/// The columns of the field in which print text is centred.
const PRINT_TEXT_COLUMNS: i32 = 30;

/// The margin and the overlay of the front or the back of a sheet.
#[derive(Default)]
struct SheetSide {
    margin: Point,
    overlay: Option<(Arc<Resource>, Point)>,
}

/// Where on its sheet the next page goes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SheetPosition {
    /// The pages that are on the sheet already.
    pub filled: u8,
    pub duplex: Duplex,
}

/// Completes the pages of one file, in order.
pub struct PageFinisher {
    pub(crate) sheet_position: SheetPosition,
    print_text: Option<String>,
    /// The lines from the overflow line to the foot of the page.
    foot_lines: i32,
    front: SheetSide,
    back: SheetSide,
}

impl PageFinisher {
    /// A finisher for pages that come from no printer file. The library has the overlays that the attributes name.
    ///
    /// # Errors
    /// An overlay is needed and cannot be had.
    pub fn without_file(layout: &FileLayout, library: &dyn Library, warnings: &mut Warnings) -> Result<Self, Error> {
        let mut resources = ResourceCache::new(library, layout.attributes.absolute_fidelity());
        PageFinisher::new(layout, false, &mut resources, warnings)
    }

    /// `ruled` says that the file draws on the character grid, which margins cannot move.
    pub(crate) fn new(
        layout: &FileLayout,
        ruled: bool,
        resources: &mut ResourceCache<'_>,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let attributes = &layout.attributes;
        let has_margins = !ruled && matches!(layout.device, None | Some(DeviceType::Afpds | DeviceType::AfpdsLine));
        let mut side = |name: &str, margin: Option<Offset>, overlay: Option<Overlay>| -> Result<SheetSide, Error> {
            let margin = margin.map(point).unwrap_or_default();
            if !has_margins && margin != Point::default() {
                warnings.warn(
                    Code::NoEffect,
                    "FRONTMGN and BACKMGN are ignored: margins need DEVTYPE(*AFPDS), and no DFNLIN",
                );
            }
            let overlay = match overlay {
                Some(Overlay { name: form, offset }) => {
                    resources.picture(name, &form, warnings)?.map(|form| (form, point(offset)))
                }
                None => None,
            };
            Ok(SheetSide { margin: if has_margins { margin } else { Point::default() }, overlay })
        };
        let front = side("FRONTOVL", attributes.front_margin(), attributes.front_overlay())?;
        // An overlay that is on both sides is looked for only once, so that a missing one is reported once.
        let own_back = attributes.back_overlay().filter(|back| Some(back) != attributes.front_overlay().as_ref());
        let mut back = side("BACKOVL", attributes.back_margin(), own_back)?;
        if attributes.back_overlay() == attributes.front_overlay() {
            back.overlay.clone_from(&front.overlay);
        }
        let foot_lines = (layout.setup.size.height - layout.overflow).0 / layout.grid().line_height.0;
        Ok(PageFinisher {
            sheet_position: SheetPosition::default(),
            print_text: attributes.print_text(),
            foot_lines,
            front,
            back,
        })
    }

    /// Completes the next page.
    pub fn finish(&mut self, page: &mut Page, warnings: &mut Warnings) {
        if let Some(text) = &self.print_text {
            add_print_text(page, text, self.foot_lines);
        }
        let side = if self.sheet_position.take(page) { &self.back } else { &self.front };
        if side.margin != Point::default() {
            shift(page, side.margin);
            if page.runs.iter().any(|run| run.text.len > 0 && run.at.y > page.setup.size.height) {
                warnings
                    .warn(Code::LeftOut, "the margin pushes lines off the foot of the page: give a longer PAGESIZE");
            }
        }
        keep_descenders(page);
        if let Some((form, at)) = &side.overlay {
            let resource = page.add_resource(form);
            let turn = turn_against_page(page);
            let picture = Picture { resource, at: *at, size: None, fit: Fit::TopLeft, turn, rotation: Rotation::None };
            // The overlay goes first, so that all else is drawn over it.
            page.graphics.insert(0, Graphic { write: 0, figure: Figure::Picture(picture) });
        }
    }
}

impl SheetPosition {
    /// Counts a page onto the current sheet or a new one, and tells whether it is on the back.
    fn take(&mut self, page: &Page) -> bool {
        let sheet = page.setup.sheet;
        let per_side = page.setup.multi_up.max(1);
        if sheet.new_sheet || sheet.duplex != self.duplex || sheet.duplex == Duplex::No || self.filled >= 2 * per_side {
            self.filled = 0;
        }
        self.duplex = sheet.duplex;
        self.filled += 1;
        self.filled > per_side
    }
}

fn point(offset: Offset) -> Point {
    Point { x: Length(offset.across), y: Length(offset.down) }
}

/// Print text goes two lines below the overflow line, or below the report's last line if that is lower.
fn add_print_text(page: &mut Page, text: &str, foot_lines: i32) {
    let grid = page.setup.grid;
    let lines = (page.setup.size.height.0 / grid.line_height.0).max(1);
    let printed = || page.runs.iter().filter(|run| run.text.len > 0);
    let lowest = printed().map(|run| run.at.y.nearest_steps(grid.line_height)).max().unwrap_or(0);
    let below_overflow = lines - foot_lines + 2;
    let line = if lowest < below_overflow { below_overflow } else { lowest + 2 }.clamp(1, lines) as u16;
    // Records with a higher LPI than the file's fill more lines of text output than of the page, so the print text
    // may need a later line there.
    let last_text_line = printed().map(|run| run.line).max().unwrap_or(0);
    let text_line = if last_text_line > line { last_text_line + 2 } else { line };
    let columns = page.setup.size.width.0 / grid.column_width.0;
    let mut column = ((columns - PRINT_TEXT_COLUMNS).max(0) / 2 + 1) as u16;
    let single = Style::fixed(grid.column_width);
    let text: String = text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect();
    for (piece, double) in segments(&text, is_double_byte) {
        let style = page.add_style(if double { single.double_byte(grid.column_width * 2) } else { single });
        let text = page.add_text(piece);
        page.runs.push(Run { at: grid.baseline(line, column), line: text_line, column, text, style, origin: None });
        column += greenbar_ccsid::columns(piece) as u16;
    }
}

fn shift(page: &mut Page, by: Point) {
    for run in &mut page.runs {
        run.at = run.at + by;
    }
    for graphic in &mut page.graphics {
        match &mut graphic.figure {
            Figure::Fill { rects, .. } => {
                for rect in rects {
                    rect.x += by.x;
                    rect.y += by.y;
                }
            }
            Figure::Picture(picture) => picture.at = picture.at + by,
            Figure::Rule(_) => {}
        }
    }
}

/// The last line's baseline is the very edge of the page, which would cut off its descenders: it is raised a little.
fn keep_descenders(page: &mut Page) {
    let foot = page.setup.size.height;
    let lowest = foot - page.setup.grid.line_height.min(Length::INCH / 6) * 5 / 24;
    for run in page.runs.iter_mut().filter(|run| run.at.y > lowest && run.at.y <= foot) {
        run.at.y = lowest;
    }
}

/// The turn that undoes a page's rotation. Pictures need it, because on IBM i they do not turn with the page.
pub(crate) fn turn_against_page(page: &Page) -> Rotation {
    match page.setup.rotation {
        PageRotation::Fixed(turn) => turn.inverse(),
        PageRotation::Auto | PageRotation::Reduced => Rotation::None,
    }
}
