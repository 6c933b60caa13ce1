//! The bytes of a field, as a program or a database holds them.

use std::fmt::Write;

use greenbar_ccsid::{CodePage, Encoding};
use greenbar_dds::{DataType, DateFormat, FieldDefinition, Precision};
use greenbar_message::Message;
use jiff::civil::Date;

use crate::{CellKind, DateOrder, ValueType, date, number};

/// What is wrong with the bytes of a field, in the form in which a row's cell holds that.
#[derive(Debug)]
pub struct BadBytes {
    pub(crate) kind: CellKind,
    pub(crate) words: String,
}

impl BadBytes {
    /// Bytes that no option can mend.
    pub(crate) fn invalid(words: String) -> BadBytes {
        BadBytes { kind: CellKind::Fault, words }
    }

    /// Bytes that may be in another encoding. The option that names it will follow the words.
    fn misread(words: String) -> BadBytes {
        BadBytes { kind: CellKind::EncodingFault, words }
    }

    /// What to tell the user.
    pub fn message(&self) -> Message {
        self.kind.fault(&self.words)
    }
}

/// Bytes as a message shows them, such as `X'12345F'`.
pub fn hexadecimal(bytes: &[u8]) -> String {
    let mut text = String::new();
    push_hexadecimal(&bytes[..bytes.len().min(64)], &mut text);
    format!("X'{text}'")
}

fn push_hexadecimal(bytes: &[u8], text: &mut String) {
    // Writing to a string cannot fail.
    let _ = bytes.iter().try_for_each(|byte| write!(text, "{byte:02X}"));
}

/// Replaces `plain` with a field's value in the plain spelling of its type, or says what is wrong with the bytes.
pub fn decode(field: &FieldDefinition, bytes: &[u8], encoding: Encoding, plain: &mut String) -> Result<(), BadBytes> {
    plain.clear();
    let is_valid = match field.data_type {
        DataType::Zoned => zoned(bytes, encoding, field.decimals, plain),
        DataType::Packed => packed(bytes, field.decimals, plain),
        DataType::Binary => {
            let sign = if bytes.first().is_some_and(|&first| first >= 0x80) { -1 } else { 0 };
            let value = bytes.iter().fold(sign, |value: i64, &byte| value << 8 | i64::from(byte));
            number::write_plain(&format!("{value}e-{}", field.decimals), plain)
        }
        DataType::Float(Precision::Single) => {
            bytes.try_into().is_ok_and(|bytes| number::write_plain(&format!("{:e}", f32::from_be_bytes(bytes)), plain))
        }
        DataType::Float(Precision::Double) => {
            bytes.try_into().is_ok_and(|bytes| number::write_plain(&format!("{:e}", f64::from_be_bytes(bytes)), plain))
        }
        DataType::Hexadecimal => {
            push_hexadecimal(bytes, plain);
            true
        }
        DataType::Date(..) | DataType::Time(..) | DataType::Timestamp => {
            moment(field.data_type, encoding.decode(bytes).trim_matches([' ', '\0']), plain).is_some()
        }
        DataType::Character | DataType::Open | DataType::Graphic => return text(field, bytes, encoding, plain),
    };
    let what = match field.data_type {
        _ if is_valid => return Ok(()),
        DataType::Zoned => "zoned decimal data",
        DataType::Packed => "packed decimal data",
        DataType::Float(_) => "a finite number",
        other => ValueType::of(other).noun(),
    };
    Err(BadBytes::invalid(format!("{} is not {what}", hexadecimal(bytes))))
}

/// The encoding that a field's CCSID gives it among records in `encoding`, if it gives it one.
fn own_encoding(field: &FieldDefinition, encoding: Encoding) -> Option<Encoding> {
    let own = Encoding::from_ccsid(field.ccsid?.into())?;
    // If the records are not EBCDIC, the transfer converted them, and the field's own EBCDIC CCSID no longer holds.
    (own.code_page().is_none() || encoding.code_page().is_some()).then_some(own)
}

/// Whether a field is read as EBCDIC, if its own CCSID decides that and not the encoding of the records.
pub fn is_own_encoding_ebcdic(field: &FieldDefinition, encoding: Encoding) -> Option<bool> {
    own_encoding(field, encoding).map(|own| own.code_page().is_some())
}

fn text(field: &FieldDefinition, bytes: &[u8], encoding: Encoding, plain: &mut String) -> Result<(), BadBytes> {
    let encoding = own_encoding(field, encoding).unwrap_or(encoding);
    match encoding.code_page() {
        Some(page) if field.data_type == DataType::Graphic => mixed(page)?.decode_graphic(bytes, plain),
        Some(page) if field.data_type == DataType::Open && bytes.contains(&0x0E) => mixed(page)?.decode(bytes, plain),
        Some(page) => page.decode(bytes, plain),
        None if encoding == Encoding::UTF_8 => {
            plain.push_str(str::from_utf8(bytes).map_err(|_| {
                BadBytes::misread(format!("{} is not UTF-8: name the encoding with ", hexadecimal(bytes)))
            })?)
        }
        None => plain.push_str(&encoding.decode(bytes)),
    }
    plain.truncate(plain.trim_end_matches([' ', '\u{3000}', '\0']).len());
    Ok(())
}

fn mixed(page: &'static CodePage) -> Result<&'static CodePage, BadBytes> {
    Some(page).filter(|page| page.is_mixed()).ok_or_else(|| {
        BadBytes::misread(format!("it has double-byte text, which {page:?} lacks: name a CCSID such as 1399 with "))
    })
}

/// Reads a zoned number. In data that is not EBCDIC, a signed last digit is either the letter that conversion turned it
/// into, or `p` to `y` as COBOL writes a negative one.
fn zoned(bytes: &[u8], encoding: Encoding, decimals: usize, plain: &mut String) -> bool {
    let Some((&last, rest)) = bytes.split_last() else { return false };
    let (zero, last) = match last {
        _ if encoding.code_page().is_some() => (0xF0, last),
        b'0'..=b'9' => (b'0', 0xF0 + (last - b'0')),
        b'p'..=b'y' => (b'0', 0xD0 + (last - b'p')),
        b'{' | b'}' | b'A'..=b'R' => (b'0', CodePage::us().byte(last.into()).unwrap_or_default()),
        _ => return false,
    };
    let digits = rest.iter().map(|byte| byte.wrapping_sub(zero)).chain([last & 0xF]);
    decimal(digits, last >> 4, decimals, plain)
}

fn packed(bytes: &[u8], decimals: usize, plain: &mut String) -> bool {
    let Some((&last, rest)) = bytes.split_last() else { return false };
    decimal(rest.iter().flat_map(|byte| [byte >> 4, byte & 0xF]).chain([last >> 4]), last & 0xF, decimals, plain)
}

fn decimal(digits: impl Iterator<Item = u8> + Clone, sign: u8, decimals: usize, plain: &mut String) -> bool {
    if sign < 0xA || digits.clone().any(|digit| digit > 9) {
        return false;
    }
    if matches!(sign, 0xB | 0xD) && digits.clone().any(|digit| digit != 0) {
        plain.push('-');
    }
    let whole = digits.clone().count().saturating_sub(decimals);
    let digits = digits.map(|digit| char::from(b'0' + digit));
    let start = plain.len();
    plain.extend(digits.clone().take(whole).skip_while(|&digit| digit == '0'));
    plain.extend((plain.len() == start).then_some('0'));
    plain.extend((decimals > 0).then_some('.').into_iter().chain(digits.skip(whole)));
    true
}

/// Appends the plain spelling of a date, time or timestamp that is in its field's own format.
pub(crate) fn moment(data_type: DataType, text: &str, plain: &mut String) -> Option<()> {
    let (day, time) = match data_type {
        _ if text.is_empty() => return Some(()),
        DataType::Time(..) => (Date::ZERO, date::clock_time(text)?.0),
        _ if date::is_no_date(text) => return Some(()),
        _ => {
            let order = match data_type {
                DataType::Date(DateFormat::Usa | DateFormat::Mdy, _) => DateOrder::Mdy,
                DataType::Date(DateFormat::Eur | DateFormat::Dmy, _) => DateOrder::Dmy,
                _ => DateOrder::Ymd,
            };
            let written = date::SpelledDate::expected(text)?;
            (written.date(order)?, written.time.unwrap_or_default())
        }
    };
    date::write_plain(ValueType::of(data_type), day, time, plain);
    Some(())
}

#[cfg(test)]
mod tests {
    use greenbar_dds::Separator;

    use super::*;

    fn read(data_type: DataType, decimals: usize, encoding: &str, bytes: &[u8]) -> String {
        let field = FieldDefinition { decimals, ..FieldDefinition::new(data_type, 5) };
        let mut plain = String::new();
        decode(&field, bytes, encoding.parse().unwrap(), &mut plain).map(|()| plain).unwrap_or_else(|fault| fault.words)
    }

    #[test]
    fn every_numeric_type_gives_a_plain_decimal() {
        assert_eq!(read(DataType::Zoned, 2, "37", &[0xF0, 0xF0, 0xF1, 0xF2, 0xD5]), "-1.25");
        assert_eq!(read(DataType::Zoned, 2, "utf-8", b"0012N"), "-1.25");
        assert_eq!(read(DataType::Zoned, 2, "utf-8", b"0012u"), "-1.25");
        assert_eq!(read(DataType::Zoned, 0, "utf-8", b"00129"), "129");
        assert_eq!(read(DataType::Packed, 5, "37", &[0x01, 0x23, 0x4C]), "0.01234");
        assert_eq!(read(DataType::Packed, 1, "37", &[0x00, 0x0D]), "0.0");
        assert_eq!(read(DataType::Binary, 2, "37", &[0xFF, 0x83]), "-1.25");
        assert_eq!(read(DataType::Float(Precision::Single), 0, "37", &[0x3D, 0xCC, 0xCC, 0xCD]), "0.1");
    }

    #[test]
    fn bad_decimal_data_shows_its_bytes() {
        assert_eq!(read(DataType::Packed, 0, "37", &[0x40, 0x40]), "X'4040' is not packed decimal data");
        assert_eq!(read(DataType::Zoned, 0, "37", &[0xF1, 0x40]), "X'F140' is not zoned decimal data");
        assert_eq!(read(DataType::Zoned, 0, "37", &[0xC1, 0xF1]), "X'C1F1' is not zoned decimal data");
    }

    #[test]
    fn a_date_is_in_its_fields_order() {
        assert_eq!(read(DataType::Date(DateFormat::Dmy, Separator::Job), 0, "utf-8", b"01/02/26"), "2026-02-01");
        assert_eq!(read(DataType::Date(DateFormat::Mdy, Separator::Job), 0, "utf-8", b"01/02/26"), "2026-01-02");
    }
}
