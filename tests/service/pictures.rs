//! Pages with a letterhead, for the tests of memory and fairness.

use std::io::Cursor;

use crate::harness::{Client, lines};

/// Stores the overlay HEAD: a square PNG of noise, so that it is as large packed as unpacked.
pub fn store_letterhead(admin: &Client, pixels: u32) {
    let mut state = 1_u32;
    let noise = image::GrayImage::from_fn(pixels, pixels, |_, _| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        image::Luma([(state >> 24) as u8])
    });
    let mut png = Cursor::new(Vec::new());
    noise.write_to(&mut png, image::ImageFormat::Png).unwrap();
    admin.put("/resources/HEAD.png").body(png.into_inner()).send().expect(201);
}

/// Spools an A4 page with the overlay HEAD.
#[track_caller]
pub fn submit_letter(client: &Client, attributes: &str) -> String {
    let letter = "DEVTYPE(*AFPDS) PAGESIZE(70 82) FRONTOVL(HEAD)";
    client.submit(&format!("{letter} {attributes}"), &lines(["Dear customer"]))
}
