//! The examples that `serve --demo` spools. They are in the binary, so that the demo runs anywhere.

/// A printer file, what it refers to, and a record stream for it.
pub(super) struct DemoExample {
    /// The printer file's name.
    pub name: &'static str,
    /// Its DDS.
    pub source: &'static [u8],
    /// The files that it refers to, by file name. Store them first.
    pub resources: &'static [(&'static str, &'static [u8])],
    /// The records, as JSON Lines.
    pub records: &'static [u8],
    /// The formats to write on overflow, separated by commas; empty for none.
    pub on_overflow: &'static str,
    /// The attributes of the submission, in CL.
    pub attributes: &'static str,
}

macro_rules! example {
    ($folder:literal, $name:literal, [$($resource:literal),*], $on_overflow:literal, $attributes:literal) => {
        DemoExample {
            name: $name,
            source: include_bytes!(concat!("../../../examples/", $folder, "/", $name, ".prtf")),
            resources: &[$(($resource, include_bytes!(concat!("../../../examples/", $folder, "/", $resource)))),*],
            records: include_bytes!(concat!("../../../examples/", $folder, "/records.jsonl")),
            on_overflow: $on_overflow,
            attributes: $attributes,
        }
    };
}

/// Every example, in the order in which they are spooled.
pub(super) const EXAMPLES: &[DemoExample] = &[
    example!("receivables", "AGING", ["ARREF.pf"], "HEADING", "USRDTA('Month end')"),
    example!("statement", "STATEMENT", [], "", "USRDTA('November')"),
    example!("pick-list", "PICKLIST", [], "", "USRDTA('Warehouse')"),
    example!("invoice", "INVOICE", ["LOGO.png"], "", "USRDTA('Billing')"),
    example!("label", "SHIPLABEL", [], "", "USRDTA('Dock 2') FORMTYPE(LABEL4X6)"),
    example!("japanese", "URIAGE", [], "", "USRDTA('Sales')"),
];
