//! The attributes that lay out a page, and the job's settings.

use greenbar_edit::DecimalFormat;

use super::{Attributes, shape};
use crate::values::{
    DateFormat, DdsFont, DdsPointSize, DeviceType, Distance, FontIdentifier, Parameter, ParameterValue, Points,
    ResourceName, UnitOfMeasure, scaled,
};

/// The units in an inch.
const INCH: i32 = 7200;

/// PAGESIZE, in lines and columns and, if it was given so, as distances.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PageSize {
    /// Lines on the page: at least 1.
    pub lines: u16,
    /// Positions on a line: at least 1.
    pub columns: u16,
    /// The length and the width in 1/7200 inch, if they were given with `*UOM`.
    pub measured: Option<(i32, i32)>,
}

/// CTLCHAR.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CarriageControl {
    /// `*FCFC`
    Fcfc,
    /// `*MACHINE`
    Machine,
}

/// IGCSOSI.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ShiftSpacing {
    /// `*YES`: each shift prints as a blank.
    Both,
    /// `*NO`: neither takes a column.
    Neither,
    /// `*RIGHT`: shift-in prints as two blanks.
    Right,
}

impl Attributes {
    /// DEVTYPE, if one is given.
    pub fn device_type(&self) -> Option<DeviceType> {
        DeviceType::ALL.iter().copied().find(|device| device.name() == self.value("DEVTYPE", 0))
    }

    /// PAGESIZE.
    pub fn page_size(&self) -> PageSize {
        let [length, width] = [0, 1].map(|index| scaled(self.value("PAGESIZE", index), 3).unwrap_or_default());
        let count = |count: i64, most: u16| count.clamp(1, most.into()) as u16;
        if self.value("PAGESIZE", 2) == "*UOM" {
            let [length, width] = [length, width].map(|distance| Distance(distance).units(self.unit()));
            let lines = count((length / self.line_height()).into(), 255);
            PageSize {
                lines,
                columns: count((width / self.column_width()).into(), 378),
                measured: Some((length, width)),
            }
        } else {
            PageSize {
                lines: count((length / 1000).into(), 255),
                columns: count((width / 1000).into(), 378),
                measured: None,
            }
        }
    }

    /// LPI, as the distance between lines in 1/7200 inch.
    pub fn line_height(&self) -> i32 {
        match self.value("LPI", 0) {
            "7.5" => INCH * 2 / 15,
            _ => INCH / self.number("LPI", 0).unwrap_or(6),
        }
    }

    /// CPI, as the width of a column in 1/7200 inch.
    pub fn column_width(&self) -> i32 {
        match self.value("CPI", 0) {
            // These two are rounded names for 40/3 and 50/3.
            "13.3" => INCH * 3 / 40,
            "16.7" => INCH * 3 / 50,
            _ => INCH / self.number("CPI", 0).unwrap_or(10),
        }
    }

    /// OVRFLW, or the last line if the page is shorter.
    pub fn overflow_line(&self) -> u16 {
        self.number("OVRFLW", 0).unwrap_or(u16::MAX).min(self.page_size().lines)
    }

    /// FOLD, if the device type lets it act.
    pub fn fold(&self) -> bool {
        self.is_yes("FOLD") && self.can_fold()
    }

    /// Whether FOLD acts. IBM i ignores it for every device type but `*SCS`.
    pub fn can_fold(&self) -> bool {
        self.device_type().is_none_or(|device| device == DeviceType::Scs)
    }

    /// What to say of a FOLD(*YES) that the device type ignores.
    pub(crate) fn fold_warning(&self) -> Option<String> {
        let is_ignored = self.is_yes("FOLD") && !self.can_fold();
        is_ignored.then(|| format!("FOLD(*YES) is ignored under DEVTYPE({})", self.value("DEVTYPE", 0)))
    }

    /// RPLUNPRT: what prints for a control character; none for `*NO`.
    pub fn replacement(&self) -> Option<char> {
        self.is_yes("RPLUNPRT").then(|| self.character("RPLUNPRT", 1))
    }

    /// PRTTXT, unless it is blank.
    pub fn print_text(&self) -> Option<String> {
        self.text("PRTTXT", 0).map(|text| text.trim_end().to_owned()).filter(|text| !text.is_empty())
    }

    /// UOM.
    pub fn unit(&self) -> UnitOfMeasure {
        if self.value("UOM", 0) == "*CM" { UnitOfMeasure::Centimetre } else { UnitOfMeasure::Inch }
    }

    /// The font that CDEFNT, FNTCHRSET or FONT names, in that order; none if it follows CPI. It has no field parameters.
    pub fn font(&self) -> Option<DdsFont> {
        if let Some(name) = self.resource("CDEFNT", 0) {
            return Some(DdsFont::Coded { name, size: self.point_size("CDEFNT", 1) });
        }
        if let Some(name) = self.resource("FNTCHRSET", 0) {
            let us = ResourceName { library: None, name: Parameter::Constant("T1V10037".to_owned()) };
            let code_page = self.resource("FNTCHRSET", 1).unwrap_or(us);
            return Some(DdsFont::CharacterSet { name, code_page, size: self.point_size("FNTCHRSET", 2) });
        }
        let id = Parameter::Constant(FontIdentifier::Number(self.number("FONT", 0)?));
        Some(DdsFont::Identifier { id, size: self.point_size("FONT", 1) })
    }

    /// Whether FONT is `*DEVD`.
    pub fn device_font(&self) -> bool {
        self.value("FONT", 0) == "*DEVD"
    }

    /// The code page of CHRID, if it names one.
    pub fn code_page(&self) -> Option<u16> {
        self.number("CHRID", 1)
    }

    /// CTLCHAR, unless it is `*NONE`.
    pub fn carriage_control(&self) -> Option<CarriageControl> {
        match self.value("CTLCHAR", 0) {
            "*FCFC" => Some(CarriageControl::Fcfc),
            "*MACHINE" => Some(CarriageControl::Machine),
            _ => None,
        }
    }

    /// CHLVAL: pairs of a channel and its line. There are none for `*NORMAL`.
    pub fn channels(&self) -> Vec<(u8, u8)> {
        shape::channels(self.value("CHLVAL", 0)).unwrap_or_default()
    }

    /// DECFMT.
    pub fn decimal_format(&self) -> DecimalFormat {
        match self.value("DECFMT", 0) {
            "*I" => DecimalFormat::I,
            "*J" => DecimalFormat::J,
            _ => DecimalFormat::Blank,
        }
    }

    /// DATFMT: the job's date order, which is MDY, DMY, YMD or Julian.
    pub fn date_format(&self) -> DateFormat {
        match self.value("DATFMT", 0) {
            "*DMY" => DateFormat::Dmy,
            "*YMD" => DateFormat::Ymd,
            "*JUL" => DateFormat::Julian,
            _ => DateFormat::Mdy,
        }
    }

    /// DATSEP.
    pub fn date_separator(&self) -> char {
        self.character("DATSEP", 0)
    }

    /// TIMSEP.
    pub fn time_separator(&self) -> char {
        self.character("TIMSEP", 0)
    }

    /// CURSYM.
    pub fn currency_symbol(&self) -> char {
        self.character("CURSYM", 0)
    }

    /// IGCDTA.
    pub fn double_byte_data(&self) -> bool {
        self.is_yes("IGCDTA")
    }

    /// IGCSOSI.
    pub fn shift_spacing(&self) -> ShiftSpacing {
        match self.value("IGCSOSI", 0) {
            "*NO" => ShiftSpacing::Neither,
            "*RIGHT" => ShiftSpacing::Right,
            _ => ShiftSpacing::Both,
        }
    }

    /// IGCCPI, as the width of a double-byte character in 1/7200 inch; none for `*CPI`, which means two columns.
    pub fn double_byte_width(&self) -> Option<i32> {
        match self.value("IGCCPI", 0) {
            "*CONDENSED" => Some(INCH * 3 / 20),
            _ => self.number::<i32>("IGCCPI", 0).map(|pitch| INCH / pitch),
        }
    }

    /// IGCCHRRTT.
    pub fn rotate_double_byte(&self) -> bool {
        self.is_yes("IGCCHRRTT")
    }

    /// IGCCDEFNT, if it names a font. It has no field parameters.
    pub fn double_byte_font(&self) -> Option<(ResourceName, Option<DdsPointSize>)> {
        Some((self.resource("IGCCDEFNT", 0)?, self.point_size("IGCCDEFNT", 1)))
    }

    /// A value that is one character or `*BLANK`.
    fn character(&self, name: &str, index: usize) -> char {
        self.text(name, index).and_then(|text| text.chars().next()).unwrap_or(' ')
    }

    fn resource(&self, name: &str, index: usize) -> Option<ResourceName> {
        let object = self.object(name, index)?;
        Some(ResourceName { library: object.library.map(Parameter::Constant), name: Parameter::Constant(object.name) })
    }

    fn point_size(&self, name: &str, index: usize) -> Option<DdsPointSize> {
        Points::parse(self.value(name, index))
            .map(|points| DdsPointSize { height: Parameter::Constant(points), width: None })
    }
}
