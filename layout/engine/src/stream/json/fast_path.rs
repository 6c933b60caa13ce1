//! A fast path for the records that nearly every sender writes: the format first, and values with no escapes.
//!
//! It gives up on anything else, a fault included. The full parser then reads the record again, so it alone decides
//! what is refused and with what message.

use greenbar_dds::Indicators;
use greenbar_input::Warnings;

use crate::prepared::{PreparedFile, PreparedFormat};
use crate::record::{Record, indicator};

pub(super) struct FastParser<'p, 'a> {
    prepared: &'p PreparedFile<'a>,
    /// For each format, the text that came before each value in its last record, such as `, "ITEM": `, and that field's
    /// slot. A record that repeats the text needs no look-up of the name.
    leads: Vec<Vec<(String, usize)>>,
}

impl<'p, 'a> FastParser<'p, 'a> {
    pub fn new(prepared: &'p PreparedFile<'a>) -> Self {
        FastParser { prepared, leads: vec![Vec::new(); prepared.formats.len()] }
    }

    /// Reads the object at the start of `text` into the record, and gives its length.
    #[inline]
    pub fn parse(&mut self, text: &str, number: u64, record: &mut Record, warnings: &mut Warnings) -> Option<usize> {
        let mut cursor = JsonCursor { text, at: 0 };
        cursor.take(b'{')?;
        cursor.key(b"\"format\"")?;
        let name = cursor.string()?;
        let last = &self.prepared.formats[record.format];
        let format = if name == last.name() { last } else { self.prepared.format_named(name).ok()? };
        record.reset(number, format);
        let mut has_more = cursor.take(b',').is_some();
        if has_more && cursor.key(b"\"fields\"").is_some() {
            self.fields(&mut cursor, format, record, warnings)?;
            has_more = cursor.take(b',').is_some();
        }
        if has_more {
            cursor.key(b"\"indicators\"")?;
            record.indicators = cursor.indicators()?;
        }
        cursor.take(b'}').map(|()| cursor.at)
    }

    #[inline]
    fn fields(
        &mut self,
        cursor: &mut JsonCursor<'_>,
        format: &PreparedFormat<'_>,
        record: &mut Record,
        warnings: &mut Warnings,
    ) -> Option<()> {
        cursor.take(b'{')?;
        let leads = &mut self.leads[format.index];
        for place in 0.. {
            let start = cursor.at;
            match leads.get(place) {
                Some((lead, _)) if cursor.text.as_bytes()[start..].starts_with(lead.as_bytes()) => {
                    cursor.at += lead.len()
                }
                _ if cursor.take(b'}').is_some() => break,
                _ => {
                    if place > 0 {
                        cursor.take(b',')?;
                    }
                    let slot = format.slot_named(cursor.string()?).ok()?.index;
                    cursor.take(b':')?;
                    leads.truncate(place);
                    leads.push((cursor.text[start..cursor.at].to_owned(), slot));
                }
            }
            let slot = &format.slots[leads[place].1];
            let value = cursor.value().filter(|_| !record.is_given(slot.index))?;
            record.set(slot, value, &self.prepared.value_rules, warnings).ok()?;
        }
        Some(())
    }
}

/// A place in a text. Each method first passes blanks, and gives `None` if something else comes next.
struct JsonCursor<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> JsonCursor<'t> {
    #[inline]
    fn rest(&mut self) -> &'t [u8] {
        let mut rest = &self.text.as_bytes()[self.at..];
        while let [b' ' | b'\n' | b'\r' | b'\t', after @ ..] = rest {
            rest = after;
            self.at += 1;
        }
        rest
    }

    #[inline]
    fn take(&mut self, byte: u8) -> Option<()> {
        (self.rest().first() == Some(&byte)).then(|| self.at += 1)
    }

    #[inline]
    fn key<const N: usize>(&mut self, quoted: &[u8; N]) -> Option<()> {
        self.rest().starts_with(quoted).then(|| self.at += N)?;
        self.take(b':')
    }

    #[inline]
    fn string(&mut self) -> Option<&'t str> {
        let [b'"', inner @ ..] = self.rest() else { return None };
        let length =
            count_until(inner, |word| below(word ^ each(b'"'), 1) | below(word ^ each(b'\\'), 1) | below(word, b' '))?;
        (inner[length] == b'"').then(|| &self.advance(length + 2)[1..=length])
    }

    /// A whole number, or one with decimals, that has no exponent.
    #[inline]
    fn number(&mut self) -> Option<&'t str> {
        let rest = self.rest();
        let digits = |from: usize| count_until(&rest[from..], |word| !below(word ^ each(b'0'), 10) & each(0x80));
        let sign = usize::from(rest.first() == Some(&b'-'));
        let mut end = sign + digits(sign).filter(|&whole| whole == 1 || (whole > 1 && rest[sign] != b'0'))?;
        if rest[end] == b'.' {
            end += 1 + digits(end + 1).filter(|&decimals| decimals > 0)?;
        }
        (!rest[end].is_ascii_alphabetic()).then(|| self.advance(end))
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
            indicators.set(indicator(self.number()?)?, true);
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

/// Counts the bytes before the first one that ends a value.
///
/// `ends` is given eight bytes at a time, and sets the high bit of each that would end the value. That saves a
/// mispredicted branch for most values. The last few bytes of a text are not examined, and are left to the full parser.
#[inline]
fn count_until(bytes: &[u8], ends: impl Fn(u64) -> u64) -> Option<usize> {
    let mut words = bytes.as_chunks().0.iter().map(|&word| ends(u64::from_le_bytes(word))).enumerate();
    words.find(|&(_, found)| found != 0).map(|(index, found)| 8 * index + found.trailing_zeros() as usize / 8)
}

/// A word that has this byte in all eight places.
const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// Sets the high bit of each byte that is less than `limit`, which is at most 128.
const fn below(word: u64, limit: u8) -> u64 {
    !((word | each(0x80)) - each(limit)) & !word & each(0x80)
}
