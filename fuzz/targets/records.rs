//! Record streams as JSON and as CSV.

#![no_main]

use greenbar_engine::Form;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::print(&[Some(Form::Json), Some(Form::Csv)], data));
