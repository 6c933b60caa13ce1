//! Text with each kind of carriage control, and with none named.

#![no_main]

use greenbar_engine::InputForm::{Fcfc, Machine, Prtctl, Text};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    greenbar_fuzz::convert(&[Some(Fcfc), Some(Prtctl), Some(Machine), Some(Text), None], data);
});
