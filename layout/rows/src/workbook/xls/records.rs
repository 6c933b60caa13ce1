//! The records of an xls workbook, as Microsoft's [MS-XLS] describes them. All numbers have their low byte first.

/// The type of a record that has the rest of the one before it.
const CONTINUE: u16 = 0x003C;

/// The records of a stream in order, each with its type.
pub(super) struct Records<'a>(pub &'a [u8]);

impl<'a> Records<'a> {
    fn split(&mut self) -> Option<(u16, &'a [u8])> {
        let (&[type_low, type_high, low, high], rest) = self.0.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        self.0 = rest;
        Some((u16::from_le_bytes([type_low, type_high]), data))
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = (u16, RecordData<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        self.split().map(|(kind, data)| (kind, RecordData { data, following: Records(self.0) }))
    }
}

/// What is left to read of one record. Each method gives `None` if the record is too short.
pub(super) struct RecordData<'a> {
    data: &'a [u8],
    following: Records<'a>,
}

impl RecordData<'_> {
    /// The bytes that are left, without those of any record that continues it.
    pub fn left(&self) -> usize {
        self.data.len()
    }

    /// Moves into the record that continues this one, if nothing is left. Gives `None` at the real end.
    pub fn go_on(&mut self) -> Option<()> {
        while self.data.is_empty() {
            self.data = self.following.split().filter(|(kind, _)| *kind == CONTINUE)?.1;
        }
        Some(())
    }

    pub fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.go_on()?;
        let (bytes, rest) = self.data.split_first_chunk()?;
        self.data = rest;
        Some(*bytes)
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.bytes().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// A number in the four-byte form called RK.
    pub fn short_number(&mut self) -> Option<f64> {
        let bits = self.u32()?;
        let is_in_hundredths = bits & 1 != 0;
        let is_whole = bits & 2 != 0;
        let number = if is_whole { f64::from(bits as i32 >> 2) } else { f64::from_bits(u64::from(bits & !3) << 32) };
        Some(if is_in_hundredths { number / 100.0 } else { number })
    }

    /// A string after its length in two bytes.
    pub fn string(&mut self) -> Option<String> {
        let length = self.u16()?;
        self.string_of(length.into())
    }

    /// A string of so many UTF-16 units. Any fonts and phonetic text in it are passed over.
    pub fn string_of(&mut self, length: usize) -> Option<String> {
        let mut flags = self.u8()?;
        let font_runs = if flags & 8 != 0 { self.u16()? } else { 0 };
        let phonetic_bytes = if flags & 4 != 0 { self.u32()? } else { 0 };
        let mut units = Vec::new();
        while units.len() < length {
            // Where a string goes on in another record, it says again how wide its units are.
            if self.data.is_empty() {
                flags = self.u8()?;
            }
            units.push(if flags & 1 != 0 { self.u16()? } else { self.u8()?.into() });
        }
        for _ in 0..4 * u64::from(font_runs) + u64::from(phonetic_bytes) {
            self.u8()?;
        }
        Some(String::from_utf16_lossy(&units))
    }
}
