//! Where FRONTOVL and BACKOVL go.
//!
//! Such an overlay stands for preprinted paper, so it belongs to the sheet: it stays put when the page is moved in from
//! the edge, turned or reduced. Only a form that was drawn for the logical page goes where the page goes.

use greenbar_message::{Code, Message, OptionName};
use greenbar_page::{Figure, Graphic, Length, Picture, Point, Rotation, Size};

use super::arrangement::{fits, ratio, turned};
use super::{PlacedPage, PlacedPicture};
use crate::picture::PicturePlacement;
use crate::warnings::DocumentWarnings;

/// An overlay that is at most this many times as long or wide as the paper was meant for it, as A4 may be for Letter.
const NEARLY_FITTING: f64 = 1.1;

/// The paper of a page that has a side to itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OwnSheet {
    /// Its size as the reader holds it.
    pub size: Size,
    /// How the text is turned on the upright sheet.
    pub turn: Rotation,
    pub is_page_reduced: bool,
}

/// The overlay that a graphic is, if it is one. No write makes it.
fn overlay(graphic: &Graphic) -> Option<&Picture> {
    match &graphic.figure {
        Figure::Picture(picture) if graphic.write == 0 => Some(picture),
        _ => None,
    }
}

/// Where on its side a graphic of the size `own` lies, if it is an overlay that does not simply go with its page.
pub(super) fn on_side(placed: &PlacedPage, graphic: &Graphic, own: Size) -> Option<PicturePlacement> {
    let picture = overlay(graphic)?;
    let page = placed.page.setup.size;
    let Some(sheet) = placed.sheet else {
        // Without paper of its own, the page stands for the sheet.
        let turn = best_turn(own, page, picture.turn, Rotation::None);
        return Some(from_corner(picture, own, page, turn)?.mapped(|rect| placed.transform.rect(rect)));
    };
    let turn = best_turn(own, sheet.size, picture.turn, sheet.turn.inverse());
    let is_drawn_for_page =
        is_same_size(turned(own, picture.turn), page) && !is_same_size(turned(own, turn), sheet.size);
    let is_too_large = sheet.is_page_reduced && overreach(turned(own, turn), sheet.size) > NEARLY_FITTING;
    if is_drawn_for_page || is_too_large {
        return None;
    }
    from_corner(picture, own, sheet.size, turn)
}

/// Warns of an overlay that reaches past its paper, by its size or by its offsets.
pub(super) fn warn_if_cut(
    placed: &PlacedPage,
    graphic: &Graphic,
    picture: &PlacedPicture,
    warnings: &mut DocumentWarnings,
) {
    let Some(overlay) = overlay(graphic) else { return };
    let setup = placed.page.setup;
    let paper = match placed.sheet {
        Some(sheet) => sheet.size,
        // Without paper of its own, the page stands for the sheet.
        None if setup.multi_up == 1 => setup.size,
        None => return,
    };
    let PicturePlacement { whole, turn, .. } = picture.on_side;
    let offsets = turned(Size { width: overlay.at.x, height: overlay.at.y }, turn);
    if !fits(Size { width: whole.width + offsets.width, height: whole.height + offsets.height }, paper) {
        let name = picture.file.resource.name();
        warnings.once_with(&format!("{name} cut off"), || {
            let words = format!(
                "the overlay {name} reaches past the paper and is cut off; check its offsets, or give its size with "
            );
            Message::new(Code::LeftOut, words).then_option(OptionName::PAPER)
        });
    }
}

/// The turn that the page asks of its overlay, unless the overlay suits the sheet only when it lies the other way.
/// Then it is upright for the reader, or else it has the turn `with_paper`.
fn best_turn(own: Size, sheet: Size, asked: Rotation, with_paper: Rotation) -> Rotation {
    let other = if asked.is_sideways() { Rotation::None } else { with_paper };
    let other_overreach = overreach(turned(own, other), sheet);
    let is_other_better = other_overreach <= NEARLY_FITTING && other_overreach < overreach(turned(own, asked), sheet);
    if !fits(turned(own, asked), sheet) && is_other_better { other } else { asked }
}

/// Places an overlay that is turned with its sheet. Its offsets count from the corner that is then its top left.
fn from_corner(picture: &Picture, own: Size, sheet: Size, turn: Rotation) -> Option<PicturePlacement> {
    let corner = match turn {
        Rotation::None => Point::default(),
        Rotation::Quarter => Point { x: sheet.width, y: Length::ZERO },
        Rotation::Half => Point { x: sheet.width, y: sheet.height },
        Rotation::ThreeQuarters => Point { x: Length::ZERO, y: sheet.height },
    };
    let at = corner + turn.turn(picture.at);
    PicturePlacement::new(&Picture { at, turn: Rotation::None, rotation: turn, ..*picture }, own)
}

/// How many times as wide or long as the sheet a picture is, whichever is more.
fn overreach(picture: Size, sheet: Size) -> f64 {
    ratio(picture.width, sheet.width).max(ratio(picture.height, sheet.height))
}

fn is_same_size(one: Size, other: Size) -> bool {
    fits(one, other) && fits(other, one)
}
