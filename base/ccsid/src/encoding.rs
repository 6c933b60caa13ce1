//! The encodings that input may be in, and their names.

use std::{borrow::Cow, fmt, str::FromStr};

use crate::{CodePage, Error, decoder::Decoder, tables::DOS_PAGES};

/// A character encoding: Unicode, a Windows, ISO or DOS code page, or EBCDIC.
///
/// It is parsed from a name (`utf-16`, `latin1`, `shift_jis`, `ibm-037`, `cp1252`) or a CCSID, and is displayed as a
/// name that parses back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) EncodingFamily);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum EncodingFamily {
    /// Those of the WHATWG Encoding Standard.
    Standard(&'static encoding_rs::Encoding),
    Dos(&'static (u16, [u16; 128])),
    Ebcdic(&'static CodePage),
}

impl Encoding {
    /// UTF-8, CCSID 1208.
    pub const UTF_8: Self = Self(EncodingFamily::Standard(&encoding_rs::UTF_8_INIT));
    /// UTF-16 with the high byte first, CCSID 1200.
    pub(crate) const UTF_16BE: Self = Self(EncodingFamily::Standard(&encoding_rs::UTF_16BE_INIT));
    /// UTF-16 with the low byte first, as Windows writes it.
    pub(crate) const UTF_16LE: Self = Self(EncodingFamily::Standard(&encoding_rs::UTF_16LE_INIT));
    /// Windows' Western code page, which includes Latin-1.
    pub const WINDOWS_1252: Self = Self(EncodingFamily::Standard(&encoding_rs::WINDOWS_1252_INIT));

    /// The encoding with this CCSID or Windows code page number.
    pub fn from_ccsid(ccsid: u32) -> Option<Self> {
        let dos =
            || DOS_PAGES.iter().find(|page| u32::from(page.0) == ccsid).map(|page| Self(EncodingFamily::Dos(page)));
        CodePage::from_ccsid(ccsid).map(Self::from).or_else(dos).or_else(|| Self::standard(&standard_name(ccsid)?))
    }

    /// The CCSID of this encoding, if it has one that [`Encoding::from_ccsid`] knows. Of several, it is the usual one.
    pub fn ccsid(self) -> Option<u16> {
        const USUAL: [u16; 15] = [1208, 1200, 1202, 866, 874, 912, 915, 920, 923, 943, 5050, 1386, 1392, 949, 950];
        match self.0 {
            EncodingFamily::Ebcdic(page) => Some(page.ccsid()),
            EncodingFamily::Dos(page) => Some(page.0),
            EncodingFamily::Standard(_) => {
                USUAL.into_iter().chain(1250..=1258).find(|&ccsid| Self::from_ccsid(ccsid.into()) == Some(self))
            }
        }
    }

    fn standard(name: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
            .map(|found| Self(EncodingFamily::Standard(found)))
    }

    /// The code page, if this is EBCDIC.
    pub fn code_page(self) -> Option<&'static CodePage> {
        match self.0 {
            EncodingFamily::Ebcdic(page) => Some(page),
            EncodingFamily::Standard(_) | EncodingFamily::Dos(_) => None,
        }
    }

    /// Decodes a whole text. Bytes that are not valid become U+FFFD.
    ///
    /// A byte-order mark is obeyed and dropped. EBCDIC's new-line character becomes a line feed, and shifts are dropped.
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if let EncodingFamily::Standard(encoding) = self.0 {
            return encoding.decode(bytes).0;
        }
        let mut text = String::with_capacity(bytes.len());
        Decoder::new(self).decode(bytes, true, &mut text);
        Cow::Owned(text)
    }

    /// The encoding that a byte-order mark at the start of `bytes` names, and the mark's length.
    pub(crate) fn from_byte_order_mark(bytes: &[u8]) -> Option<(Self, usize)> {
        encoding_rs::Encoding::for_bom(bytes)
            .map(|(encoding, length)| (Self(EncodingFamily::Standard(encoding)), length))
    }
}

fn standard_name(ccsid: u32) -> Option<Cow<'static, str>> {
    Some(Cow::Borrowed(match ccsid {
        1208 | 65001 => "utf-8",
        1200 | 13488 | 61952 => "utf-16be",
        1202 => "utf-16le",
        367 | 819 | 5348 => "windows-1252",
        874 | 1250..=1258 => return Some(format!("windows-{ccsid}").into()),
        866 => "ibm866",
        912 => "iso-8859-2",
        915 => "iso-8859-5",
        920 => "iso-8859-9",
        923 => "iso-8859-15",
        932 | 943 => "shift_jis",
        954 | 5050 => "euc-jp",
        936 | 1386 => "gbk",
        1392 | 5488 => "gb18030",
        949 | 970 | 1363 => "euc-kr",
        950 => "big5",
        _ => return None,
    }))
}

impl From<&'static CodePage> for Encoding {
    fn from(page: &'static CodePage) -> Self {
        Self(EncodingFamily::Ebcdic(page))
    }
}

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let plain = name.trim().to_ascii_lowercase().replace(['-', '_', ' '], "");
        let number = ["ccsid", "ibm", "cp", "ebcdic", "windows"].iter().find_map(|prefix| plain.strip_prefix(prefix));
        let found = match plain.as_str() {
            "ebcdic" => Some(CodePage::us().into()),
            "utf8" | "utf8sig" | "utf8bom" => Some(Self::UTF_8),
            "utf16" | "utf16le" => Some(Self::UTF_16LE),
            "utf16be" => Some(Self::UTF_16BE),
            "latin1" | "ansi" => Some(Self::WINDOWS_1252),
            _ => number.unwrap_or(&plain).parse().ok().and_then(Self::from_ccsid).or_else(|| Self::standard(name)),
        };
        found.ok_or_else(|| Error::Unknown(name.to_owned()))
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            EncodingFamily::Standard(encoding) => formatter.write_str(encoding.name()),
            EncodingFamily::Dos((ccsid, _)) => write!(formatter, "CCSID {ccsid}"),
            EncodingFamily::Ebcdic(page) => write!(formatter, "CCSID {}", page.ccsid()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_numbers_parse_and_display_as_names_that_parse_back() {
        for (name, shown) in [
            ("37", "CCSID 37"),
            ("IBM-037", "CCSID 37"),
            ("ibm01141", "CCSID 1141"),
            ("5035", "CCSID 5035"),
            ("cp850", "CCSID 850"),
            ("1208", "UTF-8"),
            ("1200", "UTF-16BE"),
            ("cp1252", "windows-1252"),
            ("ISO-8859-1", "windows-1252"),
            ("sjis", "Shift_JIS"),
        ] {
            let encoding: Encoding = name.parse().unwrap();
            assert_eq!(encoding.to_string(), shown);
            assert_eq!(shown.parse(), Ok(encoding));
        }
        assert_eq!("65535".parse::<Encoding>(), Err(Error::Unknown("65535".into())));
    }

    #[test]
    fn whole_texts_decode() {
        assert_eq!(Encoding::UTF_8.decode(b"\xEF\xBB\xBFab"), "ab");
        assert_eq!(Encoding::from_ccsid(850).unwrap().decode(b"caf\x82"), "café");
        assert_eq!(Encoding::from_ccsid(37).unwrap().decode(&[0xC1, 0x15, 0xC2, 0x25]), "A\nB\n");
    }
}
