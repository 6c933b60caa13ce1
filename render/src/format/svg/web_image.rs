//! A picture in a form that browsers show, as the text of a `data:` URL.

use std::io::Write;
use std::ops::Range;

use base64::engine::general_purpose::STANDARD;
use base64::write::EncoderWriter;
use greenbar_page::ResourceKind;
use image::metadata::Orientation;

use crate::format::png::encode;
use crate::memory::DocumentMemory;
use crate::picture::cache::{self, Prepared, Purpose, Shared};
use crate::picture::jpeg::JpegColors;
use crate::picture::samples::{SampleNeeds, deflated_bound};
use crate::picture::{PictureError, PictureFile, PixelSource, buffer_for};

/// Dots an inch at which a PDF form is drawn.
const FORM_RESOLUTION: u16 = 200;

/// The pixels are as the file stores them, and are not turned.
pub(super) struct WebImage {
    /// The media subtype.
    pub kind: &'static str,
    pub base64: Vec<u8>,
}

impl Prepared for WebImage {
    fn bytes(&self) -> usize {
        self.base64.capacity()
    }
}

impl WebImage {
    pub fn of(file: PictureFile, memory: &DocumentMemory) -> Result<Shared<WebImage>, PictureError> {
        let bytes = file.resource.bytes();
        let copy_bytes = base64_length(bytes.len() as u64);
        let source = PixelSource::at_resolution(file, FORM_RESOLUTION, memory)?;
        let is_turned = file.orientation() != Orientation::NoTransforms;
        let prepare = |peak, make: &dyn Fn() -> Result<WebImage, PictureError>| {
            cache::prepare(file.resource, Purpose::WebImage, memory, peak, make)
        };
        // Browsers differ over the colours of a CMYK JPEG.
        if let Some(jpeg) = file.whole_jpeg().filter(|jpeg| jpeg.colors != JpegColors::InvertedCmyk) {
            prepare(copy_bytes, &|| WebImage::copied("jpeg", bytes, jpeg.parts(bytes.len(), is_turned)))
        } else if file.resource.kind() == ResourceKind::Png && !is_turned {
            prepare(source.peak().max(copy_bytes), &|| {
                check_decodes(source)?;
                WebImage::copied("png", bytes, std::iter::once(0..bytes.len()))
            })
        } else {
            prepare(source.peak() + encoded_bound(source, SampleNeeds::at_most(source)), &|| WebImage::encoded(source))
        }
    }

    fn copied(
        kind: &'static str,
        bytes: &[u8],
        parts: impl IntoIterator<Item = Range<usize>>,
    ) -> Result<WebImage, PictureError> {
        let mut text = EncoderWriter::new(buffer_for(base64_length(bytes.len() as u64))?, &STANDARD);
        parts.into_iter().try_for_each(|part| text.write_all(&bytes[part]))?;
        Ok(WebImage { kind, base64: text.finish()? })
    }

    fn encoded(source: PixelSource) -> Result<WebImage, PictureError> {
        let mut rows = source.open()?;
        let needs = SampleNeeds::find(source, rows.as_mut(), |_| {})?;
        let mut text = EncoderWriter::new(buffer_for(encoded_bound(source, needs))?, &STANDARD);
        encode::<PictureError>(&mut text, source.size, needs, FORM_RESOLUTION, |write_row| {
            (0..source.size[1]).try_for_each(|_| Ok(write_row(rows.next_row()?)?))
        })?;
        let mut base64 = text.finish()?;
        base64.shrink_to_fit();
        Ok(WebImage { kind: "png", base64 })
    }
}

/// Even a PNG that is passed on as it is must decode, so that a damaged one gives a warning.
fn check_decodes(source: PixelSource) -> Result<(), PictureError> {
    let mut rows = source.open()?;
    (0..source.size[1]).try_for_each(|_| rows.next_row().map(drop))
}

/// The most text that a picture becomes as a PNG.
fn encoded_bound(source: PixelSource, needs: SampleNeeds) -> u64 {
    let bits = if needs.has_alpha { needs.colors.bits().max(8) + 8 } else { needs.colors.bits() };
    base64_length(deflated_bound(source.size, bits))
}

fn base64_length(bytes: u64) -> u64 {
    4 * bytes.div_ceil(3)
}
