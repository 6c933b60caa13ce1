//! What a PDF form would cost, asked before it is drawn: the library that draws it has no limits and cannot be stopped.
//!
//! This finds the usual ways in which a small file is huge, and not every way.

use std::io::{self, Read};
use std::sync::Arc;

use flate2::read::ZlibDecoder;
use greenbar_page::{Length, Resource, Size};
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::{Name, Object, Stream};

use super::{ADVICE, FormMarks};
use crate::limits::{FORM_BYTES, IMAGE_PIXELS};
use crate::picture::PictureError;
use crate::picture::jpeg::WholeJpeg;

/// The bytes that an object takes once it is parsed, apart from its stream.
const OBJECT_BYTES: u64 = 1 << 10;

/// What the drawing library holds for each mark, and for each pixel that the edge of a mark crosses.
const MARK_BYTES: u64 = 512;
const EDGE_PIXEL_BYTES: f64 = 20.0;

/// Edges that seem to need more than this lie mostly outside the page, where they cost nothing.
const MOST_EDGE_BYTES: f64 = (256 << 20) as f64;

/// What the drawing library takes for any form, with the fonts and colour profiles that it carries.
const DRAWING_BYTES: u64 = 4 << 20;

/// Transparency groups may each need a mask as large as the page. Few forms have more than this many in use at once.
const MOST_MASKS: u64 = 4;

#[derive(Clone, Default)]
pub(crate) struct FormSurvey {
    /// The page's width and height, in points.
    pub extent: [f32; 2],
    file_bytes: u64,
    objects: u64,
    /// What the streams that are not images unpack to. Like the next, it is counted only up to the limit.
    other_bytes: u64,
    image_bytes: u64,
    images: u64,
    image_pixels: u64,
    largest_image_pixels: u64,
    /// The most that decoding takes for an image, and for the mask of an image.
    image_peak: u64,
    mask_peak: u64,
    groups: u64,
}

impl FormSurvey {
    pub(in crate::picture) fn of(file: &Arc<Resource>) -> Result<FormSurvey, PictureError> {
        super::open(file, |pdf, page| {
            let extent = page.render_dimensions().into();
            let mut survey = FormSurvey { extent, file_bytes: file.bytes().len() as u64, ..FormSurvey::default() };
            for object in pdf.objects() {
                survey.objects += 1;
                if let Object::Stream(stream) = object {
                    survey.add(&stream);
                }
            }
            Ok(survey)
        })
    }

    fn add(&mut self, stream: &Stream<'_>) {
        let Some(pixels) = pixels(stream) else {
            self.other_bytes += unpacked_bytes(stream, FORM_BYTES - self.other_bytes);
            self.groups += u64::from(stream.dict().contains_key(b"Group"));
            return;
        };
        let unpacked = unpacked_bytes(stream, FORM_BYTES - self.image_bytes);
        self.image_bytes += unpacked;
        self.images += 1;
        self.largest_image_pixels = self.largest_image_pixels.max(pixels);
        // A larger image is never drawn.
        let pixels = pixels.min(IMAGE_PIXELS);
        self.image_pixels += pixels;
        self.image_peak = self.image_peak.max(decoding_peak(stream, pixels, unpacked));
        for key in [&b"SMask"[..], b"Mask"] {
            let mask_pixels = stream.dict().get::<Stream<'_>>(key).and_then(|mask| self::pixels(&mask));
            self.mask_peak = self.mask_peak.max(3 * mask_pixels.unwrap_or(0).min(IMAGE_PIXELS));
        }
    }

    pub fn own_size(&self) -> Size {
        let [width, height] = self.extent.map(|points| Length::from_points(points.into()));
        Size { width, height }
    }

    /// Checks a form that is copied into a PDF, where its images stay packed.
    pub fn check_copying(&self) -> Result<(), PictureError> {
        check_bytes(self.other_bytes)
    }

    pub(super) fn check_drawing(&self) -> Result<(), PictureError> {
        if self.largest_image_pixels > IMAGE_PIXELS {
            return Err(format!("it has an image past the limit of {IMAGE_PIXELS} pixels; {ADVICE}").into());
        }
        check_bytes(self.other_bytes + self.image_bytes)
    }

    /// The most memory that copying takes.
    pub fn copying_peak(&self) -> u64 {
        // The library writes each object into a buffer that grows by doubling, and then joins them in another. It
        // unpacks the page's own operators and packs them again.
        5 * self.file_bytes + 4 * self.other_bytes + OBJECT_BYTES * self.objects + (1 << 19)
    }

    /// The most memory that reading the page's operators and fonts takes. Each is unpacked into a buffer that grows by
    /// doubling.
    pub(super) fn reading_peak(&self) -> u64 {
        DRAWING_BYTES + 3 * self.other_bytes + OBJECT_BYTES * self.objects
    }

    /// The most memory that drawing so many pixels takes.
    pub(in crate::picture) fn drawing_peak(&self, marks: FormMarks, pixels: u64) -> u64 {
        let pixels_per_point = (pixels as f64 / f64::from(self.extent[0] * self.extent[1])).sqrt();
        let edges = (EDGE_PIXEL_BYTES * marks.edge_points * pixels_per_point).min(MOST_EDGE_BYTES) as u64;
        let canvas = 4 * pixels;
        let masks = 5 * pixels * self.groups.min(MOST_MASKS);
        // Images are decoded one at a time, shrunk to the canvas, and kept as RGBA until all are drawn. The canvas is
        // made after that.
        let kept_images = 4 * self.image_pixels.min(self.images.saturating_mul(pixels));
        let decoding = self.image_peak + self.mask_peak + 3 * self.largest_image_pixels.min(pixels);
        self.reading_peak() + MARK_BYTES * marks.count + edges + masks + kept_images + decoding.max(canvas)
    }
}

fn check_bytes(unpacked: u64) -> Result<(), PictureError> {
    if unpacked >= FORM_BYTES {
        return Err(format!("it unpacks past the limit of {} MiB; {ADVICE}", FORM_BYTES >> 20).into());
    }
    Ok(())
}

/// `None` for a stream that is no image.
fn pixels(stream: &Stream<'_>) -> Option<u64> {
    let side = |key: &[u8]| stream.dict().get::<u32>(key).map(u64::from);
    Some(side(b"Width")? * side(b"Height")?)
}

/// What a stream inflates to, up to `most` bytes.
fn unpacked_bytes(stream: &Stream<'_>, most: u64) -> u64 {
    let packed = stream.raw_data();
    let layers = stream.filters().into_iter().take_while(|filter| *filter == Filter::FlateDecode);
    let unpacking = layers.fold(Box::new(&*packed) as Box<dyn Read>, |inner, _| Box::new(ZlibDecoder::new(inner)));
    let mut unpacked = unpacking.take(most);
    // A damaged stream counts as far as it goes.
    _ = io::copy(&mut unpacked, &mut io::sink());
    most - unpacked.limit()
}

/// The most memory that the library takes to turn an image into 8-bit grey or RGB.
fn decoding_peak(image: &Stream<'_>, pixels: u64, unpacked: u64) -> u64 {
    let dictionary = image.dict();
    let bits = dictionary.get::<u8>(b"BitsPerComponent").unwrap_or(1);
    let color_space = dictionary.get::<Name<'_>>(b"ColorSpace");
    let is_stencil = dictionary.get::<bool>(b"ImageMask") == Some(true);
    let (components, converted) = match color_space.as_deref() {
        Some(b"DeviceGray") => (1, 0),
        Some(b"DeviceRGB") => (3, 0),
        _ if is_stencil => (1, 0),
        // Any other space has at most as many components as CMYK, and is converted to RGB.
        _ => (4, 3 * pixels),
    };
    let stored = (pixels * components * u64::from(bits.min(16))).div_ceil(8);
    let decoded = match image.filters().last() {
        Some(Filter::DctDecode) => {
            let coefficients = WholeJpeg::walk(&image.raw_data()).map(|jpeg| jpeg.coefficient_bytes);
            unpacked + stored + coefficients.unwrap_or(2 * stored)
        }
        // The decoder of JPEG 2000 holds each sample as a float, twice, and the image may have an alpha of its own.
        Some(Filter::JpxDecode) => 9 * pixels * (components + 1),
        // Other filters fill a buffer that grows by doubling.
        Some(Filter::FlateDecode) => 2 * unpacked,
        _ => 2 * stored,
    };
    let widened = if bits == 8 { 0 } else { pixels * components };
    decoded + widened + converted
}
