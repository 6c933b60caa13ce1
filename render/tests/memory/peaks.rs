//! Each step takes no more than it asks for, and asks for no more than its kind of picture needs.

use std::io;
use std::sync::{Arc, Mutex};

use greenbar_page::{Figure, Fit, Length, Page, Resource, Size};
use greenbar_render::Format;

use crate::letterheads::{self, PIXELS};
use crate::{ALLOCATOR, OUTPUTS, Output, empty_cache, granting, showing, take_turn, write};

/// What a document may take with no grant.
const UNASKED_BYTES: u64 = 5 << 18;

/// A stretch of a document's work, with one grant or with none.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    granted: Option<u64>,
    taken: u64,
}

#[derive(Default)]
struct Meter {
    stretches: Vec<Stretch>,
    granted: Option<u64>,
    usage_at_start: usize,
}

impl Meter {
    fn next_stretch(&mut self, granted: Option<u64>) {
        let taken = ALLOCATOR.peak_usage().saturating_sub(self.usage_at_start) as u64;
        self.stretches.push(Stretch { granted: self.granted, taken });
        self.granted = granted;
        ALLOCATOR.reset_peak_usage();
        self.usage_at_start = ALLOCATOR.current_usage();
    }
}

struct MeteredGrant(Arc<Mutex<Meter>>);

impl Drop for MeteredGrant {
    fn drop(&mut self) {
        self.0.lock().unwrap().next_stretch(None);
    }
}

/// Writes a page with an empty cache, checks every stretch of the work, and gives the largest grant.
#[track_caller]
fn largest_grant(output: Output, page: Page) -> u64 {
    empty_cache();
    let name = page.resources[0].name().to_owned();
    let meter = Arc::new(Mutex::new(Meter::default()));
    let shared = Arc::clone(&meter);
    let memory = granting(move |bytes| {
        let mut meter = shared.lock().unwrap();
        if meter.granted.is_some() {
            return Err(io::Error::other("the document holds a grant already"));
        }
        meter.next_stretch(Some(bytes));
        Ok(Box::new(MeteredGrant(Arc::clone(&shared))))
    });
    meter.lock().unwrap().next_stretch(None);
    assert_eq!(write(output, page, memory, io::sink()).unwrap(), [], "{name}");
    let mut meter = meter.lock().unwrap();
    meter.next_stretch(None);
    // The first stretch ended before the document began.
    let stretches = &meter.stretches[1..];
    println!("{name} as {output:?}: {stretches:?}");
    for &Stretch { granted, taken } in stretches {
        assert!(taken <= granted.unwrap_or(UNASKED_BYTES), "{name} as {output:?} took {taken} of {granted:?}");
    }
    stretches.iter().filter_map(|stretch| stretch.granted).max().unwrap_or(0)
}

/// Checks a picture in each of [`OUTPUTS`], where it may ask for so many bytes for each of its pixels.
#[track_caller]
fn check(file: &Arc<Resource>, bytes_per_pixel: [f64; 5]) {
    for (output, most) in OUTPUTS.into_iter().zip(bytes_per_pixel) {
        let asked = largest_grant(output, showing(&[file])) as f64 / PIXELS as f64;
        assert!(asked <= most, "{} as {output:?} asks for {asked} bytes a pixel", file.name());
    }
}

#[test]
fn a_jpeg_is_not_decoded_for_pdf_or_svg_and_not_copied_to_be_turned() {
    let _turn = take_turn();
    check(&letterheads::turned_jpeg(), [0.0, 0.0, 5.5, 4.5, 0.0]);
}

#[test]
fn a_png_is_never_held_whole() {
    let _turn = take_turn();
    check(&letterheads::png(png::ColorType::Rgba), [4.7, 3.8, 2.5, 1.0, 0.5]);
    check(&letterheads::png(png::ColorType::Grayscale), [1.5, 1.5, 2.5, 1.0, 0.5]);
}

#[test]
fn a_tiff_is_read_a_strip_at_a_time() {
    let _turn = take_turn();
    check(&letterheads::tiff(), [3.9, 3.9, 3.5, 3.5, 4.9]);
}

#[test]
fn a_form_is_copied_without_unpacking_its_scan() {
    let _turn = take_turn();
    check(&letterheads::form(), [0.5, 11.5, 11.5, 9.0, 10.0]);
}

#[test]
fn a_form_of_many_long_lines_stays_within_its_grant() {
    let _turn = take_turn();
    let lines: String = (0..400).map(|line| format!("{} 0 m {} 180 l S ", line % 216, line * 7 % 216)).collect();
    largest_grant((Format::Pcl, false), showing(&[&letterheads::form_drawing(&lines)]));
}

#[test]
fn pictures_that_are_too_many_to_hold_share_the_grant_of_the_canvas() {
    let _turn = take_turn();
    let mut page = showing(&[&letterheads::form_drawing("0 0 9 9 re f")]);
    // At 144 dots an inch this is 10.6 million pixels.
    page.setup.size = Size { width: Length::INCH * 32, height: Length::INCH * 16 };
    if let Figure::Picture(picture) = &mut page.graphics[0].figure {
        picture.size = Some(page.setup.size);
        picture.fit = Fit::Stretch;
    }
    largest_grant((Format::Png, false), page);
}

#[test]
#[ignore = "needs ImageMagick"]
fn images_as_scanners_and_editors_save_them_stay_within_their_grants() {
    let _turn = take_turn();
    for (how, is_decoded_for_pdf) in [
        ("-interlace JPEG -sampling-factor 1x1 jpg", false),
        ("-interlace JPEG -sampling-factor 2x2 jpg", false),
        ("-colorspace CMYK jpg", false),
        ("-interlace PNG png48", true),
        ("-colorspace Gray -threshold 90% -compress Group4 -define tiff:fill-order=lsb tif", true),
        ("-colorspace YCbCr -compress JPEG -define tiff:rows-per-strip=1504 tif", true),
        ("-colorspace CMYK -compress LZW -define tiff:tile-geometry=256x256 tif", true),
    ] {
        let page = showing(&[&letterheads::saved(how)]);
        assert_eq!(largest_grant((Format::Pdf, false), page.clone()) > PIXELS, is_decoded_for_pdf, "{how}");
        largest_grant((Format::Png, false), page);
    }
}
