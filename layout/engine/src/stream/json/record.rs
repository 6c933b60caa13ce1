//! One JSON object to a record, with its keys and values borrowed from the input.

use std::borrow::Cow;
use std::fmt;

use greenbar_dds::Indicators;
use greenbar_input::json::{hint, is_deeper, too_deep};
use greenbar_input::limits::{JSON_DEPTH, RECORD_BYTES};
use greenbar_input::{Error, InputUnit, Warnings, quoted, suggestion};
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::TextWindow;
use super::fast_path::FastParser;
use crate::prepared::{PreparedFile, PreparedFormat};
use crate::record::{Record, indicator};

/// Whether the window held the whole of a record.
pub(super) enum ParseOutcome {
    Complete,
    Incomplete,
}

/// Reads the records of one stream.
pub(super) struct RecordParser<'p, 'a> {
    prepared: &'p PreparedFile<'a>,
    pub record: Record,
    fast_path: FastParser<'p, 'a>,
    /// For each format, the keys that it last came with and their slots. Senders rarely change their order.
    keys: Vec<Vec<(String, usize)>>,
    /// Why the record is refused, where serde's own error cannot carry it.
    refusal: Option<Error>,
}

impl<'p, 'a> RecordParser<'p, 'a> {
    pub fn new(prepared: &'p PreparedFile<'a>) -> Self {
        let keys = vec![Vec::new(); prepared.formats.len()];
        RecordParser { prepared, record: Record::default(), fast_path: FastParser::new(prepared), keys, refusal: None }
    }

    /// Reads the object at the start of the window into `record`, and consumes it.
    #[inline]
    pub fn parse(
        &mut self,
        window: &mut TextWindow<'_>,
        number: u64,
        warnings: &mut Warnings,
    ) -> Result<ParseOutcome, Error> {
        let text = window.rest();
        if let Some(length @ ..=RECORD_BYTES) = self.fast_path.parse(text, number, &mut self.record, warnings) {
            window.consume(length);
            return Ok(ParseOutcome::Complete);
        }
        self.parse_any(window, number, warnings)
    }

    #[inline(never)]
    fn parse_any(
        &mut self,
        window: &mut TextWindow<'_>,
        number: u64,
        warnings: &mut Warnings,
    ) -> Result<ParseOutcome, Error> {
        let text = window.rest();
        let mut deserializer = serde_json::Deserializer::from_str(text);
        let parsed = deserializer.deserialize_map(RecordVisitor { parser: self, number, warnings });
        let length = deserializer.into_iter::<IgnoredAny>().byte_offset();
        match (parsed, self.refusal.take()) {
            (Ok(()), _) if length > RECORD_BYTES => Err(TextWindow::too_long(number)),
            (Ok(()), _) => {
                window.consume(length);
                Ok(ParseOutcome::Complete)
            }
            _ if is_deeper(&text[..text.floor_char_boundary(length)], JSON_DEPTH) => {
                Err(too_deep(InputUnit::Record, number))
            }
            // A number that the window's end cuts short can look wrong, and be right once it is whole.
            _ if length == text.len() && !text.ends_with('}') => Ok(ParseOutcome::Incomplete),
            (Err(_), Some(refusal)) => Err(refusal),
            (Err(error), None) if error.is_eof() => Ok(ParseOutcome::Incomplete),
            (Err(error), None) => {
                let what = if error.is_syntax() { "it is not valid JSON" } else { "it is not a write" };
                Err(Error::record(number, format!("{what}: {error} of the record{}", hint(&error))))
            }
        }
    }

    #[cold]
    fn refuse<E: de::Error>(&mut self, refusal: Error) -> E {
        self.refusal = Some(refusal);
        E::custom("refused")
    }
}

/// The whole object.
struct RecordVisitor<'o, 'p, 'a> {
    parser: &'o mut RecordParser<'p, 'a>,
    number: u64,
    warnings: &'o mut Warnings,
}

const KEYS: [&str; 3] = ["format", "fields", "indicators"];

impl<'de> Visitor<'de> for RecordVisitor<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let RecordVisitor { parser, number, warnings } = self;
        let prepared = parser.prepared;
        let mut format = None;
        let mut early_fields = None::<&RawValue>;
        let mut indicators = Indicators::NONE;
        let mut seen = [false; KEYS.len()];
        while let Some(key) = map.next_key_seed(StringVisitor("a key"))? {
            let Some(index) = KEYS.iter().position(|known| known.eq_ignore_ascii_case(&key)) else {
                let nearest = suggestion(&key, ["FORMAT", "FIELDS", "INDICATORS"]).to_lowercase();
                let cause = format!(
                    "{} is not format, fields or indicators{nearest}, and values go inside fields",
                    quoted(&key)
                );
                return Err(parser.refuse(Error::record(number, cause)));
            };
            if std::mem::replace(&mut seen[index], true) {
                return Err(parser.refuse(Error::record(number, format!("it has {} twice", KEYS[index]))));
            }
            match (index, format) {
                (0, _) => {
                    let name = map.next_value_seed(StringVisitor("the name of a record format"))?;
                    let named =
                        prepared.format_named(&name).map_err(|cause| parser.refuse(Error::record(number, cause)))?;
                    parser.record.reset(number, named);
                    format = Some(named);
                }
                (1, Some(format)) => map.next_value_seed(FieldsVisitor { parser, format, warnings })?,
                // Fields that come before the format cannot be read yet, so they are kept as raw JSON.
                (1, None) => early_fields = Some(map.next_value()?),
                _ => indicators = map.next_value_seed(IndicatorsVisitor)?,
            }
        }
        let Some(format) = format else {
            let cause =
                format!("it names no record format: add one, as in \"format\": \"{}\"", prepared.formats[0].name());
            return Err(parser.refuse(Error::record(number, cause)));
        };
        if let Some(fields) = early_fields {
            FieldsVisitor { parser, format, warnings }.deserialize(fields).map_err(de::Error::custom)?;
        }
        parser.record.indicators = indicators;
        Ok(())
    }
}

/// The value of `fields`.
struct FieldsVisitor<'o, 'p, 'a> {
    parser: &'o mut RecordParser<'p, 'a>,
    format: &'p PreparedFormat<'a>,
    warnings: &'o mut Warnings,
}

impl<'de> DeserializeSeed<'de> for FieldsVisitor<'_, '_, '_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for FieldsVisitor<'_, '_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("fields as an object of names and values")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    /// PHP and Lua write an empty table as an empty array.
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        match items.next_element::<IgnoredAny>()? {
            Some(_) => Err(de::Error::invalid_type(de::Unexpected::Seq, &self)),
            None => Ok(()),
        }
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<(), A::Error> {
        let mut place = 0;
        while let Some(key) = map.next_key_seed(StringVisitor("a field's name"))? {
            let value: &RawValue = map.next_value()?;
            self.set(place, &key, value.get()).map_err(|refusal| self.parser.refuse(refusal))?;
            place += 1;
        }
        Ok(())
    }
}

impl FieldsVisitor<'_, '_, '_> {
    #[inline]
    fn set(&mut self, place: usize, key: &str, json: &str) -> Result<(), Error> {
        let RecordParser { prepared, record, keys, .. } = &mut *self.parser;
        let keys = &mut keys[self.format.index];
        let slot = match keys.get(place) {
            Some((known, slot)) if known == key => &self.format.slots[*slot],
            _ => {
                let slot = self.format.slot_named(key).map_err(|cause| Error::record(record.number, cause))?;
                keys.resize(keys.len().max(place + 1), (key.to_owned(), slot.index));
                keys[place].0.replace_range(.., key);
                keys[place].1 = slot.index;
                slot
            }
        };
        if record.is_given(slot.index) {
            return Err(record.refuse(slot, "it is given twice".to_owned()));
        }
        let unescaped: String;
        let given = match json.as_bytes() {
            [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => &json[1..json.len() - 1],
            [b'"', ..] => {
                let half_a_pair =
                    |_| record.refuse(slot, "it has a \\u escape that is half of a surrogate pair".to_owned());
                unescaped = serde_json::from_str(json).map_err(half_a_pair)?;
                &unescaped
            }
            [b'-' | b'0'..=b'9', ..] => json,
            b"null" => "",
            _ => return Err(record.refuse(slot, format!("{} is not a string or a number", quoted(json)))),
        };
        record.set(slot, given, &prepared.value_rules, self.warnings)
    }
}

/// The value of `indicators`: numbers, or strings such as `"07"`.
struct IndicatorsVisitor;

impl<'de> DeserializeSeed<'de> for IndicatorsVisitor {
    type Value = Indicators;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Indicators, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for IndicatorsVisitor {
    type Value = Indicators;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of the indicators that are on, such as [7, 30]")
    }

    fn visit_unit<E>(self) -> Result<Indicators, E> {
        Ok(Indicators::NONE)
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Indicators, A::Error> {
        let mut indicators = Indicators::NONE;
        while let Some(item) = items.next_element::<&RawValue>()? {
            let digits = item.get().trim_matches('"');
            let number = indicator(digits.strip_suffix(".0").unwrap_or(digits));
            let fault = || de::Error::custom(format!("{} is not an indicator from 1 to 99", quoted(digits)));
            indicators.set(number.ok_or_else(fault)?, true);
        }
        Ok(indicators)
    }
}

/// Reads a string, which is borrowed unless it has escapes. Its own text says what is expected, for a message.
struct StringVisitor(&'static str);

impl<'de> DeserializeSeed<'de> for StringVisitor {
    type Value = Cow<'de, str>;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<'de> Visitor<'de> for StringVisitor {
    type Value = Cow<'de, str>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0)
    }

    #[inline]
    fn visit_borrowed_str<E>(self, text: &'de str) -> Result<Self::Value, E> {
        Ok(text.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
        Ok(text.to_owned().into())
    }
}
