//! The forms in which decoders give a row, and how each becomes pixels.

use crate::picture::Pixel;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Channels {
    Grey,
    GreyAndAlpha,
    Rgb,
    Rgba,
    Cmyk,
}

impl Channels {
    /// The channels of an image that is not CMYK.
    pub fn counted(count: usize) -> Channels {
        match count {
            1 => Channels::Grey,
            2 => Channels::GreyAndAlpha,
            3 => Channels::Rgb,
            _ => Channels::Rgba,
        }
    }
}

/// The form of one sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Depth {
    /// A set bit is white.
    Bit,
    Byte,
    BigEndianWord,
    NativeWord,
    Float,
}

#[derive(Clone, Copy)]
pub(super) struct SampleLayout {
    pub channels: Channels,
    pub depth: Depth,
}

impl SampleLayout {
    /// Fills `row` from the samples of one row.
    pub fn widen(self, samples: &[u8], row: &mut [Pixel]) {
        let nearest_byte = |word: u16| ((u32::from(word) + 128) / 257) as u8;
        let words = || samples.as_chunks::<2>().0.iter().copied();
        let floats = || samples.as_chunks::<4>().0.iter().copied().map(f32::from_ne_bytes);
        let bit = |at: usize| if samples[at / 8] << (at % 8) & 0x80 == 0 { 0 } else { 255 };
        let bytes: &[u8] = match self.depth {
            Depth::Byte => samples,
            Depth::Bit => &(0..row.len()).map(bit).collect::<Vec<u8>>(),
            Depth::BigEndianWord => &words().map(u16::from_be_bytes).map(nearest_byte).collect::<Vec<_>>(),
            Depth::NativeWord => &words().map(u16::from_ne_bytes).map(nearest_byte).collect::<Vec<_>>(),
            Depth::Float => &floats().map(|value| (value * 255.0).round() as u8).collect::<Vec<_>>(),
        };
        match self.channels {
            Channels::Grey => fill(row, bytes, |[grey]| [grey, grey, grey, 255]),
            Channels::GreyAndAlpha => fill(row, bytes, |[grey, alpha]| [grey, grey, grey, alpha]),
            Channels::Rgb => fill(row, bytes, |[red, green, blue]| [red, green, blue, 255]),
            Channels::Rgba => row.as_flattened_mut().copy_from_slice(bytes),
            Channels::Cmyk => fill(row, bytes, |[cyan, magenta, yellow, black]| {
                let light = |ink: u8| (u16::from(255 - ink) * u16::from(255 - black) / 255) as u8;
                [light(cyan), light(magenta), light(yellow), 255]
            }),
        }
    }
}

fn fill<const N: usize>(row: &mut [Pixel], bytes: &[u8], convert: impl Fn([u8; N]) -> Pixel) {
    for (pixel, &samples) in row.iter_mut().zip(bytes.as_chunks::<N>().0) {
        *pixel = convert(samples);
    }
}
