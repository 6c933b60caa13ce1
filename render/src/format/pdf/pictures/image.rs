//! An image's objects: a JPEG as it is, and anything else as deflated samples.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use image::metadata::Orientation;

use super::FORM_RESOLUTION;
use super::objects::{PictureObjects, Piece};
use crate::memory::DocumentMemory;
use crate::picture::cache::{self, Purpose, Shared};
use crate::picture::jpeg::{JpegColors, WholeJpeg};
use crate::picture::samples::{ColorRange, SampleNeeds, deflated_bound, pack_bits, pack_bytes};
use crate::picture::{PictureError, PictureFile, Pixel, PixelSource, buffer_for};

/// What a second compressor takes.
const MASK_DEFLATER_BYTES: u64 = 512 << 10;

/// The pixels are as the file stores them, and are not turned.
pub(super) fn objects(
    file: PictureFile,
    is_archival: bool,
    memory: &DocumentMemory,
) -> Result<Shared<PictureObjects>, PictureError> {
    let purpose = Purpose::PdfImage { is_archival };
    let source = PixelSource::at_resolution(file, FORM_RESOLUTION, memory)?;
    // The colour profile of a PDF/A is sRGB, which rules out CMYK.
    match file.whole_jpeg().filter(|jpeg| !is_archival || jpeg.colors != JpegColors::InvertedCmyk) {
        Some(jpeg) => cache::prepare(file.resource, purpose, memory, 0, || Ok(as_jpeg(file, jpeg, source.size))),
        None => {
            let most = SampleNeeds::at_most(source);
            let mask_bytes = deflated_bound(source.size, mask_bits(is_archival)) + MASK_DEFLATER_BYTES;
            let mask_bound = if most.has_alpha { mask_bytes } else { 0 };
            let peak = source.peak() + deflated_bound(source.size, most.colors.bits()) + mask_bound;
            cache::prepare(file.resource, purpose, memory, peak, || as_samples(source, is_archival))
        }
    }
}

fn as_jpeg(file: PictureFile, jpeg: &WholeJpeg, size: [u32; 2]) -> PictureObjects {
    let colors = match jpeg.colors {
        JpegColors::Grey => "DeviceGray",
        JpegColors::Rgb => "DeviceRGB",
        JpegColors::UntransformedRgb => "DeviceRGB/DecodeParms<</ColorTransform 0>>",
        JpegColors::InvertedCmyk => "DeviceCMYK/Decode[1 0 1 0 1 0 1 0]",
    };
    let parts = jpeg.parts(file.resource.bytes().len(), file.orientation() != Orientation::NoTransforms);
    let mut objects = PictureObjects::default();
    start_image(&mut objects, size, &format!("/BitsPerComponent 8/ColorSpace/{colors}/Filter/DCTDecode"));
    let length = parts.iter().map(|part| part.len()).sum();
    end_image(&mut objects, length, parts.into_iter().map(Piece::OfFile));
    objects
}

/// PDF/A-1 knows only clear and opaque.
fn mask_bits(is_archival: bool) -> u64 {
    if is_archival { 1 } else { 8 }
}

/// Writes pixels with the fewest samples that hold them.
fn as_samples(source: PixelSource, is_archival: bool) -> Result<PictureObjects, PictureError> {
    // In PDF/A, what is between clear and opaque is mixed with the white of the paper.
    let adjust = |row: &mut [Pixel]| {
        if is_archival && source.may_have_alpha() {
            row.iter_mut().for_each(onto_white);
        }
    };
    let deflater = |bits| -> Result<_, PictureError> {
        Ok(ZlibEncoder::new(buffer_for(deflated_bound(source.size, bits))?, Compression::new(3)))
    };
    let mut rows = source.open()?;
    let needs = SampleNeeds::find(source, rows.as_mut(), adjust)?;
    let mut colors = deflater(needs.colors.bits())?;
    let mut mask = needs.has_alpha.then(|| deflater(mask_bits(is_archival))).transpose()?;
    let mut samples = Vec::new();
    for _ in 0..source.size[1] {
        let row = rows.next_row()?;
        adjust(row);
        needs.colors.pack(row, &mut samples);
        colors.write_all(&samples)?;
        if let Some(mask) = &mut mask {
            match is_archival {
                true => pack_bits(row, &mut samples, |pixel| pixel[3] == 0),
                false => pack_bytes(row, &mut samples, |pixel| [pixel[3]]),
            }
            mask.write_all(&samples)?;
        }
    }
    drop(rows);

    let mut objects = PictureObjects::default();
    let color_entries = match needs.colors {
        ColorRange::BlackAndWhite => "/BitsPerComponent 1/ColorSpace/DeviceGray",
        ColorRange::Grey => "/BitsPerComponent 8/ColorSpace/DeviceGray",
        ColorRange::Color => "/BitsPerComponent 8/ColorSpace/DeviceRGB",
    };
    start_image(&mut objects, source.size, color_entries);
    if mask.is_some() {
        let key = if is_archival { "/Mask " } else { "/SMask " };
        objects.pieces.extend([key.into(), Piece::Reference(objects.count), " 0 R".into()]);
    }
    end_deflated_image(&mut objects, colors.finish()?);
    if let Some(mask) = mask {
        let entries = if is_archival {
            "/BitsPerComponent 1/ImageMask true"
        } else {
            "/BitsPerComponent 8/ColorSpace/DeviceGray"
        };
        start_image(&mut objects, source.size, entries);
        end_deflated_image(&mut objects, mask.finish()?);
    }
    Ok(objects)
}

fn onto_white(pixel: &mut Pixel) {
    if pixel[3] < 255 {
        let alpha = u16::from(pixel[3]);
        pixel[..3].iter_mut().for_each(|value| *value = 255 - (u16::from(255 - *value) * alpha / 255) as u8);
    }
}

/// Begins the next object, and leaves its dictionary open.
fn start_image(objects: &mut PictureObjects, [width, height]: [u32; 2], entries: &str) {
    let text = format!(" 0 obj\n<</Type/XObject/Subtype/Image/Width {width}/Height {height}{entries}");
    objects.pieces.extend([Piece::Start(objects.count), text.as_str().into()]);
    objects.count += 1;
}

fn end_deflated_image(objects: &mut PictureObjects, mut packed: Vec<u8>) {
    packed.shrink_to_fit();
    objects.pieces.push("/Filter/FlateDecode".into());
    end_image(objects, packed.len(), [Piece::Bytes(packed)]);
}

/// Ends the open object with a stream of `length` bytes.
fn end_image(objects: &mut PictureObjects, length: usize, data: impl IntoIterator<Item = Piece>) {
    objects.pieces.push(format!("/Length {length}>>\nstream\n").as_str().into());
    objects.pieces.extend(data);
    objects.pieces.push("\nendstream\nendobj\n".into());
}
