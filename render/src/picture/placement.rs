//! Where a picture lies, and the matrix that puts it there.

use greenbar_page::{Fit, Length, Picture, Point, Rect, Rotation, Size};
use image::metadata::Orientation;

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
        self.mapped(|rect| Rect { x: rect.x - self.shown.x, y: rect.y - self.shown.y, ..rect })
    }

    /// The same placement in other coordinates.
    pub fn mapped(self, map: impl Fn(Rect) -> Rect) -> PicturePlacement {
        PicturePlacement { whole: map(self.whole), shown: map(self.shown), ..self }
    }

    /// Maps the unit square, with the first stored pixel at the origin and its row along `x`, onto `whole`.
    pub fn matrix(&self, orientation: Orientation) -> [f64; 6] {
        let [a, b, c, d, x, y] = self.upright_matrix();
        // Where the stored row, the stored column and the first pixel lie in the upright picture.
        let (row, column, first) = match orientation {
            Orientation::NoTransforms => return [a, b, c, d, x, y],
            Orientation::Rotate90 => ([0.0, 1.0], [-1.0, 0.0], [1.0, 0.0]),
            Orientation::Rotate180 => ([-1.0, 0.0], [0.0, -1.0], [1.0, 1.0]),
            Orientation::Rotate270 => ([0.0, -1.0], [1.0, 0.0], [0.0, 1.0]),
            Orientation::FlipHorizontal => ([-1.0, 0.0], [0.0, 1.0], [1.0, 0.0]),
            Orientation::FlipVertical => ([1.0, 0.0], [0.0, -1.0], [0.0, 1.0]),
            Orientation::Rotate90FlipH => ([0.0, 1.0], [1.0, 0.0], [0.0, 0.0]),
            Orientation::Rotate270FlipH => ([0.0, -1.0], [-1.0, 0.0], [1.0, 1.0]),
        };
        let [row, column, first] =
            [row, column, first].map(|[across, down]| [a * across + c * down, b * across + d * down]);
        [row[0], row[1], column[0], column[1], x + first[0], y + first[1]]
    }

    /// Maps the unit square, with the upright picture's top left corner at the origin, onto `whole`.
    fn upright_matrix(&self) -> [f64; 6] {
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

/// Whether an image's rows become columns when it is turned as its file says.
pub(super) fn is_sideways(orientation: Orientation) -> bool {
    use Orientation::*;
    matches!(orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH)
}
