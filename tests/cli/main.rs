//! Black-box tests of the commands that need no service.

mod golden;
mod harness;
