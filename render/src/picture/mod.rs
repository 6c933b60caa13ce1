//! Images and PDF forms: their own size, their place on a page, and their pixels.
//!
//! Errors here are the end of a sentence that begins "NAME is left out:".

pub(crate) mod cache;
mod density;
pub(crate) mod form;
pub(crate) mod form_limits;
pub(crate) mod image;
mod tiff;

use std::sync::Arc;

use greenbar_page::{Fit, Length, Picture, Point, Rect, Resource, ResourceKind, Rotation, Size};

/// The size at which a picture prints when none is given.
pub(crate) fn own_size(file: &Arc<Resource>) -> Result<Size, String> {
    if file.kind() == ResourceKind::Pdf { form::size(file) } else { image::size(file) }
}

/// An image's own pixels, or a form's at so many dots an inch.
pub(crate) fn pixels(file: &Arc<Resource>, form_resolution: u16) -> Result<::image::RgbaImage, String> {
    if file.kind() != ResourceKind::Pdf {
        return image::pixels(file);
    }
    let Size { width, height } = form::size(file)?;
    let dots = |side: Length| f64::from(side.0) * f64::from(form_resolution) / f64::from(Length::INCH.0);
    form::pixels(file, [dots(width), dots(height)])
}

/// Where a picture lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PicturePlacement {
    /// What the whole picture covers, once turned.
    pub whole: Rect,
    pub turn: Rotation,
    /// The part of `whole` that shows.
    pub shown: Rect,
}

impl PicturePlacement {
    /// Places a picture of the size `own`, unless none of it would show.
    pub fn new(picture: &Picture, own: Size) -> Option<PicturePlacement> {
        let own = if picture.turn.is_sideways() { Size { width: own.height, height: own.width } } else { own };
        let area = picture.size.unwrap_or(own);
        let Size { width, height } = match picture.fit {
            Fit::TopLeft | Fit::Centre => own,
            Fit::Stretch => area,
            Fit::Contain => {
                let ratio = |room: Length, own: Length| f64::from(room.0) / f64::from(own.0.max(1));
                let scale = ratio(area.width, own.width).min(ratio(area.height, own.height));
                Size { width: own.width.scaled(scale), height: own.height.scaled(scale) }
            }
        };
        let Point { x, y } = match picture.fit {
            Fit::TopLeft => Point::default(),
            _ => Point { x: (area.width - width) / 2, y: (area.height - height) / 2 },
        };
        let whole = Rect { x, y, width, height };
        let shown = overlap(whole, Rect { width: area.width, height: area.height, ..Rect::default() })?;
        let [whole, shown] = [whole, shown].map(|rect| rect.placed(picture.rotation, picture.at));
        Some(PicturePlacement { whole, shown, turn: picture.turn.then(picture.rotation) })
    }

    /// The same placement, measured from the corner of the part that shows.
    pub fn at_origin(self) -> PicturePlacement {
        let moved = |rect: Rect| Rect { x: rect.x - self.shown.x, y: rect.y - self.shown.y, ..rect };
        PicturePlacement { whole: moved(self.whole), shown: moved(self.shown), ..self }
    }

    /// Maps the unit square, with the picture's top left corner at the origin, onto `whole`.
    pub fn matrix(&self) -> [f64; 6] {
        let Rect { x, y, width, height } = self.whole;
        let [x, y, width, height] = [x, y, width, height].map(|length| f64::from(length.0));
        match self.turn {
            Rotation::None => [width, 0.0, 0.0, height, x, y],
            Rotation::Quarter => [0.0, height, -width, 0.0, x + width, y],
            Rotation::Half => [-width, 0.0, 0.0, -height, x + width, y + height],
            Rotation::ThreeQuarters => [0.0, -height, width, 0.0, x, y + height],
        }
    }
}

/// What two rectangles share, if anything.
pub(crate) fn overlap(one: Rect, other: Rect) -> Option<Rect> {
    let x = one.x.max(other.x);
    let y = one.y.max(other.y);
    let width = one.far_corner().x.min(other.far_corner().x) - x;
    let height = one.far_corner().y.min(other.far_corner().y) - y;
    (width.0 > 0 && height.0 > 0).then_some(Rect { x, y, width, height })
}

/// Runs a decoder on a user's file. One that panics on a damaged file costs only that picture.
fn guarded<T>(decode: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode)).unwrap_or_else(|_| Err("it is damaged".into()))
}
