//! Images and forms, and the limits on pixels.

use greenbar_page::{Figure, Fit, Length, Page, Picture, Rotation, Sink, Size};
use greenbar_render::{Document, Error, Format, RenderOptions};
use image::ImageFormat;

use crate::pages::*;
use crate::readers::{assert_near, pdf, pixels, run_on};
use crate::specimen::{form, logo};

pub const DRAWN: [Format; 4] = [Format::Pdf, Format::Pcl, Format::Png, Format::Svg];

pub fn showing(file: &std::sync::Arc<greenbar_page::Resource>) -> Page {
    let mut page = blank(24, 40, 10);
    place(&mut page, file, points(72.0, 72.0));
    page
}

fn ink(page: Page) -> [f64; 4] {
    pixels::ink(&as_png(&RenderOptions::default(), 72, &[page]), 72, [0.0, 0.0, 288.0, 288.0])
}

/// A black PNG that states a size and a resolution, and holds its pixels only if they are few.
fn black(width: u32, height: u32, per_metre: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header().unwrap();
    match width * height {
        pixels @ ..1_000_000 => writer.write_image_data(&vec![0; pixels as usize]).unwrap(),
        _ => writer.write_chunk(png::chunk::IDAT, &[0x78, 0x9C]).unwrap(),
    }
    drop(writer);
    bytes
}

#[test]
fn a_picture_has_the_size_that_its_file_states() {
    assert_near(ink(showing(&file("A.png", black(300, 150, 11_811)))), [72.0, 72.0, 144.0, 108.0], 0.0);
    assert_near(ink(showing(&logo(ImageFormat::Jpeg))), [72.0, 72.0, 144.0, 108.0], 0.0);
    assert_near(ink(showing(&form(""))), [82.0, 82.0, 182.0, 92.0], 0.0);
}

#[test]
fn a_large_picture_is_cut_at_the_right_and_the_foot_of_its_sheet() {
    // 10 by 9 inches, with a black square of 1 inch that has 7 inches to its left and 6 above it.
    let is_black = |x, y| (672..768).contains(&x) && (576..672).contains(&y);
    let image = image::GrayImage::from_fn(960, 864, |x, y| [if is_black(x, y) { 0 } else { 255 }].into());
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).unwrap();
    let mut page = blank(48, 85, 10);
    place(&mut page, &file("WIDE.png", bytes.into_inner()), points(0.0, 0.0));
    let sheet = as_png(&RenderOptions::default(), 90, &[page]);
    assert_near(pixels::ink(&sheet, 90, [0.0, 0.0, 612.0, 576.0]), [504.0, 432.0, 576.0, 504.0], 0.9);
}

#[test]
fn a_picture_is_fitted_into_its_area_and_turned_with_it() {
    let inch_by_half = file("A.png", black(300, 150, 11_811));
    let size = Some(Size { width: Length(3600), height: Length(7200) });
    for (fit, rotation, wanted) in [
        (Fit::TopLeft, Rotation::None, [72.0, 72.0, 108.0, 108.0]),
        (Fit::Centre, Rotation::None, [72.0, 90.0, 108.0, 126.0]),
        (Fit::Contain, Rotation::None, [72.0, 99.0, 108.0, 117.0]),
        (Fit::Stretch, Rotation::Quarter, [0.0, 72.0, 72.0, 108.0]),
    ] {
        let mut page = blank(24, 40, 10);
        let picture = picture(&mut page, &inch_by_half, points(72.0, 72.0));
        draw(&mut page, Figure::Picture(Picture { size, fit, rotation, ..picture }));
        assert_near(ink(page), wanted, 0.0);
    }
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn a_picture_is_stored_once_and_a_form_keeps_its_text() {
    let mut page = showing(&logo(ImageFormat::Jpeg));
    place(&mut page, &form("Remittance"), points(72.0, 144.0));
    let document = plain(Format::Pdf, &vec![page; 3]);
    pdf::check(&document);
    let stored = |kind: &str| memchr::memmem::find_iter(&document, &format!("/Subtype/{kind}")).count();
    assert_eq!([stored("Image"), stored("Form")], [1, 1]);
    assert_eq!(pdf::listing(&document, "pdfimages", &["-list", "in.pdf"]).len(), 3);
    assert_near([pdf::pages(&document)[2].word("Remittance").left], [82.0], 0.01);
}

#[test]
#[ignore = "needs ImageMagick"]
fn images_as_scanners_and_editors_save_them_look_the_same() {
    let original = logo(ImageFormat::Png);
    let drawn = |how: &str| {
        let arguments = format!("in.png -background white -flatten -alpha off -crop 95x48+0+0 +repage {how}:-");
        let saved = run_on("in.png", original.bytes(), "convert", &arguments.split(' ').collect::<Vec<_>>());
        as_png(&RenderOptions::default(), 96, &[showing(&file(how, saved))])
    };
    let in_color = [
        "png8",
        "png64",
        "-interlace JPEG jpg",
        "-colorspace CMYK jpg",
        "-colorspace CMYK -compress LZW tif",
        "-colorspace YCbCr -compress JPEG tif",
        "-type Palette tif",
        "-interlace PNG png24",
        "-type TrueColor -depth 16 -define tiff:endian=msb -define tiff:rows-per-strip=5 tif",
        "-type TrueColor -interlace Plane tif",
        "-type TrueColor -define tiff:tile-geometry=16x16 tif",
        "-type TrueColor -depth 32 -define quantum:format=floating-point tif",
        "-blur 0x2 -type Palette -define tiff:endian=msb tif",
    ];
    let in_black = ["-depth 4 tif", "-compress Group4 tif", "-compress Group4 -define tiff:fill-order=lsb tif"];
    let in_black = in_black.map(|how| (format!("-colorspace Gray -threshold 90% {how}"), [0, 0, 0]));
    for (how, bar) in in_color.map(|how| (how.to_owned(), [255, 0, 0])).into_iter().chain(in_black) {
        let picture = drawn(&how);
        // The image starts at pixel 96 each way.
        for (x, y, wanted) in [(110, 105, [0; 3]), (110, 135, [255; 3]), (185, 120, bar), (194, 120, [255; 3])] {
            let found = picture.get_pixel(x, y).0;
            assert!(found.iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) < 9), "{how}: {found:?}");
        }
    }
}

#[test]
fn a_damaged_picture_is_left_out_with_a_warning() {
    for whole in [logo(ImageFormat::Png), logo(ImageFormat::Jpeg), logo(ImageFormat::Tiff), form("")] {
        for length in [12, whole.bytes().len() / 4] {
            let page = showing(&file(whole.name(), whole.bytes()[..length].to_vec()));
            for format in DRAWN {
                let (_, warnings) = try_render(format, &on("4x4"), std::slice::from_ref(&page)).unwrap();
                let start = format!("{} is left out: it", whole.name());
                assert!(warnings.len() == 1 && warnings[0].starts_with(&start), "{start} {format} {warnings:?}");
            }
        }
    }
}

#[test]
fn a_required_picture_that_cannot_be_drawn_is_refused_before_its_page_is_written() {
    let whole = logo(ImageFormat::Png);
    // The first is found damaged from its header, and the second only when it is decoded.
    for length in [12, whole.bytes().len() - 30] {
        let mut page = showing(&logo(ImageFormat::Jpeg));
        place(&mut page, &file("CUT.png", whole.bytes()[..length].to_vec()), points(0.0, 0.0));
        for format in DRAWN {
            let mut document = Document::new(format, &on("4x4"), Vec::new()).unwrap().requiring_pictures();
            let Error::Unsuitable(refusal) = document.page(page.clone()).unwrap_err().into() else { panic!() };
            assert!(refusal.to_string().starts_with("CUT.png cannot be drawn on page 1: it is damaged"), "{refusal}");
            assert_eq!(document.get_mut(), &[0; 0], "{format}");
        }
    }
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn a_shared_form_gets_the_object_numbers_of_each_document() {
    let page = showing(&form("endobj 2 0 R"));
    for pages_before in [0, 7] {
        let mut pages = vec![with(showing(&logo(ImageFormat::Png)), &[(1, 1, "A")]); pages_before];
        pages.push(page.clone());
        let document = plain(Format::Pdf, &pages);
        pdf::check(&document);
        assert_near([pdf::pages(&document)[pages_before].word("endobj").left], [82.0], 0.01);
    }
}

#[test]
fn an_image_of_too_many_pixels_is_refused_from_its_header() {
    let page = showing(&file("HUGE.png", black(20_000, 20_000, 11_811)));
    for format in DRAWN {
        let refusal =
            try_render(format, &RenderOptions::default(), std::slice::from_ref(&page)).unwrap_err().to_string();
        assert!(
            refusal.starts_with("HUGE.png has 20000 by 20000 pixels, more than the limit of 100000000"),
            "{refusal}"
        );
    }
}

#[test]
fn a_picture_too_large_for_the_numbers_of_a_pdf_is_left_out_with_a_warning() {
    let five_hundred_inches = showing(&file("LONG.png", black(10_000, 1, 788)));
    let (_, warnings) = try_render(Format::Pdf, &RenderOptions::default(), &[five_hundred_inches]).unwrap();
    assert!(warnings[0].starts_with("LONG.png is left out: it is far larger"), "{warnings:?}");
}

#[test]
fn a_png_of_too_many_pixels_is_refused() {
    let refusal = try_render(Format::Png, &options(|options| options.resolution = Some(9000)), &[listing(&[])]);
    assert!(matches!(refusal, Err(Error::TooLarge(message)) if message.contains("limit of 50000000 pixels")));
}

#[test]
fn a_picture_of_a_page_says_that_it_leaves_out_the_next() {
    let (_, warnings) = try_render(Format::Svg, &RenderOptions::default(), &[listing(&[]), listing(&[])]).unwrap();
    assert!(warnings[0].contains("page 2 and any after it are left out"));
}
