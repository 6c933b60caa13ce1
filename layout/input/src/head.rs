//! Reading the first bytes of an input, and knowing by them a file that cannot be made into pages.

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

/// The name of what the input is, if it is plainly none of the forms that can be read.
pub fn unreadable_kind(head: &[u8]) -> Option<String> {
    let name = match head {
        [b'%', b'!', b'P', b'S', ..] => "PostScript",
        [0x5A, _, _, 0xD3, ..] => "AFP",
        [b'P', b'K', 3, 4, ..] => "a zip file or a workbook",
        [0x1F, 0x8B, ..] => "a gzip file",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] | [b'I', b'I', b'*', 0, ..] => "an image",
        _ => return PageLanguage::recognise(head).map(|language| language.to_string()),
    };
    Some(name.to_owned())
}
