//! A JPEG goes into a PDF or an SVG as it is.

use std::sync::Arc;

use greenbar_page::Resource;
use greenbar_render::{Format, RenderOptions};
use image::metadata::Orientation;
use image::{ImageFormat, RgbImage};
use memchr::memmem;

use crate::pages::*;
use crate::pictures::{DRAWN, showing};
use crate::readers::{pdf, pixels, run_on};
use crate::specimen::logo;

/// The logo with this Exif orientation.
fn oriented(orientation: u8) -> Arc<Resource> {
    let upright = logo(ImageFormat::Jpeg);
    let (start, rest) = upright.bytes().split_at(2);
    let exif = b"\xFF\xE1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
    file("TURNED.jpg", [start, exif, &[orientation], &[0; 6], rest].concat())
}

/// A page of 96 dots an inch that shows the logo as another library turns it.
fn turned_by_library(orientation: u8) -> RgbImage {
    let mut turned = image::load_from_memory(logo(ImageFormat::Jpeg).bytes()).unwrap();
    turned.apply_orientation(Orientation::from_exif(orientation).unwrap());
    let mut page = RgbImage::from_pixel(384, 384, [255; 3].into());
    image::imageops::replace(&mut page, &turned.into_rgb8(), 96, 96);
    page
}

/// The logo as ImageMagick saves it.
fn saved(how: &str) -> Vec<u8> {
    let arguments = format!("in.jpg -density 96 {how} jpg:-");
    run_on("in.jpg", logo(ImageFormat::Jpeg).bytes(), "convert", &arguments.split(' ').collect::<Vec<_>>())
}

#[test]
fn every_exif_orientation_is_drawn() {
    for orientation in 1..=8 {
        let drawn = as_png(&RenderOptions::default(), 96, &[showing(&oriented(orientation))]);
        pixels::assert_alike(&drawn, &turned_by_library(orientation));
    }
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn a_turned_jpeg_is_stored_without_its_exif_data_and_placed_turned() {
    for orientation in 2..=8 {
        let document = plain(Format::Pdf, &[showing(&oriented(orientation))]);
        pdf::check(&document);
        assert!(memmem::find(&document, logo(ImageFormat::Jpeg).bytes()).is_some());
        pixels::assert_alike(&pdf::picture(&document, 1, 96), &turned_by_library(orientation));
    }
}

#[test]
#[ignore = "needs ImageMagick, Poppler and PDFBox"]
fn progressive_grey_and_cmyk_jpegs_are_stored_as_they_are() {
    for how in ["-interlace JPEG", "-colorspace Gray", "-colorspace CMYK", "-colorspace CMYK -interlace JPEG"] {
        let jpeg = file(how, saved(how));
        let document = plain(Format::Pdf, &[showing(&jpeg)]);
        assert!(memmem::find(&document, jpeg.bytes()).is_some(), "{how}");
        pixels::assert_alike(&pdf::picture(&document, 1, 96), &turned_by_library(1));
    }
    let cmyk = showing(&file("CMYK.jpg", saved("-colorspace CMYK")));
    pdf::check_archival(&render(Format::Pdf, &options(|options| options.pdf_a = true), &[cmyk]));
}

#[test]
fn a_cut_or_damaged_jpeg_gets_its_warning_in_every_format() {
    let whole = logo(ImageFormat::Jpeg).bytes().to_vec();
    let scan = memmem::find(&whole, b"\xFF\xDA").unwrap();
    let middle = (scan + whole.len()) / 2;
    let with_inserted = |bytes: &[u8]| [&whole[..middle], bytes, &whole[middle..]].concat();
    let with_line_ends_changed = whole.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    for (damaged, cause) in [
        (whole[..whole.len() - 2].to_vec(), "it is cut short"),
        (whole[..middle].to_vec(), "it is cut short"),
        ([&whole[..scan + 16], b"\xFF\xD9"].concat(), "it is cut short"),
        ([&whole[..scan], b"\xFF\xD9"].concat(), "it is damaged (it has no scan)"),
        (with_inserted(b"\xFF\x42"), "it is damaged (a scan holds foreign bytes)"),
        (with_inserted(b"\xFF\xD3"), "it is damaged (part of a scan is missing)"),
        // A table between two scans, with 255 codes of one bit.
        (
            [&whole[..whole.len() - 2], b"\xFF\xC4\0\x13\0\xFF", &[0; 15], b"\xFF\xD9"].concat(),
            "it is damaged (a table is wrong)",
        ),
        (with_line_ends_changed, "it is damaged"),
    ] {
        let page = showing(&file("A.jpg", damaged));
        for format in DRAWN {
            let (_, warnings) = try_render(format, &on("4x4"), std::slice::from_ref(&page)).unwrap();
            assert!(warnings.concat().starts_with(&format!("A.jpg is left out: {cause}")), "{cause} {warnings:?}");
        }
    }
}

#[test]
fn what_follows_the_end_of_a_jpeg_does_no_harm() {
    let whole = logo(ImageFormat::Jpeg);
    let padded = file("A.jpg", [whole.bytes(), b"\0\0\xFF\xDA a camera's own data"].concat());
    assert!(memmem::find(&plain(Format::Pdf, &[showing(&padded)]), whole.bytes()).is_some());
}
