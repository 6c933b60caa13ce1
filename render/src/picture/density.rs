//! The resolution that an image file states. The decoders do not pass it on.

use greenbar_page::ResourceKind;

use super::tiff::TiffDirectory;

/// Dots an inch, across and down.
pub(super) fn of(kind: ResourceKind, bytes: &[u8]) -> Option<[f64; 2]> {
    let density = match kind {
        ResourceKind::Png => png(bytes),
        ResourceKind::Jpeg => jpeg(bytes),
        _ => tiff(bytes),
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

/// A JPEG's segments before its scan: each one's marker and content.
pub(super) fn jpeg_segments(bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    let mut rest = bytes.get(2..).unwrap_or_default();
    std::iter::from_fn(move || {
        let &[0xFF, marker @ (..=0xD9 | 0xDB..), high, low, ..] = rest else { return None };
        let (segment, after) = rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
        rest = after;
        Some((marker, segment.get(4..)?))
    })
}

fn jpeg(bytes: &[u8]) -> Option<[f64; 2]> {
    jpeg_segments(bytes).find_map(|segment| match segment {
        (0xE0, &[b'J', b'F', b'I', b'F', 0, _, _, unit @ (1 | 2), x0, x1, y0, y1, ..]) => {
            let per_inch = if unit == 1 { 1.0 } else { 2.54 };
            Some([[x0, x1], [y0, y1]].map(|dots| f64::from(u16::from_be_bytes(dots)) * per_inch))
        }
        (0xE1, content) => tiff(content.strip_prefix(b"Exif\0\0")?),
        _ => None,
    })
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
