//! The line with which a sender announces a file: its length, and then its name.

/// Lengths that a sender gives when it does not know the real one. Besides the standard's 0, they are the largest
/// numbers of 32 bits, and what is left of [`BEYOND_ANY_FILE`] in 32 bits.
const STAND_INS: [u64; 4] = [0, i32::MAX as u64, u32::MAX as u64, BEYOND_ANY_FILE % (1 << 32)];

/// A length from this one up is no real one either. CUPS gives this very number, and Windows 125899906843000.
const BEYOND_ANY_FILE: u64 = 999_999_999_999;

/// A file that is about to come.
pub(super) struct Announcement<'a> {
    /// The length as it was given.
    pub length: u64,
    pub name: &'a str,
}

impl<'a> Announcement<'a> {
    pub fn parse(operands: &'a str) -> Option<Self> {
        let (digits, name) = operands.split_once(char::is_whitespace)?;
        let is_too_long = || digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(u64::MAX);
        Some(Announcement { length: digits.parse().ok().or_else(is_too_long)?, name: name.trim() })
    }

    /// A data file of IBM's step for an unspecified length. IBM does not say what operands that has, so a number
    /// before the name is passed over, and the name may be missing.
    pub fn without_length(operands: &'a str) -> Self {
        Announcement { length: u64::MAX, name: Self::parse(operands).map_or(operands, |file| file.name) }
    }

    /// The length, unless the sender does not know it and will end the file by closing the connection.
    pub fn known_length(&self) -> Option<u64> {
        Some(self.length).filter(|length| *length < BEYOND_ANY_FILE && !STAND_INS.contains(length))
    }
}
