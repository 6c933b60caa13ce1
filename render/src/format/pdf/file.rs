//! The frame of a PDF: its header, the offsets of its objects, and its cross-reference table.

use std::io::Write;

use greenbar_page::Digest;
use libdeflater::{CompressionLvl, Compressor, Crc};
use pdf_writer::{Chunk, Filter, Ref, Settings};

use crate::Error;
use crate::limits::{PDF_BYTES, PDF_OBJECTS};

/// Leaves out the blanks and line ends that only make a PDF easier for people to read.
pub(super) const COMPACT: Settings = Settings { pretty: false };

/// Hands out object numbers.
#[derive(Default)]
pub(super) struct ObjectIds(i32);

impl ObjectIds {
    pub fn next(&mut self) -> Ref {
        self.0 += 1;
        Ref::new(self.0)
    }

    /// Takes so many numbers in a row, and gives the first.
    pub fn reserve(&mut self, count: i32) -> Ref {
        let first = Ref::new(self.0 + 1);
        self.0 += count;
        first
    }
}

/// Objects on their way to the file.
pub(super) struct PdfObjects {
    chunk: Chunk,
    /// Where in the chunk each begins.
    starts: Vec<(Ref, usize)>,
}

impl Default for PdfObjects {
    fn default() -> PdfObjects {
        PdfObjects { chunk: Chunk::with_settings(COMPACT), starts: Vec::new() }
    }
}

impl PdfObjects {
    /// Gives the chunk into which the caller must write the object `id`, and no other.
    pub fn start(&mut self, id: Ref) -> &mut Chunk {
        self.starts.push((id, self.chunk.len()));
        &mut self.chunk
    }

    /// Adds a stream with no entries of its own.
    pub fn stream(&mut self, id: Ref, data: &[u8]) {
        self.start(id).stream(id, &deflate(data)).filter(Filter::FlateDecode);
    }

    pub fn len(&self) -> usize {
        self.chunk.len()
    }
}

/// Compresses harder than page contents are, for what a document holds only once, such as a font.
pub(super) fn deflate(data: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    deflate_into(&mut Compressor::new(CompressionLvl::new(3).unwrap_or_default()), data, &mut packed);
    packed
}

/// Replaces the content of `packed` with `data`, compressed.
pub(super) fn deflate_into(compressor: &mut Compressor, data: &[u8], packed: &mut Vec<u8>) {
    packed.resize(compressor.zlib_compress_bound(data.len()), 0);
    let length = compressor.zlib_compress(data, packed).expect("the buffer is as long as the bound");
    packed.truncate(length);
}

pub(super) struct PdfFile {
    /// The first lines of the file, until they go out with the first object.
    header: Option<Vec<u8>>,
    /// The length of the header and of the objects so far.
    written: u64,
    limit: u64,
    /// Where each object starts, by its number. Five little-endian bytes hold any offset, and keep a long file's list
    /// small. An object number that is not in use has 0.
    offsets: Vec<[u8; 5]>,
    /// The checksum of all objects, from which the file's identifier is made.
    checksum: Crc,
}

impl PdfFile {
    pub fn new(version: &'static str) -> PdfFile {
        // The second line tells programs that move files that this one is binary.
        let header = [b"%PDF-", version.as_bytes(), b"\n%\xE2\xE3\xCF\xD3\n"].concat();
        let written = header.len() as u64;
        PdfFile { header: Some(header), written, limit: PDF_BYTES, offsets: Vec::new(), checksum: Crc::new() }
    }

    pub fn write(&mut self, objects: &PdfObjects, out: &mut dyn Write) -> Result<(), Error> {
        objects.starts.iter().try_for_each(|&(id, start)| self.note_start(id, start))?;
        self.checksum.update(objects.chunk.as_bytes());
        self.append(objects.chunk.as_bytes(), out)
    }

    /// Notes that an object starts so many bytes into what is appended next.
    pub fn note_start(&mut self, id: Ref, start: usize) -> Result<(), Error> {
        let index = id.get() as usize;
        if index > PDF_OBJECTS {
            return Err(Error::TooLarge(format!(
                "the PDF would pass its limit of {PDF_OBJECTS} objects, two for each page; ask for fewer pages"
            )));
        }
        self.offsets.resize(self.offsets.len().max(index + 1), [0; 5]);
        self.offsets[index].copy_from_slice(&(self.written + start as u64).to_le_bytes()[..5]);
        Ok(())
    }

    /// Lets a picture's digest stand for its bytes in the checksum, so that they need not be read for each document.
    pub fn identify_by(&mut self, digest: Digest) {
        self.checksum.update(&digest.0);
    }

    /// Writes bytes of objects, and leaves the checksum as it is.
    pub fn append(&mut self, bytes: &[u8], out: &mut dyn Write) -> Result<(), Error> {
        if let Some(header) = self.header.take() {
            out.write_all(&header)?;
        }
        self.written += bytes.len() as u64;
        if self.written > self.limit {
            let limit = self.limit;
            return Err(Error::TooLarge(format!("the PDF would pass its limit of {limit} bytes; ask for fewer pages")));
        }
        Ok(out.write_all(bytes)?)
    }

    pub fn finish(&self, catalog: Ref, info: Ref, out: &mut dyn Write) -> Result<(), Error> {
        let count = self.offsets.len();
        let mut text = format!("xref\n0 {count}\n").into_bytes();
        for (index, &[a, b, c, d, e]) in self.offsets.iter().enumerate() {
            let mut number = u64::from_le_bytes([a, b, c, d, e, 0, 0, 0]);
            let mut entry = *b"0000000000 00000 n\r\n";
            if number == 0 {
                // The numbers that are not in use form a chain.
                let next = self.offsets[index + 1..].iter().position(|offset| *offset == [0; 5]);
                number = next.map_or(0, |next| index + 1 + next) as u64;
                entry = *b"0000000000 65535 f\r\n";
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
        let catalog = catalog.get();
        let info = info.get();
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
        let mut objects = PdfObjects::default();
        objects.stream(Ref::new(1), b"text");
        let mut file = PdfFile { limit: 150, ..PdfFile::new("1.7") };
        file.write(&objects, &mut Vec::new()).unwrap();
        assert!(matches!(file.write(&objects, &mut Vec::new()), Err(Error::TooLarge(_))));
    }

    #[test]
    fn an_object_past_the_last_number_that_readers_take_is_refused() {
        let mut objects = PdfObjects::default();
        objects.stream(Ref::new(8_388_608), b"text");
        let refusal = PdfFile::new("1.7").write(&objects, &mut Vec::new()).unwrap_err();
        assert!(refusal.to_string().contains("limit of 8388607 objects"), "{refusal}");
    }
}
