//! A picture as the commands that print it.
//!
//! A picture is dithered to the seven inks that a colour printer makes solidly, and sent as a one-bit raster for each.
//! A black-and-white printer prints them all in black, where a true colour raster would be noise.

use std::ops::Range;
use std::sync::Arc;

use greenbar_page::{Color, Length};
use tiny_skia::Pixmap;

use super::commands::Commands;
use crate::memory::DocumentMemory;
use crate::picture::cache::{self, Prepared, Purpose, Shared};
use crate::picture::{PictureError, PictureFile, PicturePlacement};
use crate::raster::PictureRaster;

/// Dots an inch.
const RESOLUTION: u16 = 300;

/// The width of a dot.
pub(super) const DOT: Length = Length(Length::INCH.0 / RESOLUTION as i32);

/// Scaling and dithering a picture's dot takes about as long as drawing this many dots of a glyph.
const DOT_COST: u64 = 4;

/// The inks are numbered by their red, green and blue bits. The eighth would be the white of the paper.
const INKS: usize = 7;

/// Some neighbouring columns of a picture.
pub(super) struct RasterStrip {
    /// How far its left edge is from the picture's.
    pub offset: Length,
    pub width: Length,
    pub has_color: bool,
    /// They print it at the cursor, and put the cursor back.
    pub commands: Arc<Vec<u8>>,
}

pub(super) struct PclRasters {
    /// The strips that have any ink.
    pub strips: Vec<RasterStrip>,
    /// What making them cost.
    pub dots: u64,
}

impl Prepared for PclRasters {
    fn bytes(&self) -> usize {
        self.strips.iter().map(|strip| strip.commands.capacity()).sum()
    }
}

impl PclRasters {
    /// A picture in three strips: the columns of dots from the first of `middle` to the second, and those on each side.
    pub fn of(
        file: PictureFile,
        placement: PicturePlacement,
        middle: [u32; 2],
        memory: &DocumentMemory,
    ) -> Result<Shared<PclRasters>, PictureError> {
        let raster = PictureRaster::new(file, &placement, RESOLUTION, memory)?;
        let [width, height] = raster.size;
        // Each row of each ink has its bits, and a command in each strip. The commands' buffer grows by doubling.
        let plane_bytes = INKS as u64 * u64::from(height) * (u64::from(width.div_ceil(8)) + 32);
        let peak = raster.peak().max(4 * raster.area() + 3 * plane_bytes);
        cache::prepare(file.resource, Purpose::PclRasters { placement, middle }, memory, peak, || {
            let pixels = raster.draw()?;
            let [left, right] = middle.map(|edge| edge.min(width) as usize);
            // The middle comes last, so that the logical page is back in its place for the text.
            let columns = [0..left, right..width as usize, left..right];
            let strips = columns.into_iter().filter_map(|columns| strip(&pixels, columns)).collect();
            Ok(PclRasters { strips, dots: raster.dots() + DOT_COST * raster.area() })
        })
    }
}

fn strip(pixels: &Pixmap, columns: Range<usize>) -> Option<RasterStrip> {
    let planes = dither(pixels, columns.clone());
    let has_color = planes[1..].iter().any(|plane| !plane.is_empty());
    let mut commands = Commands::default();
    for (ink, plane) in planes.iter().enumerate().filter(|(_, plane)| !plane.is_empty()) {
        if has_color {
            let component = |bit: usize| if ink & bit == 0 { 0 } else { 255 };
            commands.send_color(Color::rgb(component(4), component(2), component(1)));
        }
        send(plane, columns.len() as u32, &mut commands);
    }
    commands.bytes.shrink_to_fit();
    (!commands.bytes.is_empty()).then(|| RasterStrip {
        offset: DOT * columns.start as i32,
        width: DOT * columns.len() as i32,
        has_color,
        commands: Arc::new(commands.bytes),
    })
}

/// A one-bit raster for each ink, which is empty if the ink is not used.
///
/// Red, green and blue are compared with the same threshold, so grey is printed with black alone.
fn dither(pixels: &Pixmap, columns: Range<usize>) -> [Vec<u8>; INKS] {
    let width = pixels.width() as usize;
    let stride = columns.len().div_ceil(8);
    let mut planes: [Vec<u8>; INKS] = Default::default();
    for (y, row) in pixels.data().as_chunks::<4>().0.chunks(width).enumerate() {
        let thresholds: [u8; 8] = std::array::from_fn(|x| threshold(columns.start + x, y));
        for (x, &[red, green, blue, alpha]) in row[columns.clone()].iter().enumerate().filter(|(_, pixel)| pixel[3] > 0)
        {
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
