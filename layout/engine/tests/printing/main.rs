//! Printer files run against records. Expected values are those of IBM's manuals.

mod appearance;
mod case;
mod converting;
mod damaged_input;
mod database;
mod double_byte;
mod expressions;
mod graphics;
mod limits;
mod movement;
mod open_files;
mod records;
mod reports;
mod scs;
mod sheets;
mod streams;
mod tables;
mod values;

use proptest::test_runner::{Config, RngSeed};

/// So many cases of a property, the same in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
