//! The resolution that an image file states. The decoders do not pass it on.

use greenbar_page::{Resource, ResourceKind};

use super::tiff::TiffDirectory;
use crate::picture::jpeg::WholeJpeg;

/// Dots an inch, across and down.
pub(super) fn of(file: &Resource, as_jpeg: Option<&WholeJpeg>) -> Option<[f64; 2]> {
    let bytes = file.bytes();
    let density = match (as_jpeg, file.kind()) {
        (Some(jpeg), _) => jpeg.jfif(bytes).and_then(jfif).or_else(|| tiff(jpeg.exif(bytes)?)),
        (None, ResourceKind::Png) => png(bytes),
        (None, _) => tiff(bytes),
    };
    // Files that know no resolution often say 1.
    density.filter(|density| density.iter().all(|dots| (10.0..=10_000.0).contains(dots)))
}

fn png(bytes: &[u8]) -> Option<[f64; 2]> {
    let reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok()?;
    let density = reader.info().pixel_dims.filter(|density| density.unit == png::Unit::Meter)?;
    // PNG counts whole dots a metre, which makes 300 an inch 299.9994. Rounding to a tenth gives it back.
    Some([density.xppu, density.yppu].map(|dots| (f64::from(dots) * 0.254).round() / 10.0))
}

fn jfif(content: &[u8]) -> Option<[f64; 2]> {
    let &[_, _, unit @ (1 | 2), x0, x1, y0, y1, ..] = content else { return None };
    let per_inch = if unit == 1 { 1.0 } else { 2.54 };
    Some([[x0, x1], [y0, y1]].map(|dots| f64::from(u16::from_be_bytes(dots)) * per_inch))
}

fn tiff(bytes: &[u8]) -> Option<[f64; 2]> {
    const ACROSS: usize = 282;
    const DOWN: usize = 283;
    const UNIT: usize = 296;
    let directory = TiffDirectory::new(bytes)?;
    let per_inch = match directory.values(UNIT).next() {
        None | Some(2) => 1.0,
        Some(3) => 2.54,
        Some(_) => return None,
    };
    let fraction = |tag| {
        let mut parts = directory.values(tag);
        Some(parts.next()? as f64 / parts.next()? as f64 * per_inch)
    };
    Some([fraction(ACROSS)?, fraction(DOWN)?])
}
