//! Record streams as JSON and as CSV.

#![no_main]

use greenbar_engine::InputForm;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::print(&[Some(InputForm::Json), Some(InputForm::Csv)], data));
