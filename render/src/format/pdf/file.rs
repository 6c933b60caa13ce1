//! The frame of a PDF: its header, the offsets of its objects, and its cross-reference table.

use std::io::Write;

use libdeflater::{CompressionLvl, Compressor, Crc};
use pdf_writer::{Chunk, Filter, Ref, Settings};

use crate::Error;
use crate::limits::{PDF_BYTES, PDF_OBJECTS};

/// No blanks that are only for people.
pub(super) const COMPACT: Settings = Settings { pretty: false };

/// Hands out object numbers.
#[derive(Default)]
pub(super) struct Ids(i32);

impl Ids {
    pub fn next(&mut self) -> Ref {
        self.0 += 1;
        Ref::new(self.0)
    }
}

/// Objects on their way to the file.
pub(super) struct Objects {
    chunk: Chunk,
    /// Where in the chunk each begins.
    starts: Vec<(Ref, usize)>,
}

impl Default for Objects {
    fn default() -> Objects {
        Objects { chunk: Chunk::with_settings(COMPACT), starts: Vec::new() }
    }
}

impl Objects {
    /// Gives the chunk into which the caller must write the object `id`, and no other.
    pub fn start(&mut self, id: Ref) -> &mut Chunk {
        self.starts.push((id, self.chunk.len()));
        &mut self.chunk
    }

    /// Adds a stream with no entries of its own.
    pub fn stream(&mut self, id: Ref, data: &[u8]) {
        self.start(id).stream(id, &deflate(data)).filter(Filter::FlateDecode);
    }

    /// Adds the objects of a chunk that a library wrote, unless their bounds cannot be told.
    pub fn adopt(&mut self, other: &Chunk) -> bool {
        const END: &[u8] = b"\nendobj\n";
        let ends: Vec<usize> = memchr::memmem::find_iter(other.as_bytes(), END).map(|at| at + END.len()).collect();
        // A stream can hold that text too.
        let is_clear = ends.len() == other.refs().len();
        if is_clear {
            let starts = std::iter::once(0).chain(ends).map(|start| self.chunk.len() + start);
            self.starts.extend(other.refs().zip(starts));
            self.chunk.extend(other);
        }
        is_clear
    }

    pub fn len(&self) -> usize {
        self.chunk.len()
    }
}

/// Compresses what a document holds only once.
pub(super) fn deflate(data: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    deflate_into(&mut Compressor::new(CompressionLvl::new(3).unwrap_or_default()), data, &mut packed);
    packed
}

/// Replaces the content of `packed`.
pub(super) fn deflate_into(compressor: &mut Compressor, data: &[u8], packed: &mut Vec<u8>) {
    packed.resize(compressor.zlib_compress_bound(data.len()), 0);
    let length = compressor.zlib_compress(data, packed).expect("the buffer is as long as the bound");
    packed.truncate(length);
}

pub(super) struct File {
    version: &'static str,
    written: u64,
    limit: u64,
    /// By object number, as little-endian numbers. 0 is a number that is not in use.
    offsets: Vec<[u8; 5]>,
    /// Of all objects, for the file's identifier.
    checksum: Crc,
}

impl File {
    pub fn new(version: &'static str) -> File {
        File { version, written: 0, limit: PDF_BYTES, offsets: Vec::new(), checksum: Crc::new() }
    }

    pub fn write(&mut self, objects: &Objects, out: &mut dyn Write) -> Result<(), Error> {
        if self.written == 0 {
            // The second line tells programs that move files that this one is binary.
            let header = [b"%PDF-", self.version.as_bytes(), b"\n%\xE2\xE3\xCF\xD3\n"].concat();
            out.write_all(&header)?;
            self.written = header.len() as u64;
        }
        if self.written + objects.len() as u64 > self.limit {
            let limit = self.limit;
            return Err(Error::TooLarge(format!("the PDF would pass its limit of {limit} bytes; ask for fewer pages")));
        }
        for &(id, start) in &objects.starts {
            let index = id.get() as usize;
            if index > PDF_OBJECTS {
                return Err(Error::TooLarge(format!(
                    "the PDF would pass its limit of {PDF_OBJECTS} objects, two for each page; ask for fewer pages"
                )));
            }
            self.offsets.resize(self.offsets.len().max(index + 1), [0; 5]);
            self.offsets[index].copy_from_slice(&(self.written + start as u64).to_le_bytes()[..5]);
        }
        self.written += objects.len() as u64;
        self.checksum.update(objects.chunk.as_bytes());
        Ok(out.write_all(objects.chunk.as_bytes())?)
    }

    pub fn finish(&self, catalog: Ref, info: Ref, out: &mut dyn Write) -> Result<(), Error> {
        let count = self.offsets.len();
        let mut text = format!("xref\n0 {count}\n").into_bytes();
        for (index, &[a, b, c, d, e]) in self.offsets.iter().enumerate() {
            let (mut number, mut entry) = (u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]), *b"0000000000 00000 n\r\n");
            if number == 0 {
                // The numbers that are not in use form a chain.
                let next = self.offsets[index + 1..].iter().position(|offset| *offset == [0; 5]);
                (number, entry) = (next.map_or(0, |next| index + 1 + next) as u64, *b"0000000000 65535 f\r\n");
            }
            for digit in entry[..10].iter_mut().rev() {
                *digit += (number % 10) as u8;
                number /= 10;
            }
            text.extend_from_slice(&entry);
            if text.len() >= 64 << 10 {
                out.write_all(&text)?;
                text.clear();
            }
        }
        let id = format!("{:08X}{:016X}{count:08X}", self.checksum.sum(), self.written);
        let (catalog, info) = (catalog.get(), info.get());
        writeln!(text, "trailer\n<</Size {count}/Root {catalog} 0 R/Info {info} 0 R/ID[<{id}><{id}>]>>")?;
        writeln!(text, "startxref\n{}\n%%EOF", self.written)?;
        Ok(out.write_all(&text)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_too_long_for_its_cross_reference_table_is_refused() {
        let mut objects = Objects::default();
        objects.stream(Ref::new(1), b"text");
        let mut file = File { limit: 150, ..File::new("1.7") };
        file.write(&objects, &mut Vec::new()).unwrap();
        assert!(matches!(file.write(&objects, &mut Vec::new()), Err(Error::TooLarge(_))));
    }

    #[test]
    fn an_object_past_the_last_number_that_readers_take_is_refused() {
        let mut objects = Objects::default();
        objects.stream(Ref::new(8_388_608), b"text");
        let refusal = File::new("1.7").write(&objects, &mut Vec::new()).unwrap_err();
        assert!(refusal.to_string().contains("limit of 8388607 objects"), "{refusal}");
    }
}
