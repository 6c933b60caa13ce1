//! Knowing by its first bytes a file that cannot be made into pages.

use std::fmt;

/// A document in a page description language, which can be kept and passed on but not turned into pages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finished {
    /// A PDF.
    Pdf,
    /// PCL, or whatever a PJL header introduces.
    Pcl,
}

impl Finished {
    /// What a stream that starts with these bytes is, if it is finished. The first kilobyte is enough.
    pub fn recognise(head: &[u8]) -> Option<Finished> {
        let head = head.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(head);
        match head[head.iter().take_while(|byte| matches!(byte, 0 | b'\r' | b'\n')).count()..] {
            [b'%', b'P', b'D', b'F', b'-', ..] => Some(Finished::Pdf),
            [0x1B, b'E', 0x1B, ..] | [0x1B, b'E', b' '..=b'~' | b'\r' | b'\n' | 0x0C, ..] => Some(Finished::Pcl),
            [0x1B, b'%', b'-', b'1', b'2', ..] | [0x1B, b'&' | b'*', b'a'..=b'z', ..] => Some(Finished::Pcl),
            [0x1B, b'(', b'0'..=b'9' | b's', ..] => Some(Finished::Pcl),
            _ => None,
        }
    }
}

impl fmt::Display for Finished {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Finished::Pdf => "PDF",
            Finished::Pcl => "PCL",
        })
    }
}

/// The name of what the input is, if it is plainly none of the forms that can be read.
pub(crate) fn foreign(head: &[u8]) -> Option<String> {
    let name = match head {
        [b'%', b'!', b'P', b'S', ..] => "PostScript",
        [0x5A, _, _, 0xD3, ..] => "AFP",
        [b'P', b'K', 3, 4, ..] => "a zip file or a workbook",
        [0x1F, 0x8B, ..] => "a gzip file",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] | [b'I', b'I', b'*', 0, ..] => "an image",
        _ => return Finished::recognise(head).map(|finished| finished.to_string()),
    };
    Some(name.to_owned())
}
