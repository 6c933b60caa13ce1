//! A letterhead as FRONTOVL or BACKOVL: where it prints, and what happens when there is too little memory for it.

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{Rgb, RgbImage};

use crate::harness::Folder;
use crate::readers::{assert_near, pcl, pixels};

/// An A4 sheet at 127 dots an inch, with a black band of 10 mm at its head and another at its foot.
fn letterhead() -> Vec<u8> {
    let sheet = RgbImage::from_fn(1050, 1485, |_, y| Rgb([if (50..1435).contains(&y) { 255 } else { 0 }; 3]));
    let mut bytes = Vec::new();
    let mut encoder = JpegEncoder::new(&mut bytes);
    encoder.set_pixel_density(PixelDensity::dpi(127));
    encoder.encode_image(&sheet).unwrap();
    bytes
}

/// A folder with the letterhead, and two pages of 80 columns both as SCS and as a printer file with its records.
fn letters() -> Folder {
    let folder = Folder::new();
    // A line length of 80, and then an A and a form feed for each page.
    folder.write("HEAD.jpg", letterhead()).write("letter.scs", b"\x2B\xC1\x02\x50\x15\xC1\x0C\x15\xC1\x0C");
    folder.write("LETTER.prtf", format!("     A          R PAGE{:22}SKIPB(9) SPACEA(1)\n     A{:37}9'A'\n", "", ""));
    folder.write("letters.jsonl", "{\"format\": \"PAGE\"}\n{\"format\": \"PAGE\"}\n");
    folder
}

#[test]
fn an_a4_overlay_fills_an_a4_sheet() {
    let folder = letters();
    for (input, attributes, page) in [
        (&["convert", "letter.scs"][..], "FRONTOVL(HEAD)", "1"),
        (&["convert", "letter.scs"], "DUPLEX(*YES) BACKOVL(HEAD)", "2"),
        (&["print", "LETTER.prtf", "letters.jsonl"], "PAGESIZE(66 80) FRONTOVL(HEAD)", "1"),
        (&["print", "LETTER.prtf", "letters.jsonl"], "PAGESIZE(66 80) PAGRTT(180) DUPLEX(*YES) BACKOVL(HEAD)", "2"),
    ] {
        let options = ["--attrs", attributes, "--paper", "a4", "--pages", page, "--to", "png", "--resolution", "72"];
        let png = folder.run([input, &options].concat()).quiet().bytes;
        let sheet = image::load_from_memory(&png).unwrap().into_rgb8();
        assert_near(pixels::ink(&sheet, 72, [100.0, 0.0, 600.0, 60.0]), [100.0, 0.0, 595.0, 28.0], 1.0);
        assert_near(pixels::ink(&sheet, 72, [0.0, 400.0, 600.0, 850.0]), [0.0, 814.0, 595.0, 842.0], 1.0);
    }
}

#[test]
fn a_printer_gets_the_overlay_at_the_corner_of_its_sheet() {
    let arguments = ["convert", "letter.scs", "--attrs", "FRONTOVL(HEAD)", "--paper", "a4", "--to", "pcl"];
    for side in pcl::print(&letters().run(arguments).quiet().bytes).sides {
        assert_near(side.pictures[0], [0.0, 0.0], 0.01);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn want_of_memory_is_an_error_and_a_pdf_needs_none_for_a_jpeg() {
    // The frame header is changed to 9,000 by 9,000 pixels, and the scan is padded so that it could hold them.
    let mut jpeg = letterhead();
    let frame = jpeg.windows(2).position(|marker| marker == [0xFF, 0xC0]).unwrap();
    jpeg[frame + 5..frame + 9].copy_from_slice([9000_u16.to_be_bytes(); 2].as_flattened());
    let end = jpeg.len() - 2;
    jpeg.splice(end..end, vec![0; 1 << 20]);
    let folder = letters();
    folder.write("HEAD.jpg", jpeg);
    let capped = |output: &str| {
        let script = format!("ulimit -d 150000; exec \"$0\" convert letter.scs --attrs 'FRONTOVL(HEAD)' -o {output}");
        folder.tool("sh", ["-c", &script, env!("CARGO_BIN_EXE_greenbar")])
    };
    capped("out.pdf").says(0, &["HEAD.jpg reaches past the paper"]);
    let refused = capped("out.png").says(1, &["there is not enough memory to prepare HEAD.jpg"]);
    assert!(!refused.err.contains("damaged") && !folder.path("out.png").exists(), "{}", refused.err);
}
