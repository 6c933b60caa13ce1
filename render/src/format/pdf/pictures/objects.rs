//! A picture's objects, with gaps for the numbers that a document gives them.

use std::io::Write;
use std::ops::Range;

use greenbar_page::Resource;
use pdf_writer::Ref;

use crate::Error;
use crate::format::pdf::file::PdfFile;
use crate::number;
use crate::picture::cache::Prepared;

/// Pieces shorter than this are gathered before they are written.
const GATHERED_BYTES: usize = 64 << 10;

/// Objects are known by their index, from 0.
pub(super) enum Piece {
    Bytes(Vec<u8>),
    /// A part of the picture's own file, of which the cache then needs no copy.
    OfFile(Range<usize>),
    /// The number with which an object begins.
    Start(i32),
    /// The number in a reference to an object.
    Reference(i32),
}

impl From<&str> for Piece {
    fn from(text: &str) -> Piece {
        Piece::Bytes(text.into())
    }
}

#[derive(Default)]
pub(super) struct PictureObjects {
    pub pieces: Vec<Piece>,
    /// How many object numbers they need.
    pub count: i32,
    /// The object that a page draws.
    pub root: i32,
}

impl Prepared for PictureObjects {
    fn bytes(&self) -> usize {
        let own_bytes = |piece: &Piece| if let Piece::Bytes(bytes) = piece { bytes.capacity() } else { 0 };
        self.pieces.iter().map(|piece| size_of::<Piece>() + own_bytes(piece)).sum()
    }
}

impl PictureObjects {
    pub fn write(&self, file: &Resource, first_id: Ref, pdf: &mut PdfFile, out: &mut dyn Write) -> Result<(), Error> {
        pdf.identify_by(file.digest());
        let mut gathered = Vec::new();
        for piece in &self.pieces {
            let bytes = match piece {
                Piece::Bytes(bytes) => bytes,
                Piece::OfFile(part) => &file.bytes()[part.clone()],
                Piece::Start(index) | Piece::Reference(index) => {
                    let id = Ref::new(first_id.get() + index);
                    if matches!(piece, Piece::Start(_)) {
                        pdf.note_start(id, gathered.len())?;
                    }
                    number::fixed(&mut gathered, id.get().into(), 0);
                    continue;
                }
            };
            if gathered.len() + bytes.len() < GATHERED_BYTES {
                gathered.extend_from_slice(bytes);
            } else {
                pdf.append(&gathered, out)?;
                pdf.append(bytes, out)?;
                gathered.clear();
            }
        }
        pdf.append(&gathered, out)
    }
}
