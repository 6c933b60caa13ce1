//! Black-box tests of the commands that need no service.

mod barcodes;
mod batch;
mod check;
mod convert;
mod corpus;
mod examples;
mod golden;
mod harness;
mod help;
mod letterheads;
mod observed;
mod overrides;
mod paper;
mod pcl;
mod pdf;
mod print;
#[path = "../../render/tests/render/readers/mod.rs"]
pub mod readers;
mod report;
#[path = "../common/snapshot.rs"]
mod snapshot;
