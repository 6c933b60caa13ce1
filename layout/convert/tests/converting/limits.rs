//! Small inputs that ask for much memory or work.

use greenbar_layout_testing::MIB;

use crate::lines::{converted, refusal};

#[test]
fn a_line_is_refused_one_byte_past_the_limit() {
    let line = |length: usize| format!("{}\nend\n", " ".repeat(length));
    assert_eq!(converted("from=text", line(MIB)).places(), ["1.2.1 end"]);
    assert!(refusal("from=text", line(MIB + 1)).contains("limit of 1048576 bytes"));
}

#[test]
fn endless_overprinting_of_one_line_is_refused() {
    let strike = format!("+{}\n", "x".repeat(128));
    assert!(refusal("from=fcfc", strike.repeat(8193)).contains("overprinted past the limit of 32768 bytes"));
}
