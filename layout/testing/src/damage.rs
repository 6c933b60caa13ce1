//! Damaging a good input, to show that no bytes make a reader panic.

use greenbar_engine::Error;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::CaseOutput;

/// Pieces that mean something in a cell.
pub const CELLS: &[&str] = &[
    ",", ";", "\"", "\n", "\r", " ", "-", ".", "/", ":", "e9", "(", ")", "$", "€", "0", "99", "年", "T24:00", " PM",
    "Jan", "\u{301}", "{", "}", "[", "]", "null", "+", "é", "CR",
];

/// Changes, inserts and removes bytes. The new ones are mostly pieces that mean something to the reader.
pub fn damaged(good: Vec<u8>, pieces: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![3 => select(pieces).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 0..3)];
    prop::collection::vec((any::<Index>(), 0..4usize, piece), 1..5).prop_map(move |changes| {
        changes.into_iter().fold(good.clone(), |mut bytes, (place, removed, piece)| {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), piece);
            bytes
        })
    })
}

/// Asserts what the renderers rely on, if there are pages.
pub fn check_pages(outcome: Result<CaseOutput, Error>) {
    let Ok(printed) = outcome else { return };
    for page in &printed.pages {
        assert!(
            page.runs
                .iter()
                .all(|run| run.line > 0 && run.column > 0 && !page.str(run.text).contains(char::is_control))
        );
    }
    printed.text();
}

/// So many cases of a property, the same in every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Pieces that mean something in laid-out text.
pub const LINES: &[&str] =
    &["\x0C", "\r", "\n", "\x08", "\t", "\x0E", "\x0F", "_", "+", "1", "255", "あ", "\u{301}", "\u{85}", "\0"];
