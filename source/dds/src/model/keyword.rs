//! A keyword that acts when a record is written.

use crate::keywords::KeywordName;
use crate::values::{Condition, DeviceType, KeywordAction};

/// One use of a keyword.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Keyword {
    /// Which keyword it is.
    pub name: KeywordName,
    /// The line of the source, from 1, on which it starts.
    pub source_line: u32,
    /// The indicators under which it acts.
    pub condition: Condition,
    /// What it does.
    pub action: KeywordAction,
    /// The device types for which it acts.
    pub(crate) devices: &'static [DeviceType],
    /// As it would be typed on one line.
    pub(crate) spelling: String,
}

impl Keyword {
    /// Whether IBM i honours it for a device type. With no device type, every keyword acts.
    pub fn acts_on(&self, device: Option<DeviceType>) -> bool {
        device.is_none_or(|device| self.devices.contains(&device))
    }
}
