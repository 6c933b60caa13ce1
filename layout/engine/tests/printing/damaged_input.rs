//! No bytes make a reader panic. Each case is a good input with some of it changed, so that it gets far.

use greenbar_engine::InputForm;
use greenbar_layout_testing::{LINES, check_pages, damaged, seeded};
use proptest::prelude::*;

use crate::streams;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn buffers(buffers in damaged(streams::buffers(), LINES)) {
        check_pages(streams::reading(InputForm::Buffers, streams::FILE).attempt(buffers));
    }
}
