//! No bytes make a reader panic. Each case is a good input with some of it changed, so that it gets far.

use greenbar_layout_testing::{LINES, check_pages, damaged, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::lines;

fn scs() -> impl Strategy<Value = Vec<u8>> {
    const FUNCTIONS: &[u8] = &[0, 1, 2, 3, 5, 9, 0x11, 0x15, 0x29, 0x40, 0x48, 0xF6, 0xFF];
    let counted = (
        select(&[0xC1, 0xC2, 0xC6, 0xC8, 0xD1, 0xD2, 0xD3, 0xFD][..]),
        select(FUNCTIONS),
        prop::collection::vec(prop_oneof![any::<u8>(), 0..3u8], 0..8),
    )
        .prop_map(|(class, function, rest)| [vec![0x2B, class, rest.len() as u8 + 2, function], rest].concat());
    let position = (select(&[0xC0, 0xC4, 0xC8, 0x4C][..]), any::<u8>())
        .prop_map(|(function, operand)| vec![0x34, function, operand]);
    prop::collection::vec(prop_oneof![counted, position, prop::collection::vec(any::<u8>(), 1..9)], 0..30)
        .prop_map(|tokens| tokens.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn laid_out_text(
        input in damaged("001 TOP\n1   one_\n+   two\n".into(), LINES),
        form in select(&["", "from=text", "from=fcfc", "from=prtctl", "from=machine"][..]),
        more in select(&["", "length=5", "encoding=1399", "encoding=utf-16", "PAGESIZE(2 1) FOLD(*YES)"][..]),
    ) {
        check_pages(lines::attempt(&format!("{form} {more}"), input));
    }

    #[test]
    fn scs_streams(input in scs(), settings in select(&["", "from=scs", "from=scs encoding=1399"][..])) {
        check_pages(lines::attempt(settings, input));
    }
}
