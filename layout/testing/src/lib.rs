//! The harness that the tests of the layout crates share: a printer file in a short notation, and what it prints.

mod case;
mod damage;
mod inputs;

pub use case::{Case, CaseOutput, case, case_with, mils, stream};
pub use damage::{CELLS, LINES, check_pages, damaged, seeded};
pub use inputs::{MIB, THREE_FIELDS, THREE_FIELDS_CSV, ebcdic, nested};
