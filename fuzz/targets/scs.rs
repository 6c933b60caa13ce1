//! SCS data streams.

#![no_main]

use greenbar_engine::InputForm;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::convert(&[Some(InputForm::Scs)], data));
