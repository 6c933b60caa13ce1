//! Scans of 3 inches by 2.5 at 600 dots an inch. They are large enough for whole copies to stand out from buffers.

use std::io::Cursor;
use std::process::Command;
use std::sync::Arc;

use greenbar_page::Resource;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ExtendedColorType, ImageEncoder};
use pdf_writer::{Filter, Name, Pdf, Rect, Ref};
use tiff::encoder::{Rational, TiffEncoder, colortype};
use tiff::tags::ResolutionUnit;

const WIDTH: u32 = 1800;
const HEIGHT: u32 = 1500;
pub const PIXELS: u64 = WIDTH as u64 * HEIGHT as u64;

fn file(name: &str, bytes: Vec<u8>) -> Arc<Resource> {
    Arc::new(Resource::new(name, bytes).unwrap())
}

/// White paper with a band of many colours at its head.
fn samples(channels: usize) -> Vec<u8> {
    let mut samples = vec![255; channels * PIXELS as usize];
    for (index, sample) in samples[..channels * 200 * WIDTH as usize].iter_mut().enumerate() {
        *sample = (index / 50 + index % channels * 80) as u8;
    }
    samples
}

pub fn png(color: png::ColorType) -> Arc<Resource> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH, HEIGHT);
    encoder.set_color(color);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 23_622, yppu: 23_622, unit: png::Unit::Meter }));
    encoder.write_header().unwrap().write_image_data(&samples(color.samples())).unwrap();
    file(&format!("{color:?}.png"), bytes)
}

/// Its Exif data says that it must be turned by a quarter.
pub fn turned_jpeg() -> Arc<Resource> {
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    encoder.set_pixel_density(PixelDensity::dpi(600));
    encoder.set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec()).unwrap();
    encoder.write_image(&samples(3), WIDTH, HEIGHT, ExtendedColorType::Rgb8).unwrap();
    file("TURNED.jpg", bytes)
}

pub fn tiff() -> Arc<Resource> {
    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = encoder.new_image::<colortype::RGB8>(WIDTH, HEIGHT).unwrap();
    image.resolution(ResolutionUnit::Inch, Rational { n: 600, d: 1 });
    image.write_data(&samples(3)).unwrap();
    file("RGB.tif", bytes.into_inner())
}

/// A form that holds a deflated scan.
pub fn form() -> Arc<Resource> {
    let mut packed = vec![0; 3 * PIXELS as usize];
    let length = libdeflater::Compressor::default().zlib_compress(&samples(3), &mut packed).unwrap();
    let mut pdf = page_of("216 0 0 180 0 0 cm /X Do");
    let mut image = pdf.image_xobject(SCAN, &packed[..length]);
    image.width(WIDTH as i32).height(HEIGHT as i32).bits_per_component(8).filter(Filter::FlateDecode);
    image.color_space().device_rgb();
    drop(image);
    file("SCAN.pdf", pdf.finish())
}

/// A form with no image.
pub fn form_drawing(operators: &str) -> Arc<Resource> {
    file("DRAWING.pdf", page_of(operators).finish())
}

/// The object that a form's operators know as `/X`.
const SCAN: Ref = Ref::new(5);

fn page_of(operators: &str) -> Pdf {
    let [catalog, tree, page, content] = [1, 2, 3, 4].map(Ref::new);
    let mut pdf = Pdf::new();
    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page]).count(1);
    let sheet = Rect::new(0.0, 0.0, 216.0, 180.0);
    pdf.page(page).parent(tree).media_box(sheet).contents(content).resources().x_objects().pair(Name(b"X"), SCAN);
    pdf.stream(content, operators.as_bytes());
    pdf
}

/// The scan as ImageMagick saves it. `how` is its options, and then a format.
pub fn saved(how: &str) -> Arc<Resource> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.png"), png(png::ColorType::Rgb).bytes()).unwrap();
    let arguments = format!("in.png -units PixelsPerInch -density 600 {how}:-");
    let output = Command::new("convert").args(arguments.split(' ')).current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    file(how, output.stdout)
}
