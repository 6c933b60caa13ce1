//! The two changes to a font subset that the subsetter does not make: a character map, and other widths.

use std::collections::BTreeMap;

/// The tables of a TrueType or OpenType font.
pub(super) struct Sfnt {
    tables: BTreeMap<[u8; 4], Vec<u8>>,
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

fn long(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

fn checksum(bytes: &[u8]) -> u32 {
    let value = |part: &[u8]| part.iter().zip([24, 16, 8, 0]).map(|(&byte, shift)| u32::from(byte) << shift).sum();
    bytes.chunks(4).map(value).fold(0, u32::wrapping_add)
}

/// The count and the three numbers for a binary search that precede a sorted list of entries of some size.
fn search_header(count: u16, size: u16) -> [u16; 4] {
    let range = size << count.ilog2();
    [count, range, count.ilog2() as u16, count * size - range]
}

impl Sfnt {
    pub fn read(font: &[u8]) -> Option<Sfnt> {
        let records = (0..usize::from(word(font, 4)?)).map(|index| font.get(12 + 16 * index..));
        let tables = records.map(|record| {
            let table = font.get(long(record?, 8)?..)?.get(..long(record?, 12)?)?;
            Some((*record?.first_chunk()?, table.to_vec()))
        });
        Some(Sfnt { tables: tables.collect::<Option<_>>()? })
    }

    pub fn into_table(mut self, tag: &[u8; 4]) -> Option<Vec<u8>> {
        self.tables.remove(tag)
    }

    /// Gives every glyph the same advance, in ems.
    pub fn set_advances(&mut self, advance: f32) -> Option<()> {
        let units = (advance * f32::from(word(self.tables.get(b"head")?, 18)?)).round() as u16;
        let header = self.tables.get_mut(b"hhea")?;
        let count = word(header, 34)?;
        header[10..12].copy_from_slice(&units.to_be_bytes());
        for metric in self.tables.get_mut(b"hmtx")?.chunks_exact_mut(4).take(count.into()) {
            metric[..2].copy_from_slice(&units.to_be_bytes());
        }
        Some(())
    }

    /// Adds a Windows Unicode character map (format 4) with a segment for each pair of character and glyph.
    pub fn set_character_map(&mut self, mut pairs: Vec<(u16, u16)>) {
        pairs.sort_unstable();
        pairs.push((u16::MAX, 0));
        let [count, range, selector, shift] = search_header(pairs.len() as u16, 2);
        let characters = || pairs.iter().map(|&(character, _)| character);
        // After the headers come the segments' last characters, a pad, their first characters, their deltas and their
        // offsets.
        let words = [0, 1, 3, 1, 0, 12, 4, 16 + 8 * count, 0, 2 * count, range, selector, shift]
            .into_iter()
            .chain(characters())
            .chain([0])
            .chain(characters())
            .chain(pairs.iter().map(|&(character, glyph)| glyph.wrapping_sub(character)))
            .chain(pairs.iter().map(|_| 0));
        self.tables.insert(*b"cmap", words.flat_map(u16::to_be_bytes).collect());
    }

    /// The font as a file.
    pub fn into_bytes(mut self) -> Vec<u8> {
        const FILE_CHECKSUM: u32 = 0xB1B0_AFBA;
        let count = self.tables.len();
        let version = if self.tables.contains_key(b"CFF ") { [*b"OT", *b"TO"].map(u16::from_be_bytes) } else { [1, 0] };
        let header = version.into_iter().chain(search_header(count.max(1) as u16, 16));
        let mut file: Vec<u8> = header.flat_map(u16::to_be_bytes).collect();
        file.resize(12 + 16 * count, 0);
        let mut adjustment_at = None;
        for (index, (tag, table)) in self.tables.iter_mut().enumerate() {
            if let (b"head", Some(adjustment)) = (tag, table.get_mut(8..12)) {
                adjustment.fill(0);
                adjustment_at = Some(file.len() + 8);
            }
            let record = [u32::from_be_bytes(*tag), checksum(table), file.len() as u32, table.len() as u32];
            file[12 + 16 * index..][..16].copy_from_slice(record.map(u32::to_be_bytes).as_flattened());
            file.extend_from_slice(table);
            file.resize(file.len().next_multiple_of(4), 0);
        }
        if let Some(at) = adjustment_at {
            let adjustment = FILE_CHECKSUM.wrapping_sub(checksum(&file));
            file[at..at + 4].copy_from_slice(&adjustment.to_be_bytes());
        }
        file
    }
}
