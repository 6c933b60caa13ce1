//! Record buffers, as a program fills them: each is the format's name, the indicators and the fields.

use std::io::{BufReader, Read};
use std::sync::Arc;

use greenbar_ccsid::{CodePage, Encoding};
use greenbar_dds::{DataType, Field, FieldContent, FieldDefinition, Indicators, KeywordAction};
use greenbar_input::{Error, Warnings, varies_by_country};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::Sink;
use greenbar_rows::binary;

use crate::Printer;
use crate::prepared::{PreparedFile, PreparedFormat};
use crate::record::Record;

const NAME_BYTES: usize = 10;
const INDICATOR_AREA_BYTES: usize = Indicators::LAST as usize;

/// Writes every buffer of a stream.
pub(crate) fn read(printer: &mut Printer<'_>, input: &mut dyn Read, sink: &mut dyn Sink) -> Result<(), Error> {
    let prepared = Arc::clone(&printer.prepared);
    let settings = printer.settings;
    let padded_length = settings.stated_input().checked_record_length()?;
    let mut input = BufReader::with_capacity(64 << 10, input);
    let mut next = |length: usize, bytes: &mut Vec<u8>| {
        bytes.clear();
        input.by_ref().take(length as u64).read_to_end(bytes).map_err(Error::reading)
    };
    let mut name = Vec::new();
    let mut bytes = Vec::new();
    next(NAME_BYTES, &mut name)?;
    let encoding = settings.encoding.unwrap_or_else(|| encoding_of(&name, &prepared));
    let attributes = &prepared.layout.attributes;
    let mut buffer = BufferDecoder {
        prepared: &prepared,
        encoding,
        named_code_page: attributes.code_page().filter(|&number| number == prepared.layout.code_page.ccsid()),
        is_double_byte: attributes.double_byte_data(),
        record: Record::default(),
        plain: String::new(),
        varies: false,
    };
    let mut previous = None;
    // An editor or a shell may have added a line end to the file.
    while !matches!(name[..], [] | [b'\n' | 0x1A] | [b'\r', b'\n']) {
        let number = printer.records + 1;
        let format = buffer.format(number, &name, previous)?;
        let length = write_length(&prepared, format);
        if let Some(padded) = padded_length.filter(|&padded| padded < length) {
            let cause = format!("a write of {} takes {length} bytes, but the record length is {padded}", format.name());
            return Err(Error::record(number, cause));
        }
        let read = NAME_BYTES + next(padded_length.unwrap_or(length) - NAME_BYTES, &mut bytes)?;
        if read < length {
            let cause = format!("the input ends after {read} of the {length} bytes of a write of {}", format.name());
            return Err(Error::record(number, cause));
        }
        buffer.fill(number, format, &bytes, &mut printer.write_state.warnings)?;
        printer.write(&buffer.record, sink)?;
        previous = Some(format);
        next(NAME_BYTES, &mut name)?;
    }
    if buffer.varies && settings.encoding.is_none() && encoding.code_page().is_some() {
        let words = format!("the buffers were read as {encoding}: if letters look wrong, give ");
        printer.write_state.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::ENCODING));
    }
    Ok(())
}

/// EBCDIC, if the first write names a format in it.
fn encoding_of(name: &[u8], prepared: &PreparedFile<'_>) -> Encoding {
    let ebcdic = Encoding::from(CodePage::us());
    if prepared.format_named(&ebcdic.decode(name)).is_ok() { ebcdic } else { Encoding::UTF_8 }
}

fn write_length(prepared: &PreparedFile<'_>, format: &PreparedFormat<'_>) -> usize {
    NAME_BYTES + if prepared.file.indicator_area { INDICATOR_AREA_BYTES } else { 0 } + format.format.length
}

/// Turns the bytes of writes into records.
struct BufferDecoder<'p, 'a> {
    prepared: &'p PreparedFile<'a>,
    encoding: Encoding,
    /// The code page of the CHRID attribute.
    named_code_page: Option<u16>,
    /// IGCDTA: the file has double-byte data.
    is_double_byte: bool,
    record: Record,
    plain: String,
    /// Some text would be different in another EBCDIC code page.
    varies: bool,
}

impl<'p, 'a> BufferDecoder<'p, 'a> {
    fn format(
        &self,
        number: u64,
        name: &[u8],
        previous: Option<&PreparedFormat<'_>>,
    ) -> Result<&'p PreparedFormat<'a>, Error> {
        self.prepared.format_named(self.encoding.decode(name).trim_end_matches('\0')).map_err(|cause| {
            let fault = Message::new(
                Code::InvalidInput,
                format!("{cause}. The name's bytes are {}. ", binary::hexadecimal(name)),
            );
            let cause = match previous {
                Some(format) => {
                    let length = write_length(self.prepared, format);
                    let hint = format!(
                        "The write before it, of {}, should take {length} bytes: for padded writes, give ",
                        format.name()
                    );
                    fault.then(hint).then_option(OptionName::RECORD_LENGTH)
                }
                None => {
                    let hint = format!("It was read as {}: name another encoding with ", self.encoding);
                    fault.then(hint).then_option(OptionName::ENCODING)
                }
            };
            Error::in_record(number, None, cause)
        })
    }

    /// Fills the record from the bytes after the format's name, whose length the caller has checked.
    fn fill(
        &mut self,
        number: u64,
        format: &PreparedFormat<'_>,
        bytes: &[u8],
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        self.record.reset(number, format);
        let buffer = if self.prepared.file.indicator_area {
            self.set_indicators(1..=Indicators::LAST, bytes)?;
            &bytes[INDICATOR_AREA_BYTES..]
        } else {
            self.set_indicators(format.format.indicators.iter().copied(), bytes)?;
            bytes
        };
        let fields = format.format.fields.iter().zip(&format.slots);
        for (field, slot) in fields.filter(|(field, _)| field.content == FieldContent::Data) {
            let bytes = &buffer[field.offset..][..field.definition.bytes()];
            let definition = self.as_sent(field);
            binary::decode(&definition, bytes, self.encoding, &mut self.plain)
                .map_err(|fault| Error::in_record(number, Some(&slot.name), fault.message()))?;
            self.varies = self.varies || varies_by_country(&self.plain);
            self.record.set(slot, &self.plain, &self.prepared.value_rules, warnings)?;
            if let Some(is_ebcdic) = binary::is_own_encoding_ebcdic(&definition, self.encoding) {
                self.record.set_ebcdic(slot, is_ebcdic);
            }
        }
        Ok(())
    }

    /// The definition by which to decode a field. With CHRID or IGCALTTYP, the file's attributes change its CCSID or
    /// type.
    fn as_sent(&self, field: &Field) -> FieldDefinition {
        let mut definition = field.definition;
        let is_text = definition.data_type == DataType::Character;
        for keyword in field.keywords.iter().filter(|_| is_text) {
            match keyword.action {
                KeywordAction::CharacterIdentifier => definition.ccsid = self.named_code_page,
                KeywordAction::AlternateType if self.is_double_byte => definition.data_type = DataType::Open,
                _ => {}
            }
        }
        definition
    }

    fn set_indicators(&mut self, indicators: impl Iterator<Item = u8>, bytes: &[u8]) -> Result<(), Error> {
        for (indicator, &byte) in indicators.zip(bytes) {
            match self.encoding.code_page().map_or(char::from(byte), |page| page.character(byte)) {
                '1' => self.record.indicators.set(indicator, true),
                '0' | ' ' | '\0' => {}
                _ => {
                    let cause = format!("indicator {indicator:02} is {}, and not 0 or 1", binary::hexadecimal(&[byte]));
                    return Err(Error::record(self.record.number, cause));
                }
            }
        }
        Ok(())
    }
}
