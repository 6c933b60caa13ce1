//! Reading the first bytes of an input, and knowing by them a document that is ready for a printer.

use std::fmt;
use std::io::Read;

use crate::Error;

/// How much of an input is looked at to recognise it.
pub const HEAD_BYTES: usize = 64 << 10;

/// The first bytes of an input, which are all of it if it is short.
pub fn read_head(input: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    input.take(HEAD_BYTES as u64).read_to_end(&mut head).map_err(Error::reading)?;
    Ok(head)
}

/// A document in a page description language, which can be kept and passed on but not turned into pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageLanguage {
    /// A PDF.
    Pdf,
    /// PCL, or whatever a PJL header introduces.
    Pcl,
}

impl PageLanguage {
    /// The language of a stream that starts with these bytes, if it is in one. The first kilobyte is enough.
    pub fn recognise(head: &[u8]) -> Option<PageLanguage> {
        let head = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head);
        match head[head.iter().take_while(|byte| matches!(byte, 0 | b'\r' | b'\n')).count()..] {
            [b'%', b'P', b'D', b'F', b'-', ..] => Some(PageLanguage::Pdf),
            [0x1B, b'E', 0x1B, ..] | [0x1B, b'E', b' '..=b'~' | b'\r' | b'\n' | 0x0C, ..] => Some(PageLanguage::Pcl),
            [0x1B, b'%', b'-', b'1', b'2', ..] | [0x1B, b'&' | b'*', b'a'..=b'z', ..] => Some(PageLanguage::Pcl),
            [0x1B, b'(', b'0'..=b'9' | b's', ..] => Some(PageLanguage::Pcl),
            _ => None,
        }
    }
}

impl fmt::Display for PageLanguage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            PageLanguage::Pdf => "PDF",
            PageLanguage::Pcl => "PCL",
        })
    }
}
