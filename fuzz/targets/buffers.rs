//! Record buffers.

#![no_main]

use greenbar_engine::InputForm;

libfuzzer_sys::fuzz_target!(|data: &[u8]| greenbar_fuzz::print(&[Some(InputForm::Buffers)], data));
