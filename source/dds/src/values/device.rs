//! The kinds of printer, and their paper handling, which both attributes and keywords choose.

use super::ParameterValue;

/// DEVTYPE.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DeviceType {
    /// `*SCS`
    Scs,
    /// `*IPDS`
    Ipds,
    /// `*AFPDS`
    Afpds,
    /// `*LINE`
    Line,
    /// `*AFPDSLINE`
    AfpdsLine,
    /// `*USERASCII`
    UserAscii,
}

impl DeviceType {
    pub(crate) const ALL: &[Self] = &[Self::Scs, Self::Ipds, Self::Afpds, Self::Line, Self::AfpdsLine, Self::UserAscii];

    /// Its name in CL, such as `*SCS`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scs => "*SCS",
            Self::Ipds => "*IPDS",
            Self::Afpds => "*AFPDS",
            Self::Line => "*LINE",
            Self::AfpdsLine => "*AFPDSLINE",
            Self::UserAscii => "*USERASCII",
        }
    }
}

/// DUPLEX.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DdsDuplex {
    /// `*NO`: one side.
    No,
    /// `*YES`: bound at the side.
    Yes,
    /// `*TUMBLE`: bound at the top.
    Tumble,
}

impl ParameterValue for DdsDuplex {
    const EXPECTED: &'static str = "*NO, *YES or *TUMBLE";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "*NO" => Some(Self::No),
            "*YES" => Some(Self::Yes),
            "*TUMBLE" => Some(Self::Tumble),
            _ => None,
        }
    }
}

/// DRAWER.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DdsDrawer {
    /// A paper source, from 1.
    Number(u8),
    /// `*E1`: the envelope feeder.
    Envelope,
}

impl ParameterValue for DdsDrawer {
    const EXPECTED: &'static str = "1 to 255, or *E1";

    fn parse(text: &str) -> Option<Self> {
        match text.trim() {
            "*E1" => Some(Self::Envelope),
            number => number.parse().ok().filter(|&number| number > 0).map(Self::Number),
        }
    }
}

/// OUTBIN.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutputBin {
    /// `*DEVD`: the printer's usual one.
    Device,
    /// A bin, from 1.
    Number(u16),
}

impl ParameterValue for OutputBin {
    const EXPECTED: &'static str = "1 to 65535, or *DEVD";

    /// A numeric field cannot hold `*DEVD`, so its zero stands for it.
    fn parse(text: &str) -> Option<Self> {
        match text.trim() {
            "*DEVD" => Some(Self::Device),
            number => number.parse().ok().map(|number| if number == 0 { Self::Device } else { Self::Number(number) }),
        }
    }
}
