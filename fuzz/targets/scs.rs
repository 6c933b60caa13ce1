//! SCS data streams.

#![no_main]

use greenbar_engine::Form;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::convert(&[Some(Form::Scs)], data));
