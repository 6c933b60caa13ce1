//! Pictures as rasters, each stored in the printer as a macro on first use.
//!
//! A picture is dithered to the seven inks that a colour printer makes solidly, and sent as a one-bit raster for each.
//! A black-and-white printer prints them all in black, where a true colour raster would be noise.

use std::sync::Arc;

use greenbar_page::{Color, Digest, Length, Resource};
use rustc_hash::FxHashMap;
use tiny_skia::Pixmap;

use super::commands::Commands;
use super::{FIRST_ID, HIGHEST_VALUE};
use crate::picture::PicturePlacement;
use crate::raster;

/// Dots an inch.
const RESOLUTION: i32 = 300;

/// When the printer holds this many bytes of macros, or this many macros, they are all deleted before the next page.
const MOST_BYTES: usize = 8 << 20;
const MOST_MACROS: usize = 1000;

/// Scaling and dithering a picture's dot takes about as long as drawing this many dots of a glyph.
const DOT_COST: u64 = 4;

/// The inks are numbered by their red, green and blue bits. The eighth would be the white of the paper.
const INKS: usize = 7;

#[derive(Clone, Copy)]
struct Macro {
    id: u16,
    has_color: bool,
}

#[derive(Default)]
pub(super) struct Macros {
    stored: FxHashMap<(Digest, PicturePlacement), Macro>,
    bytes: usize,
}

impl Macros {
    /// Keeps a long job within a printer's memory. Call it only between pages.
    pub fn make_room(&mut self, commands: &mut Commands) {
        if self.bytes > MOST_BYTES || self.stored.len() > MOST_MACROS {
            commands.escape(b"&f7X");
            *self = Macros::default();
        }
    }

    /// Prints a picture with the top left corner of what shows at the cursor, which stays where it is.
    pub fn print(
        &mut self,
        file: &Arc<Resource>,
        placement: &PicturePlacement,
        commands: &mut Commands,
    ) -> Result<(), String> {
        let key = (file.digest(), placement.at_origin());
        let stored = match self.stored.get(&key) {
            Some(stored) => *stored,
            None => {
                let scale = f64::from(RESOLUTION) / f64::from(Length::INCH.0);
                let pixels = raster::picture(file, placement, scale, &mut commands.dots)?;
                let stored = self.define(&pixels, commands)?;
                *self.stored.entry(key).or_insert(stored)
            }
        };
        if stored.has_color {
            commands.forget_color();
        } else {
            commands.set_color(Color::BLACK);
        }
        commands.number(b"&f", stored.id.into(), b'y');
        commands.bytes.extend_from_slice(b"2X");
        Ok(())
    }

    fn define(&mut self, pixels: &Pixmap, commands: &mut Commands) -> Result<Macro, String> {
        let id = u16::try_from(usize::from(FIRST_ID) + self.stored.len()).ok().filter(|&id| id <= HIGHEST_VALUE);
        let id = id.ok_or("its page has more pictures than PCL can number")?;
        let planes = dither(pixels);
        commands.dots += DOT_COST * u64::from(pixels.width()) * u64::from(pixels.height());
        let has_color = planes[1..].iter().any(|plane| !plane.is_empty());
        if has_color {
            commands.ensure_palette();
        }
        let start = commands.bytes.len();
        commands.number(b"&f", id.into(), b'y');
        commands.bytes.extend_from_slice(b"0X");
        for (ink, plane) in planes.iter().enumerate().filter(|(_, plane)| !plane.is_empty()) {
            if has_color {
                let component = |bit: usize| if ink & bit == 0 { 0 } else { 255 };
                commands.send_color(Color::rgb(component(4), component(2), component(1)));
            }
            send(plane, pixels.width(), commands);
        }
        commands.escape(b"&f1X");
        self.bytes += commands.bytes.len() - start;
        Ok(Macro { id, has_color })
    }
}

/// A one-bit raster for each ink, which is empty if the ink is not used.
///
/// Red, green and blue are compared with the same threshold, so grey is printed with black alone.
fn dither(pixels: &Pixmap) -> [Vec<u8>; INKS] {
    let width = pixels.width() as usize;
    let stride = pixels.width().div_ceil(8) as usize;
    let mut planes: [Vec<u8>; INKS] = Default::default();
    for (y, row) in pixels.data().as_chunks::<4>().0.chunks(width).enumerate() {
        let thresholds: [u8; 8] = std::array::from_fn(|x| threshold(x, y));
        for (x, &[red, green, blue, alpha]) in row.iter().enumerate().filter(|(_, pixel)| pixel[3] > 0) {
            let is_lit = |value: u8| usize::from(value.saturating_add(255 - alpha) > thresholds[x % 8]);
            if let Some(plane) = planes.get_mut(is_lit(red) << 2 | is_lit(green) << 1 | is_lit(blue)) {
                plane.resize(stride * pixels.height() as usize, 0);
                plane[y * stride + x / 8] |= 0x80 >> (x % 8);
            }
        }
    }
    planes
}

/// Bayer's 8 by 8 ordered dither. Its range stops short of both ends, so that nearly white paper stays clean.
fn threshold(x: usize, y: usize) -> u8 {
    let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1));
    (8 + rank * 239 / 63) as u8
}

/// Sends a raster at the cursor, and puts the cursor back.
fn send(plane: &[u8], width: u32, commands: &mut Commands) {
    commands.escape(b"&f0S");
    commands.number(b"*t", RESOLUTION.into(), b'R');
    // It follows the page's orientation, has this width, and starts at the cursor. Its rows are run-length encoded.
    commands.escape(b"*r0F");
    commands.number(b"*r", width.into(), b'S');
    commands.escape(b"*r1A");
    commands.escape(b"*b2M");
    let mut blank_rows = 0;
    let mut packed = Vec::new();
    for row in plane.chunks(width.div_ceil(8) as usize) {
        let Some(last) = row.iter().rposition(|&byte| byte != 0) else {
            blank_rows += 1;
            continue;
        };
        if blank_rows > 0 {
            commands.number(b"*b", std::mem::take(&mut blank_rows), b'Y');
        }
        pack_bits(&row[..=last], &mut packed);
        commands.data(b"*b", &packed);
    }
    commands.escape(b"*rC");
    commands.escape(b"&f1S");
}

/// Replaces `packed` with a row in TIFF's PackBits encoding.
fn pack_bits(mut row: &[u8], packed: &mut Vec<u8>) {
    const LONGEST: usize = 128;
    packed.clear();
    while let Some(&first) = row.first() {
        let repeats = row.iter().take(LONGEST).take_while(|&&byte| byte == first).count();
        if repeats >= 3 {
            packed.extend([(257 - repeats) as u8, first]);
            row = &row[repeats..];
        } else {
            let next_run = row.windows(3).take(LONGEST).position(|three| three[0] == three[1] && three[1] == three[2]);
            let (literal, rest) = row.split_at(next_run.unwrap_or(row.len().min(LONGEST)));
            packed.push(literal.len() as u8 - 1);
            packed.extend_from_slice(literal);
            row = rest;
        }
    }
}
