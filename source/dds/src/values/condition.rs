//! Option indicators, and the conditions that test them.

use std::fmt;
use std::sync::Arc;

/// Which of the indicators 1 to 99 are on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Indicators(u128);

impl Indicators {
    /// All off.
    pub const NONE: Self = Self(0);
    /// The highest indicator.
    pub const LAST: u8 = 99;

    /// The set whose bit `n` is indicator `n`. Other bits are dropped.
    pub fn from_bits(bits: u128) -> Self {
        Self(bits & ((1 << (Self::LAST + 1)) - 2))
    }

    /// Bit `n` is indicator `n`.
    pub fn bits(self) -> u128 {
        self.0
    }

    /// Turns an indicator on or off. A number that is no indicator changes nothing.
    pub fn set(&mut self, indicator: u8, on: bool) {
        let bit = Self::bit(indicator);
        self.0 = if on { self.0 | bit } else { self.0 & !bit };
    }

    /// Whether an indicator is on.
    pub fn is_on(self, indicator: u8) -> bool {
        self.0 & Self::bit(indicator) != 0
    }

    /// The indicators that are on, lowest first.
    pub fn iter(self) -> impl Iterator<Item = u8> {
        (1..=Self::LAST).filter(move |&indicator| self.is_on(indicator))
    }

    fn bit(indicator: u8) -> u128 {
        if (1..=Self::LAST).contains(&indicator) { 1 << indicator } else { 0 }
    }
}

impl FromIterator<u8> for Indicators {
    fn from_iter<I: IntoIterator<Item = u8>>(indicators: I) -> Self {
        Self(indicators.into_iter().map(Self::bit).fold(0, |bits, bit| bits | bit))
    }
}

/// The indicators under which a field or keyword is selected. The default always holds.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Condition {
    /// Any one of these will do: the indicators that must be on, and those that must be off.
    alternatives: Arc<[(Indicators, Indicators)]>,
}

impl Condition {
    /// A condition that holds when, for any one pair, all of the first are on and all of the second are off.
    pub(crate) fn any_of(alternatives: Vec<(Indicators, Indicators)>) -> Self {
        Self { alternatives: if alternatives.is_empty() { Arc::default() } else { alternatives.into() } }
    }

    /// Whether the condition holds.
    #[inline]
    pub fn holds(&self, indicators: Indicators) -> bool {
        // An alternative is met if no indicator is off that must be on, and none is on that must be off.
        self.is_always() || self.alternatives.iter().any(|(on, off)| !indicators.0 & on.0 | indicators.0 & off.0 == 0)
    }

    /// Whether there are no indicators to test.
    #[inline]
    pub fn is_always(&self) -> bool {
        self.alternatives.is_empty()
    }

    /// The ways to meet the condition: the indicators that must be on, and those that must be off.
    pub fn alternatives(&self) -> &[(Indicators, Indicators)] {
        &self.alternatives
    }

    /// Whether some setting of the indicators meets both conditions.
    pub(crate) fn can_hold_with(&self, other: &Self) -> bool {
        // Two alternatives can both be met unless some indicator would have to be both on and off.
        let agree = |(on, off): &(Indicators, Indicators)| {
            other.alternatives.iter().any(|(other_on, other_off)| (on.0 | other_on.0) & (off.0 | other_off.0) == 0)
        };
        self.is_always() || other.is_always() || self.alternatives.iter().any(agree)
    }
}

/// As in `10 N11 or 20`.
impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |(on, off): &(Indicators, Indicators)| {
            let on = on.iter().map(|indicator| format!("{indicator:02}"));
            on.chain(off.iter().map(|indicator| format!("N{indicator:02}"))).collect::<Vec<_>>().join(" ")
        };
        formatter.write_str(&self.alternatives.iter().map(describe).collect::<Vec<_>>().join(" or "))
    }
}
