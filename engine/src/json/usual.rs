//! A short cut for the records that nearly every sender writes: the format first, and values with no escapes.
//!
//! It gives up on anything else, a fault included. The full parser then reads the record again, so what is accepted and
//! what is said of the rest are decided there alone.

use greenbar_dds::Indicators;

use super::record::Parser;
use crate::Warnings;
use crate::plan::FormatPlan;

impl<'p, 'a> Parser<'p, 'a> {
    /// Reads the object at the start of `text` into the record, and gives its length.
    #[inline]
    pub(super) fn parse_usual(&mut self, text: &str, number: u64, warnings: &mut Warnings) -> Option<usize> {
        let mut cursor = Cursor { text, at: 0 };
        cursor.take(b'{')?;
        cursor.key("format")?;
        let last = &self.plan.formats[self.record.format];
        let format = match cursor.quoted(last.name()) {
            Some(()) => last,
            None => self.plan.format_named(cursor.string()?).ok()?,
        };
        self.record.reset(number, format);
        let mut has_more = cursor.take(b',').is_some();
        if has_more && cursor.key("fields").is_some() {
            self.usual_fields(&mut cursor, format, warnings)?;
            has_more = cursor.take(b',').is_some();
        }
        if has_more {
            cursor.key("indicators")?;
            self.record.indicators = cursor.indicators()?;
        }
        cursor.take(b'}').map(|()| cursor.at)
    }

    #[inline]
    fn usual_fields(
        &mut self,
        cursor: &mut Cursor<'_>,
        format: &'p FormatPlan<'a>,
        warnings: &mut Warnings,
    ) -> Option<()> {
        cursor.take(b'{')?;
        if cursor.take(b'}').is_some() {
            return Some(());
        }
        for place in 0.. {
            let slot = match self.expected(format, place) {
                Some((key, slot)) if cursor.quoted(key).is_some() => slot,
                _ => self.slot_at(format, place, cursor.string()?).ok()?,
            };
            cursor.take(b':')?;
            let value = cursor.value().filter(|_| !self.record.is_given(slot.index))?;
            // A number that the end of the text cuts short must not be taken, as it could give a false warning.
            let is_last = cursor.take(b',').is_none();
            if is_last {
                cursor.take(b'}')?;
            }
            self.record.set(slot, value, &self.plan.intake, warnings).ok()?;
            if is_last {
                break;
            }
        }
        Some(())
    }
}

/// A place in a text. Each method first passes blanks, and gives `None` if something else comes next.
struct Cursor<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Cursor<'t> {
    #[inline]
    fn rest(&mut self) -> &'t [u8] {
        let mut rest = &self.text.as_bytes()[self.at..];
        while let [b' ' | b'\n' | b'\r' | b'\t', after @ ..] = rest {
            (rest, self.at) = (after, self.at + 1);
        }
        rest
    }

    #[inline]
    fn take(&mut self, byte: u8) -> Option<()> {
        (self.rest().first() == Some(&byte)).then(|| self.at += 1)
    }

    /// Takes exactly this string.
    #[inline]
    fn quoted(&mut self, wanted: &str) -> Option<()> {
        let [b'"', inner @ .., b'"'] = self.rest().get(..wanted.len() + 2)? else { return None };
        // Names are too short for a call of memcmp to pay.
        inner.iter().zip(wanted.bytes()).all(|(&given, wanted)| given == wanted).then(|| self.at += wanted.len() + 2)
    }

    #[inline]
    fn key(&mut self, wanted: &str) -> Option<()> {
        self.quoted(wanted)?;
        self.take(b':')
    }

    #[inline]
    fn string(&mut self) -> Option<&'t str> {
        let [b'"', inner @ ..] = self.rest() else { return None };
        let length = inner.iter().position(|&byte| byte == b'"' || byte == b'\\' || byte < b' ')?;
        (inner[length] == b'"').then(|| &self.advance(length + 2)[1..=length])
    }

    /// A number with no exponent.
    #[inline]
    fn number(&mut self) -> Option<&'t str> {
        let rest = self.rest();
        let digits = |from: usize| rest[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let sign = usize::from(rest.first() == Some(&b'-'));
        let whole = Some(digits(sign)).filter(|&whole| whole == 1 || (whole > 1 && rest[sign] != b'0'))?;
        let fraction = match rest.get(sign + whole) {
            Some(b'.') => Some(digits(sign + whole + 1)).filter(|&decimals| decimals > 0)? + 1,
            _ => 0,
        };
        Some(self.advance(sign + whole + fraction))
    }

    /// A string or a number. Null is empty.
    #[inline]
    fn value(&mut self) -> Option<&'t str> {
        match self.rest() {
            [b'"', ..] => self.string(),
            [b'n', b'u', b'l', b'l', ..] => Some(&self.advance(4)[..0]),
            _ => self.number(),
        }
    }

    fn indicators(&mut self) -> Option<Indicators> {
        let mut indicators = Indicators::NONE;
        self.take(b'[')?;
        let mut has_more = self.rest().first() != Some(&b']');
        while has_more {
            indicators.set(self.number()?.parse().ok().filter(|number| (1..=Indicators::LAST).contains(number))?, true);
            has_more = self.take(b',').is_some();
        }
        self.take(b']').map(|()| indicators)
    }

    #[inline]
    fn advance(&mut self, length: usize) -> &'t str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }
}
