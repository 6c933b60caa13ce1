//! Decoders that hold as little of an image as its file allows: a row, a strip or the whole.

use std::borrow::Cow;
use std::io::Cursor;

use image::ImageDecoder;
use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::{CompressionMethod, PlanarConfiguration, Tag};
use tiff::{ColorType, TiffError};

use super::layout::{Channels, Depth, SampleLayout};
use super::{explain, past_limit, unsupported};
use crate::limits::IMAGE_BYTES;
use crate::picture::{PictureError, buffer_for};

/// Gives an image's samples a row at a time, from the top.
pub(super) trait SampleRows {
    fn width(&self) -> u32;

    fn layout(&self) -> SampleLayout;

    fn next_row(&mut self) -> Result<&[u8], PictureError>;

    fn rewind(&mut self) -> Result<(), PictureError>;
}

/// A PNG that is not interlaced.
pub(super) struct PngRows<'a> {
    bytes: &'a [u8],
    reader: png::Reader<Cursor<&'a [u8]>>,
    rows_read: u32,
    row: Vec<u8>,
}

impl<'a> PngRows<'a> {
    pub fn suits(bytes: &[u8]) -> bool {
        png::Decoder::new(Cursor::new(bytes)).read_header_info().is_ok_and(|info| !info.interlaced)
    }

    pub fn new(bytes: &'a [u8]) -> Result<PngRows<'a>, PictureError> {
        let limits = png::Limits { bytes: 2 * IMAGE_BYTES as usize };
        let mut decoder = png::Decoder::new_with_limits(Cursor::new(bytes), limits);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        decoder.set_transformations(png::Transformations::EXPAND);
        let reader = decoder.read_info().map_err(explain_png)?;
        Ok(PngRows { bytes, reader, rows_read: 0, row: Vec::new() })
    }
}

impl SampleRows for PngRows<'_> {
    fn width(&self) -> u32 {
        self.reader.info().width
    }

    fn layout(&self) -> SampleLayout {
        let (color, depth) = self.reader.output_color_type();
        let depth = if depth == png::BitDepth::Sixteen { Depth::BigEndianWord } else { Depth::Byte };
        SampleLayout { channels: Channels::counted(color.samples()), depth }
    }

    fn next_row(&mut self) -> Result<&[u8], PictureError> {
        let row = self.reader.next_row().map_err(explain_png)?;
        row.ok_or_else(|| PictureError::damaged("rows are missing"))?.data().clone_into(&mut self.row);
        self.rows_read += 1;
        if self.rows_read == self.reader.info().height {
            // Reading past the last row checks the last chunk's checksum.
            self.reader.next_row().map_err(explain_png)?;
        }
        Ok(&self.row)
    }

    fn rewind(&mut self) -> Result<(), PictureError> {
        *self = PngRows::new(self.bytes)?;
        Ok(())
    }
}

fn explain_png(error: png::DecodingError) -> PictureError {
    match error {
        png::DecodingError::IoError(cause) => cause.into(),
        png::DecodingError::LimitsExceeded => past_limit(),
        cause => PictureError::damaged(cause),
    }
}

/// A TIFF in strips, with the samples of a pixel side by side.
pub(super) struct TiffStrips<'a> {
    decoder: tiff::decoder::Decoder<Cursor<Cow<'a, [u8]>>>,
    layout: SampleLayout,
    /// The number and the samples of the strip that was read last.
    strip: Option<(u32, DecodingResult)>,
    next_row: u32,
}

impl<'a> TiffStrips<'a> {
    /// The most memory that a strip takes, if the file can be read in this way.
    pub fn peak(bytes: &[u8]) -> Option<u64> {
        let mut decoder = TiffStrips::new(Cow::Borrowed(bytes)).ok()?.decoder;
        let color = decoder.colortype().ok()?;
        let (width, rows) = decoder.chunk_data_dimensions(0);
        let row_bits = u64::from(width) * u64::from(color.bit_depth()) * u64::from(color.num_samples());
        let strip = row_bits.div_ceil(8).saturating_mul(rows.into());
        let compression = decoder.find_tag_unsigned(Tag::Compression).ok()?.map(CompressionMethod::from_u16_exhaustive);
        Some(match compression {
            // The JPEG decoder has its own copy of the strip, packed and unpacked, and perhaps its coefficients.
            Some(CompressionMethod::ModernJPEG) => strip.saturating_mul(4).saturating_add(bytes.len() as u64),
            _ => strip,
        })
    }

    pub fn new(bytes: Cow<'a, [u8]>) -> Result<TiffStrips<'a>, PictureError> {
        let mut limits = tiff::decoder::Limits::default();
        limits.decoding_buffer_size = 2 * IMAGE_BYTES as usize;
        limits.intermediate_buffer_size = 2 * IMAGE_BYTES as usize;
        let mut decoder = tiff::decoder::Decoder::new(Cursor::new(bytes)).map_err(explain_tiff)?.with_limits(limits);
        let planes = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration).map_err(explain_tiff)?;
        let (channels, bits) = match decoder.colortype().map_err(explain_tiff)? {
            ColorType::Gray(bits) => (Channels::Grey, bits),
            ColorType::GrayA(bits) => (Channels::GreyAndAlpha, bits),
            ColorType::RGB(bits) => (Channels::Rgb, bits),
            ColorType::RGBA(bits) => (Channels::Rgba, bits),
            ColorType::CMYK(bits) => (Channels::Cmyk, bits),
            other => return Err(unsupported(format!("{other:?}"))),
        };
        let depth = match bits {
            1 if channels == Channels::Grey => Depth::Bit,
            8 => Depth::Byte,
            16 => Depth::NativeWord,
            _ => return Err(unsupported(format!("{bits} bits a sample"))),
        };
        let has_planes = planes == Some(PlanarConfiguration::Planar.to_u16()) && channels != Channels::Grey;
        if has_planes || decoder.get_chunk_type() != ChunkType::Strip {
            return Err(unsupported("tiles or planes"));
        }
        Ok(TiffStrips { decoder, layout: SampleLayout { channels, depth }, strip: None, next_row: 0 })
    }
}

impl SampleRows for TiffStrips<'_> {
    fn width(&self) -> u32 {
        self.decoder.chunk_dimensions().0
    }

    fn layout(&self) -> SampleLayout {
        self.layout
    }

    fn next_row(&mut self) -> Result<&[u8], PictureError> {
        let strip_rows = self.decoder.chunk_dimensions().1;
        let number = self.next_row / strip_rows;
        let row = (self.next_row % strip_rows) as usize;
        self.next_row += 1;
        // The last strip is dropped before the next is read.
        let strip = match self.strip.take().filter(|(known, _)| *known == number) {
            Some(strip) => strip,
            None => (number, self.decoder.read_chunk(number).map_err(explain_tiff)?),
        };
        let samples: &[u8] = match &mut self.strip.insert(strip).1 {
            DecodingResult::U8(bytes) => bytes,
            DecodingResult::U16(words) => bytemuck::cast_slice(words),
            _ => return Err(unsupported("signed samples")),
        };
        let row_bytes = samples.len() / self.decoder.chunk_data_dimensions(number).1 as usize;
        Ok(&samples[row * row_bytes..][..row_bytes])
    }

    fn rewind(&mut self) -> Result<(), PictureError> {
        self.next_row = 0;
        Ok(())
    }
}

fn explain_tiff(error: TiffError) -> PictureError {
    match error {
        TiffError::IoError(cause) => cause.into(),
        TiffError::LimitsExceeded => past_limit(),
        TiffError::UnsupportedError(cause) => unsupported(cause),
        cause => PictureError::damaged(cause),
    }
}

/// An image that can be decoded only all at once, in the samples that its file has.
pub(super) struct WholeImage {
    samples: Vec<u8>,
    width: u32,
    layout: SampleLayout,
    row_bytes: usize,
    next_row: usize,
}

impl WholeImage {
    pub fn new(decoder: impl ImageDecoder) -> Result<WholeImage, PictureError> {
        let color = decoder.color_type();
        let depth = match color.bytes_per_pixel() / color.channel_count() {
            1 => Depth::Byte,
            2 => Depth::NativeWord,
            _ => Depth::Float,
        };
        let layout = SampleLayout { channels: Channels::counted(color.channel_count().into()), depth };
        let (width, _) = decoder.dimensions();
        let mut samples = buffer_for(decoder.total_bytes())?;
        samples.resize(decoder.total_bytes() as usize, 0);
        decoder.read_image(&mut samples).map_err(explain)?;
        let row_bytes = width as usize * usize::from(color.bytes_per_pixel());
        Ok(WholeImage { samples, width, layout, row_bytes, next_row: 0 })
    }
}

impl SampleRows for WholeImage {
    fn width(&self) -> u32 {
        self.width
    }

    fn layout(&self) -> SampleLayout {
        self.layout
    }

    fn next_row(&mut self) -> Result<&[u8], PictureError> {
        let start = self.next_row * self.row_bytes;
        self.next_row += 1;
        Ok(&self.samples[start..][..self.row_bytes])
    }

    fn rewind(&mut self) -> Result<(), PictureError> {
        self.next_row = 0;
        Ok(())
    }
}
