//! PNG, JPEG and TIFF.

use std::borrow::Cow;
use std::io::Cursor;

use greenbar_page::{Length, Resource, ResourceKind, Size};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbaImage};

use super::tiff::{self, PixelMeaning};
use super::{density, guarded};
use crate::Error;
use crate::limits::{IMAGE_BYTES, IMAGE_PIXELS};

/// Dots an inch of an image that states none.
const USUAL_DENSITY: f64 = 96.0;

/// Refuses an image that is past a limit, from its header alone. Any other fault costs only the picture, later.
pub(crate) fn check_limits(file: &Resource) -> Result<(), Error> {
    let measures = guarded(|| open(file).map(|opened| (opened.dimensions(), opened.decoder.total_bytes())));
    let excess = match measures {
        Ok(((across, down), _)) if u64::from(across) * u64::from(down) > IMAGE_PIXELS => {
            format!("has {across} by {down} pixels, more than the limit of {IMAGE_PIXELS} pixels")
        }
        Ok((_, bytes)) if bytes > IMAGE_BYTES => format!("unpacks to more than the limit of {IMAGE_BYTES} bytes"),
        _ => return Ok(()),
    };
    Err(Error::TooLarge(format!("{} {excess}; save it at a lower resolution", file.name())))
}

/// How many pixels an image has, from its header alone. Any other file, or one that cannot be read, has none.
pub fn image_pixels(file: &Resource) -> u64 {
    let dimensions = guarded(|| open(file).map(|opened| opened.dimensions()));
    dimensions.map_or(0, |(across, down)| u64::from(across) * u64::from(down))
}

pub(super) fn size(file: &Resource) -> Result<Size, String> {
    use Orientation::*;
    guarded(|| {
        let mut opened = open(file)?;
        let (across, down) = opened.dimensions();
        let density = density::of(file.kind(), file.bytes()).unwrap_or([USUAL_DENSITY; 2]);
        let width = Length::from_inches(f64::from(across) / density[0]);
        let height = Length::from_inches(f64::from(down) / density[1]);
        Ok(match opened.decoder.orientation() {
            Ok(Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH) => Size { width: height, height: width },
            _ => Size { width, height },
        })
    })
}

/// The pixels, turned as the camera or scanner recorded.
pub(crate) fn pixels(file: &Resource) -> Result<RgbaImage, String> {
    guarded(|| {
        let OpenedImage { mut decoder, meaning } = open(file)?;
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let decoded = DynamicImage::from_decoder(decoder).map_err(explain)?.into_rgba8();
        let mut image = DynamicImage::from(meaning.apply(decoded));
        image.apply_orientation(orientation);
        Ok(image.into_rgba8())
    })
}

/// The number of colour components of an upright grey or RGB JPEG, which readers of PDF can take as it is.
pub(crate) fn plain_jpeg_components(file: &Resource) -> Option<u8> {
    if file.kind() != ResourceKind::Jpeg || open(file).ok()?.decoder.orientation().ok()? != Orientation::NoTransforms {
        return None;
    }
    density::jpeg_segments(file.bytes()).find_map(|segment| match segment {
        (0xC0..=0xC2, &[8, _, _, _, _, components @ (1 | 3), ..]) => Some(components),
        _ => None,
    })
}

/// An image whose header has been read.
struct OpenedImage<D> {
    decoder: D,
    meaning: PixelMeaning,
}

impl<D: ImageDecoder> OpenedImage<D> {
    fn dimensions(&self) -> (u32, u32) {
        let (across, down) = self.decoder.dimensions();
        (self.meaning.width(across), down)
    }
}

fn open(file: &Resource) -> Result<OpenedImage<impl ImageDecoder>, String> {
    let format = match file.kind() {
        ResourceKind::Png => ImageFormat::Png,
        ResourceKind::Jpeg => ImageFormat::Jpeg,
        ResourceKind::Tiff => ImageFormat::Tiff,
        ResourceKind::Pdf | ResourceKind::Font => return Err("it is not an image; use PNG, JPEG, TIFF or PDF".into()),
    };
    // A JPEG with no end marker after its last scan is cut short. The decoder would fill the rest with grey.
    let last = |marker: u8| file.bytes().windows(2).rposition(|pair| pair == [0xFF, marker]);
    if format == ImageFormat::Jpeg && last(0xD9) < last(0xDA) {
        return Err("it is cut short; copy the file again, in binary mode".into());
    }
    let (bytes, meaning) = match format {
        ImageFormat::Tiff => tiff::relabel(file.bytes()),
        _ => (Cow::Borrowed(file.bytes()), PixelMeaning::Unchanged),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = Limits::default();
    limits.max_alloc = Some(2 * IMAGE_BYTES);
    reader.limits(limits);
    let decoder = reader.into_decoder().map_err(explain)?;
    match decoder.dimensions() {
        (0, _) | (_, 0) => Err("it has no pixels".into()),
        _ => Ok(OpenedImage { decoder, meaning }),
    }
}

fn explain(error: ImageError) -> String {
    match error {
        ImageError::Limits(_) => format!("it unpacks to more than the limit of {IMAGE_BYTES} bytes; save it smaller"),
        ImageError::Unsupported(cause) => format!("its kind cannot be read ({cause}); save it as PNG"),
        cause => format!("it is damaged ({cause}); copy the file again in binary mode, or save it as PNG"),
    }
}
