//! The fixed-length records of a physical file.

use std::io::{BufReader, Read};

use greenbar_ccsid::{CodePage, Encoding};
use greenbar_dds::{DataType, DatabaseField, DatabaseFormat};
use greenbar_input::{Error, HEAD_BYTES, InputUnit, StatedInput, varies_by_country};
use greenbar_message::{Code, Message, OptionName};

use crate::binary::BadBytes;
use crate::recognise::LINE_ENDS;
use crate::{CellKind, Row, TableBuilder, ValueType, binary};

/// Reads records that start with `head` and go on in `rest`.
pub(crate) fn read(
    head: &[u8],
    rest: impl Read,
    format: &DatabaseFormat,
    stated: StatedInput,
    builder: &mut TableBuilder<'_>,
) -> Result<(), Error> {
    let encoding = stated.encoding.unwrap_or_else(|| likeliest_encoding(head, format));
    let (stride, line_end) = stride(head, format, stated)?;
    builder.columns.unit = InputUnit::Record;
    builder.columns.are_from_layout = true;
    builder.columns.code_page = encoding.code_page();
    for field in &format.fields {
        let column = builder.add_column(&field.name, Some(field))?;
        builder.columns.all[column].is_ebcdic = binary::is_own_encoding_ebcdic(&field.definition, encoding);
    }
    let mut input = BufReader::with_capacity(64 << 10, head.chain(rest));
    let mut record = Vec::new();
    let mut row = Row::default();
    let mut plain = String::new();
    let mut doubtful = false;
    for number in 1.. {
        record.clear();
        input.by_ref().take(stride as u64).read_to_end(&mut record).map_err(Error::reading)?;
        // DOS's end-of-file byte is not a record.
        if matches!(record[..], [] | [0x1A]) && record.len() < stride {
            break;
        } else if record.len() < stride - line_end {
            return Err(Error::refused(
                Code::InvalidInput,
                format!(
                    "record {number} has {} bytes, but a record of {} has {stride}: the data was cut short, was not \
                 transferred in binary, or has another layout",
                    record.len(),
                    format.name
                ),
            )
            .at(number, None));
        }
        row.start(number);
        for field in &format.fields {
            match content(field, &record)
                .and_then(|bytes| binary::decode(&field.definition, bytes, encoding, &mut plain))
            {
                Ok(()) => row.push(CellKind::Value(ValueType::of(field.definition.data_type)), &plain),
                Err(fault) => row.push(fault.kind, &fault.words),
            }
            doubtful |= stated.encoding.is_none() && field.definition.ccsid.is_none() && varies_by_country(&plain);
        }
        builder.push(&row)?;
    }
    if doubtful && encoding.code_page().is_some() {
        let words = format!("the records were read as {encoding}: if letters look wrong, give ");
        builder.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::ENCODING));
    }
    Ok(())
}

/// Whether the first bytes of some data are a whole number of records, as far as they show.
pub(crate) fn divides(head: &[u8], format: &DatabaseFormat, stated: StatedInput) -> Result<bool, Error> {
    let (stride, line_end) = stride(head, format, stated)?;
    Ok(line_end > 0 || head.len() == HEAD_BYTES || matches!(head.chunks_exact(stride).remainder(), [] | [0x1A]))
}

/// Whether the first bytes of some data are plainly records, and not lines of text that happen to be as long.
pub(crate) fn fits(head: &[u8], format: &DatabaseFormat, stated: StatedInput) -> Result<bool, Error> {
    let (stride, _) = stride(head, format, stated)?;
    let encoding = stated.encoding.unwrap_or_else(|| likeliest_encoding(head, format));
    let mut plain = String::new();
    let mut is_sound = |record: &[u8], field: &DatabaseField| {
        let value =
            content(field, record).and_then(|bytes| binary::decode(&field.definition, bytes, encoding, &mut plain));
        value.is_ok() && !plain.contains(LINE_ENDS)
    };
    let mut records = head.chunks_exact(stride);
    let are_sound = records.all(|record| format.fields.iter().all(|field| is_sound(record, field)));
    Ok(are_sound && divides(head, format, stated)?)
}

/// Whether the first bytes of some data have a line end after each record.
pub(crate) fn has_line_ends(head: &[u8], format: &DatabaseFormat, stated: StatedInput) -> Result<bool, Error> {
    stride(head, format, stated).map(|(_, line_end)| line_end > 0)
}

/// A field's bytes, without the count and the padding of a varying one.
fn content<'r>(field: &DatabaseField, record: &'r [u8]) -> Result<&'r [u8], BadBytes> {
    match &record[field.offset..][..field.bytes()] {
        [high, low, data @ ..] if field.varying => {
            let unit = if field.definition.data_type == DataType::Graphic { 2 } else { 1 };
            data.get(..usize::from(u16::from_be_bytes([*high, *low])) * unit).ok_or_else(|| {
                BadBytes::invalid(format!(
                    "its length, {}, is more than the field holds",
                    binary::hexadecimal(&[*high, *low])
                ))
            })
        }
        bytes => Ok(bytes),
    }
}

/// EBCDIC, unless the first record's text and zoned fields have more of ASCII's blanks and digits.
fn likeliest_encoding(head: &[u8], format: &DatabaseFormat) -> Encoding {
    let is_readable = |field: &&DatabaseField| {
        field.definition.ccsid.is_none_or(|ccsid| ccsid != 1208)
            && matches!(field.definition.data_type, DataType::Character | DataType::Zoned | DataType::Date(..))
    };
    let fields = format.fields.iter().filter(is_readable);
    let bytes = fields.filter_map(|field| head.get(field.offset..field.offset + field.bytes())).flatten();
    let ascii = bytes.clone().filter(|byte| matches!(byte, b' ' | b'0'..=b'9')).count();
    if ascii > bytes.filter(|&&byte| byte == 0x40 || byte > 0x80).count() {
        Encoding::UTF_8
    } else {
        CodePage::us().into()
    }
}

/// The bytes from one record to the next, and how many of them are a line end.
fn stride(head: &[u8], format: &DatabaseFormat, stated: StatedInput) -> Result<(usize, usize), Error> {
    let length = format.length.max(1);
    match stated.checked_record_length()? {
        Some(given) if given < length => {
            let message = Message::about(Code::InvalidOption, OptionName::RECORD_LENGTH);
            Err(Error::Refused(message.then(format!(" {given} is less than the {length} bytes of {}", format.name))))
        }
        Some(given) => Ok((given, 0)),
        None => {
            let ends_each = |end: &&[u8]| {
                let mut records = head.chunks_exact(length + end.len());
                records.len() > 0 && records.all(|record| record.ends_with(end))
            };
            let ends: [&[u8]; 5] = [b"\r\n", b"\n", &[0x0D, 0x25], &[0x25], &[0x15]];
            let line_end = ends.into_iter().find(ends_each).map_or(0, <[u8]>::len);
            Ok((length + line_end, line_end))
        }
    }
}
