//! Report plans and their expressions, run over a few rows.

#![no_main]

use greenbar_engine::LayoutSettings;
use greenbar_fuzz::{EVERY_TYPE, library, pages_of};
use greenbar_report::{ReportPlan, report};

const ROWS: &str = "NAME,AMOUNT,DAY,N\nAlder,-12.5,2031-03-07,0\nAlder,99999.99,,7\n,,1999-12-31,-3\n";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(plan) = ReportPlan::parse(data) else { return };
    pages_of(|sink| report(&EVERY_TYPE, Some(&plan), &LayoutSettings::default(), &library(), ROWS.as_bytes(), sink));
});
