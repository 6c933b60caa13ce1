//! Inputs that the tests of several crates use.

use greenbar_ccsid::CodePage;

/// The bytes in a mebibyte.
pub const MIB: usize = 1 << 20;

/// A printer file with a text, a number and a date.
pub const THREE_FIELDS: &str = "R D : SPACEA(1)\nNAME 12A @1\nAMOUNT 9S2 @15 : EDTCDE(P)\nDUE L @30";

/// Two rows for [`THREE_FIELDS`], with nothing odd about them.
pub const THREE_FIELDS_CSV: &str = "NAME,AMOUNT,DUE\nZoë,1234.50,2031-01-02\nBo,-7,2031-12-25\n";

/// A text in an EBCDIC code page.
pub fn ebcdic(ccsid: u32, text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    CodePage::from_ccsid(ccsid).unwrap().encode(text, &mut bytes).unwrap();
    bytes
}

/// Empty arrays within one another.
pub fn nested(levels: usize) -> String {
    "[".repeat(levels) + &"]".repeat(levels)
}
