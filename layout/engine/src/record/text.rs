//! Taking in the value of a character field: its length, and what in it cannot print.

use std::borrow::Cow;

use greenbar_ccsid::{columns, is_double_byte};
use greenbar_dds::{DataType, FieldDefinition};
use greenbar_input::{Error, WarningTopic, Warnings, composed, quoted};
use greenbar_message::{Code, Message, OptionName};
use greenbar_page::is_plain;

use super::{FieldValue, Record};
use crate::prepared::{CharacterUsage, FieldSlot, ValueRules};

const SHIFTS: [char; 2] = ['\u{E}', '\u{F}'];

impl Record {
    #[inline]
    pub(super) fn set_characters(
        &mut self,
        slot: &FieldSlot<'_>,
        given: &str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        let text = given.trim_ascii_end();
        // Printable ASCII that fits its field needs no cleaning, and is what nearly every record has.
        if is_plain(given) && text.len() <= slot.definition.length && slot.usage != CharacterUsage::Hexadecimal {
            self.values[slot.index] =
                FieldValue::Text { text: self.push(text), plain: true, is_ebcdic: value_rules.is_ebcdic };
        } else {
            self.values[slot.index] = self.characters(slot, given.trim_end_matches(' '), value_rules, warnings)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn characters(
        &mut self,
        slot: &FieldSlot<'_>,
        text: &str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Result<FieldValue, Error> {
        let cleaned = self.clean(slot, text, value_rules, warnings);
        let text = self.fit(slot, cleaned.trim_end_matches([' ', '\u{3000}']), value_rules, warnings)?;
        if slot.usage == CharacterUsage::Hexadecimal {
            self.check_hexadecimal(slot, text)?;
        }
        Ok(FieldValue::Text { text: self.push(text), plain: false, is_ebcdic: value_rules.is_ebcdic })
    }

    /// Composes accents with their letters, which share a column, and replaces control characters.
    fn clean<'t>(
        &self,
        slot: &FieldSlot<'_>,
        text: &'t str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Cow<'t, str> {
        let mut text = Cow::Borrowed(text);
        if slot.usage == CharacterUsage::Encoded {
            return text;
        }
        if !slot.definition.is_unicode()
            && let Cow::Owned(changed) = composed(&text)
        {
            text = changed.into();
        }
        // Text that was converted from EBCDIC may still have its shifts. Printing adds them again.
        if text.contains(SHIFTS) && text.contains(is_double_byte) {
            text = text.replace(SHIFTS, "").into();
        }
        if text.contains(char::is_control) {
            if value_rules.replacement.is_none() {
                self.warn(WarningTopic::Unprintable, slot, warnings, || {
                    "a control character printed as a blank: not even RPLUNPRT(*NO) lets one reach a printer".to_owned()
                });
            }
            text =
                text.replace(char::is_control, value_rules.replacement.unwrap_or(' ').encode_utf8(&mut [0; 4])).into();
        }
        text
    }

    fn fit<'t>(
        &self,
        slot: &FieldSlot<'_>,
        text: &'t str,
        value_rules: &ValueRules,
        warnings: &mut Warnings,
    ) -> Result<&'t str, Error> {
        let room = slot.definition.length;
        let Some((end, _)) = lengths(text, &slot.definition).find(|(_, length)| *length > room) else {
            return Ok(text);
        };
        let needed = lengths(text, &slot.definition).last().map_or(0, |(_, length)| length);
        let counting = match slot.definition.data_type != DataType::Graphic && columns(text) > text.chars().count() {
            true => " (2 for each double-byte character, and 2 for the shifts around each run of them)",
            false => "",
        };
        let fault = format!("{} is too long: it needs {needed}{counting} and the field holds {room}", quoted(text));
        if !value_rules.truncate {
            let cause = Message::new(Code::InvalidInput, format!("{fault}; shorten it, or use "));
            return Err(self.refuse_with(slot, cause.then_option(OptionName::TRUNCATE)));
        }
        self.warn(WarningTopic::Truncated, slot, warnings, || format!("{fault}, so it was cut"));
        Ok(text[..end].trim_end_matches(' '))
    }

    fn check_hexadecimal(&self, slot: &FieldSlot<'_>, text: &str) -> Result<(), Error> {
        if text.len().is_multiple_of(2) && text.bytes().all(|digit| digit.is_ascii_hexdigit()) {
            return Ok(());
        }
        Err(self.refuse(slot, format!("{} is not pairs of hexadecimal digits, as CVTDTA needs", quoted(text))))
    }
}

/// Where each character starts, and how much of the field's length the text takes up to and including it.
fn lengths(text: &str, definition: &FieldDefinition) -> impl Iterator<Item = (usize, usize)> {
    let unicode = definition.is_unicode();
    let graphic = definition.data_type == DataType::Graphic;
    let mut length = 0;
    let mut shifted = false;
    text.char_indices().map(move |(start, character)| {
        let double = is_double_byte(character);
        length += match (graphic, double, shifted) {
            _ if unicode => character.len_utf16(),
            (true, ..) | (false, false, _) => 1,
            (false, true, true) => 2,
            // The first of a run of double-byte characters also pays for the shifts at both ends.
            (false, true, false) => 4,
        };
        shifted = double;
        (start, length)
    })
}
