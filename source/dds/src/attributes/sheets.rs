//! The attributes that put pages on paper.

use super::Attributes;
use crate::library::ObjectName;
use crate::values::{DdsDrawer, DdsDuplex, DdsRotation, Distance, OutputBin, ParameterValue};

/// PAGRTT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DdsPageRotation {
    /// `*AUTO`: by the shape of the page, and reduced if it does not fit.
    Automatic,
    /// `*DEVD`: as the printer chooses.
    Device,
    /// `*COR`: computer output reduction.
    Reduced,
    /// Turned as asked, and never reduced.
    Fixed(DdsRotation),
}

/// A distance from the top left corner of the page, in 1/7200 inch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Offset {
    /// How far down.
    pub down: i32,
    /// How far to the right.
    pub across: i32,
}

/// FRONTOVL or BACKOVL.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overlay {
    /// The form.
    pub name: ObjectName,
    /// Where its top left corner goes.
    pub offset: Offset,
}

impl Attributes {
    /// PAGRTT.
    pub fn page_rotation(&self) -> DdsPageRotation {
        match self.value("PAGRTT", 0) {
            "*COR" => DdsPageRotation::Reduced,
            "*DEVD" => DdsPageRotation::Device,
            degrees => DdsRotation::parse(degrees).map_or(DdsPageRotation::Automatic, DdsPageRotation::Fixed),
        }
    }

    /// MULTIUP: 1 to 4.
    pub fn pages_per_side(&self) -> u8 {
        self.number("MULTIUP", 0).unwrap_or(1)
    }

    /// REDUCE: whether MULTIUP shrinks the pages.
    pub fn reduce(&self) -> bool {
        self.value("REDUCE", 0) == "*TEXT"
    }

    /// DUPLEX. There are no form definitions, so `*FORMDF` is one side.
    pub fn duplex(&self) -> DdsDuplex {
        DdsDuplex::parse(self.value("DUPLEX", 0)).unwrap_or(DdsDuplex::No)
    }

    /// FRONTMGN; none for `*DEVD`.
    pub fn front_margin(&self) -> Option<Offset> {
        self.margin("FRONTMGN")
    }

    /// BACKMGN; none for `*DEVD`.
    pub fn back_margin(&self) -> Option<Offset> {
        if self.value("BACKMGN", 0) == "*FRONTMGN" { self.front_margin() } else { self.margin("BACKMGN") }
    }

    /// FRONTOVL.
    pub fn front_overlay(&self) -> Option<Overlay> {
        self.overlay("FRONTOVL")
    }

    /// BACKOVL.
    pub fn back_overlay(&self) -> Option<Overlay> {
        if self.value("BACKOVL", 0) == "*FRONTOVL" { self.front_overlay() } else { self.overlay("BACKOVL") }
    }

    /// DRAWER, if one is given.
    pub fn drawer(&self) -> Option<DdsDrawer> {
        DdsDrawer::parse(&self.get("DRAWER")?)
    }

    /// OUTBIN.
    pub fn output_bin(&self) -> OutputBin {
        OutputBin::parse(self.value("OUTBIN", 0)).unwrap_or(OutputBin::Device)
    }

    /// Whether CORNERSTPL, EDGESTITCH or SADLSTITCH asks for staples.
    pub fn staples(&self) -> bool {
        ["CORNERSTPL", "EDGESTITCH", "SADLSTITCH"].iter().any(|name| self.value(name, 0) != "*NONE")
    }

    /// FIDELITY: whether it is `*ABSOLUTE`.
    pub fn absolute_fidelity(&self) -> bool {
        self.value("FIDELITY", 0) == "*ABSOLUTE"
    }

    fn margin(&self, name: &str) -> Option<Offset> {
        (!self.value(name, 0).starts_with('*')).then(|| self.offset(name, 0))
    }

    fn overlay(&self, name: &str) -> Option<Overlay> {
        Some(Overlay { name: self.object(name, 0)?, offset: self.offset(name, 1) })
    }

    fn offset(&self, name: &str, first: usize) -> Offset {
        let distance = |index| Distance::parse(self.value(name, index)).unwrap_or_default().units(self.unit());
        Offset { down: distance(first), across: distance(first + 1) }
    }
}
