//! Pixels as the fewest samples that hold them, for an image in a PDF or an SVG.

use super::{PictureError, Pixel, PixelRows, PixelSource};

/// The colours that a picture uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ColorRange {
    BlackAndWhite,
    Grey,
    Color,
}

/// What a picture's samples must be able to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SampleNeeds {
    pub colors: ColorRange,
    pub has_alpha: bool,
}

impl SampleNeeds {
    /// The most that a picture of this kind can need.
    pub fn at_most(source: PixelSource) -> SampleNeeds {
        let colors = if source.may_have_color() { ColorRange::Color } else { ColorRange::Grey };
        SampleNeeds { colors, has_alpha: source.may_have_alpha() }
    }

    /// Reads as many rows as it takes to know, and then rewinds. `adjust` is what will be done to each row.
    pub fn find(
        source: PixelSource,
        rows: &mut dyn PixelRows,
        adjust: impl Fn(&mut [Pixel]),
    ) -> Result<SampleNeeds, PictureError> {
        let most = SampleNeeds::at_most(source);
        let mut needs = SampleNeeds { colors: ColorRange::BlackAndWhite, has_alpha: false };
        for _ in 0..source.size[1] {
            let row = rows.next_row()?;
            adjust(row);
            for &[red, green, blue, alpha] in row.iter() {
                needs.has_alpha |= alpha < 255;
                if red != green || green != blue {
                    needs.colors = ColorRange::Color;
                } else if red != 0 && red != 255 && needs.colors == ColorRange::BlackAndWhite {
                    needs.colors = ColorRange::Grey;
                }
            }
            if needs == most {
                break;
            }
        }
        rows.rewind()?;
        Ok(needs)
    }
}

impl ColorRange {
    /// The bits of a pixel's colour.
    pub fn bits(self) -> u64 {
        match self {
            ColorRange::BlackAndWhite => 1,
            ColorRange::Grey => 8,
            ColorRange::Color => 24,
        }
    }

    /// Replaces `samples` with the colours of a row. In black and white, a set bit is white.
    pub fn pack(self, row: &[Pixel], samples: &mut Vec<u8>) {
        match self {
            ColorRange::BlackAndWhite => pack_bits(row, samples, |pixel| pixel[0] == 255),
            ColorRange::Grey => pack_bytes(row, samples, |pixel| [pixel[0]]),
            ColorRange::Color => pack_bytes(row, samples, |&[red, green, blue, _]| [red, green, blue]),
        }
    }
}

/// Replaces `samples` with `N` bytes for each pixel of a row.
pub(crate) fn pack_bytes<const N: usize>(row: &[Pixel], samples: &mut Vec<u8>, pick: impl Fn(&Pixel) -> [u8; N]) {
    samples.resize(N * row.len(), 0);
    for (packed, pixel) in samples.as_chunks_mut::<N>().0.iter_mut().zip(row) {
        *packed = pick(pixel);
    }
}

/// Replaces `samples` with a bit for each pixel of a row.
pub(crate) fn pack_bits(row: &[Pixel], samples: &mut Vec<u8>, is_set: impl Fn(&Pixel) -> bool) {
    let byte =
        |eight: &[Pixel]| eight.iter().enumerate().map(|(at, pixel)| u8::from(is_set(pixel)) << (7 - at)).sum::<u8>();
    samples.clear();
    samples.extend(row.chunks(8).map(byte));
}

/// The most bytes that a picture of so many bits a pixel deflates to, in a PDF's stream or as a PNG.
pub(crate) fn deflated_bound([width, height]: [u32; 2], bits: u64) -> u64 {
    let unpacked = ((u64::from(width) * bits).div_ceil(8) + 1) * u64::from(height);
    unpacked + unpacked / 100 + 1024
}
