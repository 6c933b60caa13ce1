//! Record buffers.

#![no_main]

use greenbar_engine::Form;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::print(&[Some(Form::Buffers)], data));
