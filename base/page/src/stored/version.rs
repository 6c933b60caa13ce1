//! The versions of the page format.

/// What every chunk begins with, before its version.
pub(super) const MAGIC: &[u8; 4] = b"GBPG";

/// The version of the page format that this build writes, and the newest that it reads.
pub const FORMAT_VERSION: u16 = Version::V1 as u16;

/// A version that this build can read. None is ever removed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Version {
    V1 = 1,
}

impl Version {
    /// The version that a chunk's header names, if this build knows it.
    pub fn numbered(number: u16) -> Option<Version> {
        match number {
            1 => Some(Version::V1),
            _ => None,
        }
    }
}
