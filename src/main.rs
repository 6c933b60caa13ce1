//! The `greenbar` command.

fn main() {}
