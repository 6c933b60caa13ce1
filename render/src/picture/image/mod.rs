//! PNG, JPEG and TIFF.

mod decoders;
mod density;
mod layout;
mod tiff;

use std::borrow::Cow;
use std::io::Cursor;

use greenbar_page::{Length, Resource, ResourceKind, Size};
use image::metadata::Orientation;
use image::{ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use self::decoders::{PngRows, SampleRows, TiffStrips, WholeImage};
use self::tiff::PixelMeaning;
use super::jpeg::WholeJpeg;
use super::placement::is_sideways;
use super::{PictureError, Pixel, PixelRows};
use crate::Error;
use crate::limits::{IMAGE_BYTES, IMAGE_PIXELS};

/// Dots an inch of an image that states none.
const USUAL_DENSITY: f64 = 96.0;

/// For each pixel of a row, the bytes that the JPEG decoder holds for the band of rows that it is working on.
const JPEG_BAND_BYTES: u64 = 768;

/// What an image's file says about it.
#[derive(Clone)]
pub(crate) struct ImageHeader {
    /// Pixels across and down, as stored.
    pub size: [u32; 2],
    /// The size at which it prints, once turned.
    pub own_size: Size,
    pub orientation: Orientation,
    pub may_have_color: bool,
    pub may_have_alpha: bool,
    pub jpeg: Option<WholeJpeg>,
    /// The most memory that its decoder takes.
    pub reading_peak: u64,
    unpacked_bytes: u64,
    reading: Reading,
}

/// How much of an image is decoded at a time.
#[derive(Clone, Copy)]
enum Reading {
    PngRows,
    TiffStrips,
    Whole,
}

impl ImageHeader {
    pub(super) fn of(file: &Resource) -> Result<ImageHeader, PictureError> {
        // The decoder would fill the rest of a cut JPEG with grey, so the walk comes first.
        let jpeg = (file.kind() == ResourceKind::Jpeg).then(|| WholeJpeg::walk(file.bytes())).transpose()?;
        let (bytes, meaning) = for_decoder(file);
        let mut decoder = whole_decoder(file.kind(), &bytes)?;
        let (across, down) = decoder.dimensions();
        let size = [meaning.width(across), down];
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let density = density::of(file, jpeg.as_ref()).unwrap_or([USUAL_DENSITY; 2]);
        let [width, height] = [0, 1].map(|axis| Length::from_inches(f64::from(size[axis]) / density[axis]));
        let own_size =
            if is_sideways(orientation) { Size { width: height, height: width } } else { Size { width, height } };

        let unpacked_bytes = decoder.total_bytes();
        let whole_peak = |others: u64| (Reading::Whole, unpacked_bytes.saturating_add(others));
        let (reading, decoding_peak) = match (&jpeg, file.kind()) {
            (Some(jpeg), _) => whole_peak(jpeg.coefficient_bytes + JPEG_BAND_BYTES * u64::from(across)),
            (None, ResourceKind::Png) if PngRows::suits(&bytes) => (Reading::PngRows, 0),
            (None, ResourceKind::Png) => whole_peak(0),
            (None, _) => match TiffStrips::peak(&bytes) {
                Some(peak) => (Reading::TiffStrips, peak),
                // The decoder has a whole image of its own, which is a third larger if it is CMYK, and a tile.
                None => whole_peak(unpacked_bytes.saturating_mul(3) / 2),
            },
        };
        let file_copies = match reading {
            Reading::PngRows => 0,
            Reading::TiffStrips => u64::from(matches!(bytes, Cow::Owned(_))),
            Reading::Whole => 1,
        };
        Ok(ImageHeader {
            size,
            own_size,
            orientation,
            may_have_color: decoder.color_type().has_color() || !matches!(meaning, PixelMeaning::Unchanged),
            may_have_alpha: decoder.color_type().has_alpha(),
            jpeg,
            reading_peak: decoding_peak.saturating_add(file_copies * bytes.len() as u64),
            unpacked_bytes,
            reading,
        })
    }

    /// Refuses an image that is past a limit. Any other fault costs only the picture.
    pub fn check_limits(&self, name: &str) -> Result<(), Error> {
        let [across, down] = self.size;
        let excess = if u64::from(across) * u64::from(down) > IMAGE_PIXELS {
            format!("has {across} by {down} pixels, more than the limit of {IMAGE_PIXELS} pixels")
        } else if self.unpacked_bytes > IMAGE_BYTES {
            format!("unpacks to more than the limit of {IMAGE_BYTES} bytes")
        } else {
            return Ok(());
        };
        Err(Error::TooLarge(format!("{name} {excess}; save it at a lower resolution")))
    }
}

/// An image that is being decoded.
pub(super) struct ImageRows<'a> {
    decoder: Box<dyn SampleRows + 'a>,
    meaning: PixelMeaning,
    /// The width that the decoder takes the image to have.
    decoded_width: usize,
    row: Vec<Pixel>,
}

pub(super) fn rows<'a>(file: &'a Resource, header: &ImageHeader) -> Result<ImageRows<'a>, PictureError> {
    let (bytes, meaning) = for_decoder(file);
    let decoder: Box<dyn SampleRows> = match header.reading {
        Reading::PngRows => Box::new(PngRows::new(file.bytes())?),
        Reading::TiffStrips => Box::new(TiffStrips::new(bytes)?),
        Reading::Whole => Box::new(WholeImage::new(whole_decoder(file.kind(), &bytes)?)?),
    };
    Ok(ImageRows { decoded_width: decoder.width() as usize, decoder, meaning, row: Vec::new() })
}

impl PixelRows for ImageRows<'_> {
    fn next_row(&mut self) -> Result<&mut [Pixel], PictureError> {
        let layout = self.decoder.layout();
        self.row.resize(self.decoded_width, [0; 4]);
        layout.widen(self.decoder.next_row()?, &mut self.row);
        self.meaning.apply(&mut self.row);
        Ok(&mut self.row)
    }

    fn rewind(&mut self) -> Result<(), PictureError> {
        self.decoder.rewind()
    }
}

/// The file as the decoder should see it, and what its pixels will then mean.
fn for_decoder(file: &Resource) -> (Cow<'_, [u8]>, PixelMeaning) {
    match file.kind() {
        ResourceKind::Tiff => tiff::relabel(file.bytes()),
        _ => (Cow::Borrowed(file.bytes()), PixelMeaning::Unchanged),
    }
}

/// The decoder that takes every kind of image, but only as a whole. It has read the header.
fn whole_decoder(kind: ResourceKind, bytes: &[u8]) -> Result<impl ImageDecoder, PictureError> {
    let format = match kind {
        ResourceKind::Png => ImageFormat::Png,
        ResourceKind::Jpeg => ImageFormat::Jpeg,
        ResourceKind::Tiff => ImageFormat::Tiff,
        ResourceKind::Pdf | ResourceKind::Font => return Err("it is not an image; use PNG, JPEG, TIFF or PDF".into()),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = Limits::default();
    limits.max_alloc = Some(2 * IMAGE_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(explain)?;
    match decoder.dimensions() {
        (0, _) | (_, 0) => Err("it has no pixels".into()),
        _ => Ok(decoder),
    }
}

fn explain(error: ImageError) -> PictureError {
    match error {
        ImageError::Limits(_) => past_limit(),
        ImageError::Unsupported(cause) => unsupported(cause),
        ImageError::IoError(cause) => cause.into(),
        cause => PictureError::damaged(cause),
    }
}

fn past_limit() -> PictureError {
    format!("it unpacks to more than the limit of {IMAGE_BYTES} bytes; save it smaller").into()
}

fn unsupported(cause: impl std::fmt::Display) -> PictureError {
    format!("its kind cannot be read ({cause}); save it as PNG").into()
}
