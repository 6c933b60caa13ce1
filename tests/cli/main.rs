//! Black-box tests of the commands that need no service.

mod check;
mod examples;
mod golden;
mod harness;
mod print;
