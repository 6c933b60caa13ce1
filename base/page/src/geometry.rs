//! Lengths and places. The origin is the page's top left corner; `x` runs right and `y` runs down.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A distance in 1/7200 inch, which holds every line density and usual pitch exactly.
///
/// Arithmetic saturates, so that absurd input lands off the page and does not wrap around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(pub i32);

impl Length {
    /// No distance.
    pub const ZERO: Length = Length(0);
    /// One inch.
    pub const INCH: Length = Length(7200);
    /// One typographic point, 1/72 inch.
    pub const POINT: Length = Length(100);

    /// The nearest length to a number of inches.
    pub fn from_inches(inches: f64) -> Length {
        Length((inches * 7200.0).round() as i32)
    }

    /// The nearest length to a number of points.
    pub fn from_points(points: f64) -> Length {
        Length((points * 100.0).round() as i32)
    }

    /// This length in points.
    pub fn points(self) -> f32 {
        self.0 as f32 / 100.0
    }

    /// This length times a factor, to the nearest unit.
    pub fn scaled(self, factor: f64) -> Length {
        Length((f64::from(self.0) * factor).round() as i32)
    }

    /// How many times `step` goes into this length, to the nearest whole number.
    pub fn nearest_steps(self, step: Length) -> i32 {
        let step = step.0.max(1);
        self.0.saturating_add(step / 2).div_euclid(step)
    }
}

impl Add for Length {
    type Output = Length;
    fn add(self, other: Length) -> Length {
        Length(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Length {
    fn add_assign(&mut self, other: Length) {
        *self = *self + other;
    }
}

impl Sub for Length {
    type Output = Length;
    fn sub(self, other: Length) -> Length {
        Length(self.0.saturating_sub(other.0))
    }
}

impl Neg for Length {
    type Output = Length;
    fn neg(self) -> Length {
        Length(self.0.saturating_neg())
    }
}

impl Mul<i32> for Length {
    type Output = Length;
    fn mul(self, times: i32) -> Length {
        Length(self.0.saturating_mul(times))
    }
}

impl Div<i32> for Length {
    type Output = Length;
    fn div(self, parts: i32) -> Length {
        Length(self.0 / parts)
    }
}

/// A place on the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Point {
    /// Distance from the left edge.
    pub x: Length,
    /// Distance from the top edge.
    pub y: Length,
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        Point { x: self.x + other.x, y: self.y + other.y }
    }
}

/// A width and a height.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Size {
    /// Extent across.
    pub width: Length,
    /// Extent down.
    pub height: Length,
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// The left edge.
    pub x: Length,
    /// The top edge.
    pub y: Length,
    /// Extent to the right.
    pub width: Length,
    /// Extent downward.
    pub height: Length,
}

impl Rect {
    /// The rectangle with these opposite corners, in either order.
    pub fn between(a: Point, b: Point) -> Rect {
        let x = a.x.min(b.x);
        let y = a.y.min(b.y);
        Rect { x, y, width: a.x.max(b.x) - x, height: a.y.max(b.y) - y }
    }

    /// The corner opposite the top left one.
    pub fn far_corner(self) -> Point {
        Point { x: self.x + self.width, y: self.y + self.height }
    }

    /// Turns the rectangle about the origin, and then moves the origin to `at`.
    pub fn placed(self, rotation: Rotation, at: Point) -> Rect {
        let near = rotation.turn(Point { x: self.x, y: self.y });
        Rect::between(near + at, rotation.turn(self.far_corner()) + at)
    }
}

/// A clockwise turn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rotation {
    /// Upright.
    #[default]
    None,
    /// 90 degrees: text reads downward.
    Quarter,
    /// 180 degrees.
    Half,
    /// 270 degrees: text reads upward.
    ThreeQuarters,
}

impl Rotation {
    /// The turn by 0, 90, 180 or 270 degrees.
    pub fn from_degrees(degrees: u32) -> Option<Rotation> {
        match degrees {
            0 => Some(Rotation::None),
            90 => Some(Rotation::Quarter),
            180 => Some(Rotation::Half),
            270 => Some(Rotation::ThreeQuarters),
            _ => None,
        }
    }

    /// The angle in degrees.
    pub fn degrees(self) -> u32 {
        self as u32 * 90
    }

    /// This turn followed by another.
    pub fn then(self, other: Rotation) -> Rotation {
        Rotation::from_degrees((self.degrees() + other.degrees()) % 360).unwrap_or_default()
    }

    /// The turn that undoes this one.
    pub fn inverse(self) -> Rotation {
        Rotation::from_degrees((360 - self.degrees()) % 360).unwrap_or_default()
    }

    /// Whether the turn exchanges width and height.
    pub fn is_sideways(self) -> bool {
        matches!(self, Rotation::Quarter | Rotation::ThreeQuarters)
    }

    /// Turns a point about the origin.
    pub fn turn(self, Point { x, y }: Point) -> Point {
        match self {
            Rotation::None => Point { x, y },
            Rotation::Quarter => Point { x: -y, y: x },
            Rotation::Half => Point { x: -x, y: -y },
            Rotation::ThreeQuarters => Point { x: y, y: -x },
        }
    }
}
