//! The first directory of a TIFF, and the kinds of TIFF that scanners write and the decoder does not take.
//!
//! Such a file is relabelled as a kind that the decoder does take, and its pixels are put right afterwards.

use std::borrow::Cow;

use crate::picture::Pixel;

const WIDTH: usize = 256;
const SAMPLE_BITS: usize = 258;
const COLOR_MODEL: usize = 262;
const FILL_ORDER: usize = 266;
const STRIP_STARTS: usize = 273;
const STRIP_LENGTHS: usize = 279;
const PALETTE: usize = 320;
const TILE_WIDTH: usize = 322;

/// Values of [`COLOR_MODEL`].
const WHITE_IS_ZERO: usize = 0;
const BLACK_IS_ZERO: usize = 1;
const RGB: usize = 2;
const INDEXED: usize = 3;
const LUMA_AND_CHROMA: usize = 6;

/// The tags of a TIFF's first image. A JPEG's Exif data has the same form.
#[derive(Clone, Copy)]
pub(super) struct TiffDirectory<'a> {
    bytes: &'a [u8],
}

impl<'a> TiffDirectory<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<TiffDirectory<'a>> {
        Some(TiffDirectory { bytes }).filter(|directory| directory.number(2, 2) == Some(42))
    }

    fn is_big_endian(self) -> bool {
        self.bytes.starts_with(b"M")
    }

    fn number(self, at: usize, size: usize) -> Option<usize> {
        let digits = self.bytes.get(at..at.checked_add(size)?)?.iter();
        let join = |number: usize, &byte: &u8| number << 8 | usize::from(byte);
        Some(if self.is_big_endian() { digits.fold(0, join) } else { digits.rev().fold(0, join) })
    }

    /// Where a tag's whole numbers start, the size of each, and how many there are. A fraction is two.
    fn locate(self, tag: usize) -> Option<(usize, usize, usize)> {
        let start = self.number(4, 4)?;
        let mut entries = (0..self.number(start, 2)?).map(|index| start + 2 + 12 * index);
        let entry = entries.find(|&entry| self.number(entry, 2) == Some(tag))?;
        let (size, count) = match (self.number(entry + 2, 2)?, self.number(entry + 4, 4)?) {
            (3, count) => (2, count),
            (4, count) => (4, count),
            (5, count) => (4, 2 * count),
            _ => return None,
        };
        let at = if size * count <= 4 { entry + 8 } else { self.number(entry + 8, 4)? };
        (count > 0 && at + size * count <= self.bytes.len()).then_some((at, size, count))
    }

    /// A tag's whole numbers; none if it is absent.
    pub fn values(self, tag: usize) -> impl Iterator<Item = usize> {
        let (at, size, count) = self.locate(tag).unwrap_or_default();
        (0..count).filter_map(move |index| self.number(at + size * index, size))
    }

    /// Changes a tag's first number, in a copy of the file.
    fn set(self, copy: &mut Cow<[u8]>, tag: usize, value: usize) {
        if let Some((at, size, _)) = self.locate(tag) {
            let place = &mut copy.to_mut()[at..at + size];
            place.copy_from_slice(&value.to_le_bytes()[..size]);
            if self.is_big_endian() {
                place.reverse();
            }
        }
    }
}

/// What the pixels of a relabelled file really are.
pub(super) enum PixelMeaning {
    /// The file was not relabelled, and its pixels are right.
    Unchanged,
    /// The colour of each grey.
    Indices(Vec<Pixel>),
    /// Each grey is several indices of so many bits.
    PackedIndices {
        colors: Vec<Pixel>,
        bits: u32,
        width: u32,
    },
    LumaAndChroma,
}

/// The file for the decoder, and what its pixels will mean.
pub(super) fn relabel(bytes: &[u8]) -> (Cow<'_, [u8]>, PixelMeaning) {
    let mut copy = Cow::Borrowed(bytes);
    let Some(directory) = TiffDirectory::new(bytes) else { return (copy, PixelMeaning::Unchanged) };
    let first = |tag| directory.values(tag).next();
    // Some fax software stores the bits of each byte in the opposite order.
    if first(FILL_ORDER) == Some(2) && directory.values(STRIP_LENGTHS).sum::<usize>() <= bytes.len() {
        for (start, length) in directory.values(STRIP_STARTS).zip(directory.values(STRIP_LENGTHS)) {
            let strip = copy.to_mut().get_mut(start..start + length).unwrap_or_default();
            strip.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
    }
    let model = first(COLOR_MODEL);
    let bits = first(SAMPLE_BITS).unwrap_or(1);
    let colors = || {
        let samples: Vec<u8> = directory.values(PALETTE).take(3 << bits).map(|value| (value >> 8) as u8).collect();
        let grey = |index: usize| (255 * index / ((1 << bits) - 1)) as u8;
        let sample = |index: usize| samples.get(index).copied().unwrap_or(0);
        (0..1 << bits)
            .map(|index| match model {
                Some(INDEXED) => [0, 1, 2].map(|component| sample((component << bits) + index)),
                Some(WHITE_IS_ZERO) => [255 - grey(index); 3],
                _ => [grey(index); 3],
            })
            .map(|[red, green, blue]| [red, green, blue, 255])
            .collect::<Vec<_>>()
    };
    let (label, meaning) = match (model, bits, first(WIDTH)) {
        (Some(LUMA_AND_CHROMA), 8, _) => (RGB, PixelMeaning::LumaAndChroma),
        (Some(INDEXED), 1 | 8, _) => (BLACK_IS_ZERO, PixelMeaning::Indices(colors())),
        (Some(WHITE_IS_ZERO | BLACK_IS_ZERO | INDEXED), 2 | 4, Some(width)) if first(TILE_WIDTH).is_none() => {
            directory.set(&mut copy, WIDTH, width.div_ceil(8 / bits));
            directory.set(&mut copy, SAMPLE_BITS, 8);
            (BLACK_IS_ZERO, PixelMeaning::PackedIndices { colors: colors(), bits: bits as u32, width: width as u32 })
        }
        _ => return (copy, PixelMeaning::Unchanged),
    };
    directory.set(&mut copy, COLOR_MODEL, label);
    (copy, meaning)
}

impl PixelMeaning {
    /// The true width of an image that the decoder takes to be so wide.
    pub fn width(&self, decoded: u32) -> u32 {
        if let PixelMeaning::PackedIndices { width, .. } = self { *width } else { decoded }
    }

    /// Puts a decoded row right.
    pub fn apply(&self, row: &mut Vec<Pixel>) {
        match self {
            PixelMeaning::Unchanged => {}
            // The decoder turns a one-bit sample into 0 or 255, which the remainder makes 0 or 1 again.
            PixelMeaning::Indices(colors) => {
                row.iter_mut().for_each(|pixel| *pixel = colors[usize::from(pixel[0]) % colors.len()]);
            }
            PixelMeaning::PackedIndices { colors, bits, width } => {
                let index = |x: u32| row[(x * bits / 8) as usize][0] << (x * bits % 8) >> (8 - bits);
                *row = (0..*width).map(|x| colors[usize::from(index(x))]).collect();
            }
            PixelMeaning::LumaAndChroma => row.iter_mut().for_each(|pixel| {
                let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
                let color = [luma + 1.402 * red, luma - 0.344_136 * blue - 0.714_136 * red, luma + 1.772 * blue];
                pixel[..3].copy_from_slice(&color.map(|value| value.round() as u8));
            }),
        }
    }
}
