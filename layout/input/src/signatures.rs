//! Knowing by its first bytes a file that cannot be made into pages.

use crate::PageLanguage;

/// The first byte of every IPDS command's code.
const IPDS_CLASS: u8 = 0xD6;

/// The first byte of every AFP structured field's code.
const AFP_CLASS: u8 = 0xD3;

/// The bits of the flag byte that IPDS reserves, and which are zero.
const IPDS_RESERVED_FLAGS: u8 = 0x1E;

/// `SPLA0200` in EBCDIC: the name of the structure in which IBM i's spooling APIs give a file's attributes.
const SPOOLED_ATTRIBUTES_FORMAT: &[u8] = b"\xE2\xD7\xD3\xC1\xF0\xF2\xF0\xF0";

/// The name of what the input is, if it is plainly none of the forms that can be read.
pub fn unreadable_kind(head: &[u8]) -> Option<String> {
    let name = named_by_signature(head).or_else(|| named_by_structure(head)).map(str::to_owned);
    name.or_else(|| PageLanguage::recognise(head).map(|language| language.to_string()))
}

fn named_by_signature(head: &[u8]) -> Option<&'static str> {
    let has = |offset: usize, signature: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(signature));
    Some(match head {
        [b'%', b'!', b'P', b'S', ..] | [b'%', b'!', b'\r' | b'\n', ..] => "PostScript",
        // Windows' drivers put an end-of-job byte in front, and its EPS files have a binary header.
        [0x04, b'%', b'!', ..] | [0xC5, 0xD0, 0xD3, 0xC6, ..] => "PostScript",
        [0x5A, _, _, AFP_CLASS, ..] => "AFP",
        [b'P', b'K', 3, 4, ..] => "a zip file or a workbook",
        [0x1F, 0x8B, ..] => "a gzip file",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => "an image",
        [b'I', b'I', b'*', 0, ..] | [b'M', b'M', 0, b'*', ..] => "an image",
        // The length of a bitmap's header follows, as a small number in four bytes.
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, _, _, _, _, 12..=124, 0, 0, 0, ..] => "an image",
        [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => "an image",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Office document",
        [0x7F, b'E', b'L', b'F', ..] => "a program",
        [0xF7, 0x02, 0x01, 0x83, ..] => "DVI",
        // The header of a page starts with a name that is padded with zeros to 64 bytes.
        [b'R', b'a', b'S', b't' | b'2' | b'3', ..] | [b't' | b'2' | b'3', b'S', b'a', b'R', ..] if has(67, &[0]) => {
            "a printer's raster"
        }
        _ if has(0, b"UNIRAST\0") => "a printer's raster",
        _ if has(1, b" HP-PCL XL;") => "PCL XL",
        [1, 0, 0, 0, ..] if has(40, b" EMF") => "a Windows metafile",
        _ if has(257, b"ustar\0") || has(257, b"ustar  \0") => "a tar file",
        [0, ..] if has(8, SPOOLED_ATTRIBUTES_FORMAT) => "a spooled file in IBM i's own form, with its attributes",
        _ => return None,
    })
}

/// IPDS, and AFP without the byte X'5A' before each field, have no signature. Both are chains of commands that begin
/// with their own length in two bytes.
fn named_by_structure(head: &[u8]) -> Option<&'static str> {
    let is_ipds =
        |command: &[u8]| matches!(command, [_, _, IPDS_CLASS, _, flags, ..] if flags & IPDS_RESERVED_FLAGS == 0);
    let is_afp = |field: &[u8]| matches!(field, [_, _, AFP_CLASS, 0xA0..=0xB6 | 0x8C | 0xEE, _, _, _, _, ..]);
    // Zeros may pad the start, and the first length may itself begin with one.
    let padding = head.iter().take_while(|&&byte| byte == 0).count();
    let starts = [&head[padding.saturating_sub(1)..], &head[padding..]];
    if starts.iter().any(|start| is_chain(start, is_ipds)) {
        return Some("IPDS");
    }
    starts.iter().any(|start| is_chain(start, is_afp)).then_some("AFP")
}

/// Whether the bytes start with a whole command, and then end or go on with another.
fn is_chain(bytes: &[u8], is_command: impl Fn(&[u8]) -> bool) -> bool {
    // EBCDIC text can have the class as its third letter, but its first two bytes then give a length of 16 KiB or more.
    let [high @ ..0x40, low, ..] = *bytes else { return false };
    let Some((first, rest)) = bytes.split_at_checked(u16::from_be_bytes([high, low]).into()) else { return false };
    is_command(first) && (rest.is_empty() || is_command(rest))
}
