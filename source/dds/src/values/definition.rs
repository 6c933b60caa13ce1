//! What a field holds, in a printer file or a database file.

use std::fmt;

/// A field's type and size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FieldDefinition {
    /// What kind of data it is.
    pub data_type: DataType,
    /// Digits for a number, characters for a graphic field, and bytes for all else.
    pub length: usize,
    /// How many of a number's digits follow the point; 0 for other types.
    pub decimals: usize,
    /// The CCSID of its data, if the DDS states one. A graphic field with 1200 or 13488 holds UTF-16.
    pub ccsid: Option<u16>,
}

impl FieldDefinition {
    /// A definition with no decimals and no CCSID.
    pub fn new(data_type: DataType, length: usize) -> Self {
        Self { data_type, length, decimals: 0, ccsid: None }
    }

    /// The bytes that a value takes in a record.
    pub fn bytes(&self) -> usize {
        match (self.data_type, self.length) {
            (DataType::Packed, digits) => digits / 2 + 1,
            (DataType::Binary, ..=4) => 2,
            (DataType::Binary, ..=9) | (DataType::Float(Precision::Single), _) => 4,
            (DataType::Binary | DataType::Float(Precision::Double), _) => 8,
            (DataType::Graphic, characters) => 2 * characters,
            (_, bytes) => bytes,
        }
    }

    /// Whether it is a graphic field of UTF-16 or UCS-2.
    pub fn is_unicode(&self) -> bool {
        self.data_type == DataType::Graphic && matches!(self.ccsid, Some(1200 | 13488))
    }
}

/// As in `10A` and `9S 2`.
impl fmt::Display for FieldDefinition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.length, self.data_type.letter())?;
        if self.data_type.is_numeric() { write!(formatter, " {}", self.decimals) } else { Ok(()) }
    }
}

/// The data type of column 35.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DataType {
    /// `A`: single-byte text.
    Character,
    /// `S`: zoned decimal, a byte for each digit.
    Zoned,
    /// `P`: packed decimal. Never in a printer file.
    Packed,
    /// `B`: a big-endian signed integer. Never in a printer file.
    Binary,
    /// `F`: big-endian IEEE 754.
    Float(Precision),
    /// `L`: a date as text.
    Date(DateFormat, Separator),
    /// `T`: a time as text.
    Time(TimeFormat, Separator),
    /// `Z`: `yyyy-mm-dd-hh.mm.ss.uuuuuu`.
    Timestamp,
    /// `O`, `J` and `E`: mixed text, in which each double-byte run lies between shift characters.
    Open,
    /// `G`: two bytes a character, with no shifts.
    Graphic,
    /// `H` and `5`: bytes that are not text. Never in a printer file.
    Hexadecimal,
}

impl DataType {
    /// The letter in column 35.
    pub fn letter(self) -> char {
        match self {
            Self::Character => 'A',
            Self::Zoned => 'S',
            Self::Packed => 'P',
            Self::Binary => 'B',
            Self::Float(_) => 'F',
            Self::Date(..) => 'L',
            Self::Time(..) => 'T',
            Self::Timestamp => 'Z',
            Self::Open => 'O',
            Self::Graphic => 'G',
            Self::Hexadecimal => 'H',
        }
    }

    /// Whether it is zoned, packed, binary or floating point.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Zoned | Self::Packed | Self::Binary | Self::Float(_))
    }
}

/// FLTPCN.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Four bytes, up to 9 digits.
    Single,
    /// Eight bytes, up to 17 digits.
    Double,
}

/// DATFMT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateFormat {
    /// `yyyy-mm-dd`
    Iso,
    /// `mm/dd/yyyy`
    Usa,
    /// `dd.mm.yyyy`
    Eur,
    /// `yyyy-mm-dd`
    Jis,
    /// `mm/dd/yy`
    Mdy,
    /// `dd/mm/yy`
    Dmy,
    /// `yy/mm/dd`
    Ymd,
    /// `yy/ddd`
    Julian,
    /// Arrives as `yyyy-mm-dd`, and prints in the job's format.
    Job,
}

impl DateFormat {
    /// The characters that a date takes, with its separators.
    pub fn length(self) -> usize {
        match self {
            Self::Iso | Self::Usa | Self::Eur | Self::Jis | Self::Job => 10,
            Self::Mdy | Self::Dmy | Self::Ymd => 8,
            Self::Julian => 6,
        }
    }

    /// The separator, for the formats that allow no other.
    pub fn fixed_separator(self) -> Option<char> {
        match self {
            Self::Iso | Self::Jis => Some('-'),
            Self::Usa => Some('/'),
            Self::Eur => Some('.'),
            _ => None,
        }
    }
}

/// TIMFMT. All are 8 characters long.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeFormat {
    /// `hh.mm.ss`
    Iso,
    /// `hh:mm AM`
    Usa,
    /// `hh.mm.ss`
    Eur,
    /// `hh:mm:ss`
    Jis,
    /// `hh:mm:ss`, with a choice of separator.
    Hms,
}

impl TimeFormat {
    /// The separator, for the formats that allow no other.
    pub fn fixed_separator(self) -> Option<char> {
        match self {
            Self::Iso | Self::Eur => Some('.'),
            Self::Usa | Self::Jis => Some(':'),
            Self::Hms => None,
        }
    }
}

/// What stands between the parts of a date or a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    /// The job's. In a record buffer it arrives as `/` or `:`.
    Job,
    /// The one from DATSEP or TIMSEP, or the format's own.
    Fixed(char),
}
