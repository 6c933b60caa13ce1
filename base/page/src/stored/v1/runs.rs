//! Runs as differences from the run before, which makes the lines of a report nearly alike for the compressor.

use crate::{FieldId, Length, Origin, Point, Run, Span, StyleId};

/// Writes or reads the runs of one page. It holds what the next run is compared with.
#[derive(Default)]
pub(super) struct RunCoder {
    y: i32,
    line: u16,
    text_end: u32,
    write: u64,
}

impl RunCoder {
    /// Appends a run.
    pub(super) fn encode(&mut self, run: &Run, out: &mut Vec<u8>) {
        let Run { at: Point { x: Length(x), y: Length(y) }, line, column, text, style: StyleId(style), origin } = *run;
        put(out, zigzag(x));
        put(out, zigzag(y.wrapping_sub(self.y)));
        put(out, line.wrapping_sub(self.line).into());
        put(out, column.into());
        put(out, style.into());
        self.put_span(text, out);
        // Fields are numbered from 1 here, so that 0 can stand for no origin.
        put(out, origin.map_or(0, |origin| u64::from(origin.field.0) + 1));
        if let Some(Origin { write, field: _, value }) = origin {
            put(out, write.wrapping_sub(self.write));
            self.write = write;
            // Most values are the run's own text, and take only this byte.
            out.push(u8::from(value != text));
            if value != text {
                self.put_span(value, out);
            }
        }
        self.y = y;
        self.line = line;
    }

    /// Takes a run off the front of `bytes`.
    pub(super) fn decode(&mut self, bytes: &mut &[u8]) -> Option<Run> {
        let x = unzigzag(take(bytes)?);
        self.y = self.y.wrapping_add(unzigzag(take(bytes)?));
        self.line = self.line.wrapping_add(take(bytes)?);
        let column = take(bytes)?;
        let style = StyleId(take(bytes)?);
        let text = self.take_span(bytes)?;
        let origin = match take::<u64>(bytes)?.checked_sub(1) {
            None => None,
            Some(field) => {
                self.write = self.write.wrapping_add(take(bytes)?);
                let value = if take::<u8>(bytes)? == 0 { text } else { self.take_span(bytes)? };
                Some(Origin { write: self.write, field: FieldId(field.try_into().ok()?), value })
            }
        };
        Some(Run { at: Point { x: Length(x), y: Length(self.y) }, line: self.line, column, text, style, origin })
    }

    fn put_span(&mut self, Span { start, len }: Span, out: &mut Vec<u8>) {
        put(out, zigzag(start.wrapping_sub(self.text_end).cast_signed()));
        put(out, len.into());
        self.text_end = start.wrapping_add(len);
    }

    fn take_span(&mut self, bytes: &mut &[u8]) -> Option<Span> {
        let start = self.text_end.wrapping_add_signed(unzigzag(take(bytes)?));
        let len = take(bytes)?;
        self.text_end = start.wrapping_add(len);
        Some(Span { start, len })
    }
}

/// Numbers 0, -1, 1, -2 and so on as 0, 1, 2, 3, so that a small difference of either sign takes one byte.
fn zigzag(value: i32) -> u64 {
    ((value << 1) ^ (value >> 31)).cast_unsigned().into()
}

fn unzigzag(value: u32) -> i32 {
    (value >> 1).cast_signed() ^ -(value & 1).cast_signed()
}

/// Appends a number, seven bits to a byte, lowest first.
#[inline]
fn put(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Takes a number that [`put`] wrote off the front of `bytes`.
#[inline]
fn take<T: TryFrom<u64>>(bytes: &mut &[u8]) -> Option<T> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return T::try_from(value).ok();
        }
    }
    None
}
