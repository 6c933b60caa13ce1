//! The colours of COLOR, BOX and LINE.

/// A colour in any of IBM's models.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DdsColor {
    /// One of the eight that have a name.
    Named(NamedColor),
    /// `*RGB`: red, green and blue, each a percentage.
    Rgb([u8; 3]),
    /// `*CMYK`: cyan, magenta, yellow and black, each a percentage.
    Cmyk([u8; 4]),
    /// `*CIELAB`.
    Lab {
        /// L*, in hundredths: 0 to 10000.
        lightness: u16,
        /// a*: green to red.
        a: i8,
        /// b*: blue to yellow.
        b: i8,
    },
    /// `*HIGHLIGHT`: an ink of the device.
    Highlight {
        /// Which ink; 0 is the device's default.
        number: u16,
        /// How much of it, as a percentage.
        coverage: u8,
    },
}

/// The colours that DDS names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NamedColor {
    /// `BLK`
    Black,
    /// `BLU`
    Blue,
    /// `BRN`
    Brown,
    /// `GRN`
    Green,
    /// `PNK`
    Pink,
    /// `RED`
    Red,
    /// `TRQ`
    Turquoise,
    /// `YLW`
    Yellow,
}
