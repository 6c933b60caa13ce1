//! Keyword parameters that a program may supply at run time, and the simple values that they take.

use std::borrow::Cow;
use std::fmt;

use crate::library::ObjectName;

/// A parameter that is either written in the DDS or given by a program-to-system field.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Parameter<T> {
    /// Written in the DDS.
    Constant(T),
    /// `&NAME`: the index of that field in its record format.
    Field(usize),
}

impl<T: ParameterValue> Parameter<T> {
    /// The value for one write. `text_of` gives a field's value by index, a number as in `1.250`.
    ///
    /// # Errors
    /// The index of a field whose value does not suit; [`ParameterValue::EXPECTED`] says what would.
    pub fn resolve<S: AsRef<str>>(&self, text_of: impl FnOnce(usize) -> S) -> Result<Cow<'_, T>, usize> {
        match self {
            Self::Constant(value) => Ok(Cow::Borrowed(value)),
            Self::Field(index) => T::parse(text_of(*index).as_ref().trim_end()).map(Cow::Owned).ok_or(*index),
        }
    }
}

/// A value that reads the same from a keyword and from a program-to-system field.
pub trait ParameterValue: Clone {
    /// The values that are allowed, to follow "must be".
    const EXPECTED: &'static str;

    /// The value that `text` spells, if it is allowed.
    fn parse(text: &str) -> Option<Self>;
}

impl ParameterValue for String {
    const EXPECTED: &'static str = "text";

    fn parse(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }
}

impl ParameterValue for u16 {
    const EXPECTED: &'static str = "a whole number up to 65535";

    fn parse(text: &str) -> Option<Self> {
        text.trim().parse().ok()
    }
}

/// UOM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum UnitOfMeasure {
    /// `*INCH`
    Inch,
    /// `*CM`
    Centimetre,
}

/// A distance in thousandths of the file's unit of measure, which an override may still change.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Distance(pub u32);

impl Distance {
    /// The distance in 1/7200 inch.
    pub fn units(self, unit: UnitOfMeasure) -> i32 {
        let thousandths_per_inch = match unit {
            UnitOfMeasure::Inch => 1000,
            UnitOfMeasure::Centimetre => 2540,
        };
        let units = (u64::from(self.0) * 7200 + thousandths_per_inch / 2) / thousandths_per_inch;
        i32::try_from(units).unwrap_or(i32::MAX)
    }
}

impl ParameterValue for Distance {
    const EXPECTED: &'static str = "a distance from 0 to 22.750 inches or 57.790 centimetres";

    fn parse(text: &str) -> Option<Self> {
        scaled(text, 3).filter(|&thousandths| thousandths <= 57_790).map(Self)
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", f64::from(self.0) / 1000.0)
    }
}

/// A font size in tenths of a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Points(pub u16);

impl ParameterValue for Points {
    const EXPECTED: &'static str = "a point size from 0.1 to 999.9";

    fn parse(text: &str) -> Option<Self> {
        scaled(text, 1).and_then(|tenths| tenths.try_into().ok()).filter(|tenths| (1..=9999).contains(tenths)).map(Self)
    }
}

/// A clockwise turn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum DdsRotation {
    /// 0 degrees.
    #[default]
    None,
    /// 90 degrees.
    Quarter,
    /// 180 degrees.
    Half,
    /// 270 degrees.
    ThreeQuarters,
}

impl DdsRotation {
    /// 0, 90, 180 or 270.
    pub fn degrees(self) -> u16 {
        self as u16 * 90
    }
}

impl ParameterValue for DdsRotation {
    const EXPECTED: &'static str = "0, 90, 180 or 270";

    fn parse(text: &str) -> Option<Self> {
        let degrees = u16::parse(text)?;
        [Self::None, Self::Quarter, Self::Half, Self::ThreeQuarters].into_iter().find(|turn| turn.degrees() == degrees)
    }
}

/// The name of a font, code page, overlay or page segment, either part of which a field may give.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ResourceName {
    /// Its library, if one is written.
    pub library: Option<Parameter<String>>,
    /// Its name.
    pub name: Parameter<String>,
}

impl ResourceName {
    /// The name for one write. `text_of` gives a field's value by index.
    pub fn resolve<S: AsRef<str>>(&self, mut text_of: impl FnMut(usize) -> S) -> ObjectName {
        let mut text = |part: &Parameter<String>| part.resolve(&mut text_of).unwrap_or_default().into_owned();
        ObjectName::new(self.library.as_ref().map(&mut text).as_deref(), &text(&self.name))
    }
}

/// Reads an unsigned decimal, with a point or a comma, as a count of its `places`-th decimal places.
pub(crate) fn scaled(text: &str, places: usize) -> Option<u32> {
    let text = text.trim();
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let padding = std::iter::repeat_n('0', places.checked_sub(fraction.len())?);
    let mut digits = whole.chars().chain(fraction.chars()).chain(padding);
    digits.try_fold(0_u32, |number, digit| number.checked_mul(10)?.checked_add(digit.to_digit(10)?))
}
