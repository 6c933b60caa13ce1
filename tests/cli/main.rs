//! Black-box tests of the commands that need no service.

mod barcodes;
mod check;
mod corpus;
mod examples;
mod golden;
mod harness;
mod print;
