//! Copying a form with its fonts and drawings intact.

use std::sync::Arc;

use greenbar_page::Resource;
use hayro_write::ExtractionQuery;
use pdf_writer::{Chunk, Ref};

use super::objects::{PictureObjects, Piece};
use crate::format::pdf::file::COMPACT;
use crate::memory::DocumentMemory;
use crate::picture::PictureError;
use crate::picture::cache::{self, Purpose, Shared};
use crate::picture::form::{self, FormSurvey};

/// The library writes object numbers into the bytes. It is given ones that no real file has, so that they can be found
/// again: these digits, and then the object's index in six more.
const STAND_IN_DIGITS: &[u8] = b"2100";
const FIRST_STAND_IN: i32 = 2_100_000_000;
const INDEX_DIGITS: usize = 6;

/// Gives `None` for a form that cannot be copied, and must be drawn instead.
pub(super) fn copy(
    file: &Arc<Resource>,
    survey: &FormSurvey,
    memory: &DocumentMemory,
) -> Result<Option<Shared<PictureObjects>>, PictureError> {
    survey.check_copying()?;
    let extract = || form::open(file, |pdf, _| Ok(extract(pdf).unwrap_or_default()));
    let objects = cache::prepare(file, Purpose::CopiedForm, memory, survey.copying_peak(), extract)?;
    Ok((objects.count > 0).then_some(objects))
}

fn extract(pdf: &hayro::hayro_syntax::Pdf) -> Option<PictureObjects> {
    let mut count = 0;
    let next_id = || {
        count += 1;
        Ref::new(FIRST_STAND_IN + count - 1)
    };
    let copy = hayro_write::extract(pdf, Box::new(next_id), COMPACT, &[ExtractionQuery::new_xobject(0)]).ok()?;
    let root = copy.root_refs.first()?.ok()?.get() - FIRST_STAND_IN;
    Some(PictureObjects { pieces: pieces(&copy.chunk)?, count, root })
}

/// Cuts the objects at each stand-in number, unless their starts cannot be told.
fn pieces(chunk: &Chunk) -> Option<Vec<Piece>> {
    let bytes = chunk.as_bytes();
    let mut pieces = Vec::new();
    let mut copied = 0;
    for at in memchr::memmem::find_iter(bytes, STAND_IN_DIGITS) {
        let end = at + STAND_IN_DIGITS.len() + INDEX_DIGITS;
        let Some(digits) = bytes.get(end - INDEX_DIGITS..end).filter(|digits| digits.iter().all(u8::is_ascii_digit))
        else {
            continue;
        };
        let index = digits.iter().fold(0, |index, digit| 10 * index + i32::from(digit - b'0'));
        let number = match &bytes[end..] {
            rest if rest.starts_with(b" 0 obj") => Piece::Start(index),
            rest if rest.starts_with(b" 0 R") => Piece::Reference(index),
            _ => continue,
        };
        pieces.extend([Piece::Bytes(bytes[copied..at].to_vec()), number]);
        copied = end;
    }
    pieces.push(Piece::Bytes(bytes[copied..].to_vec()));
    let starts = pieces.iter().filter_map(|piece| if let Piece::Start(index) = piece { Some(*index) } else { None });
    starts.eq(chunk.refs().map(|id| id.get() - FIRST_STAND_IN)).then_some(pieces)
}
