//! Writing a PNG a row at a time.

use std::io::{self, Write};

use crate::picture::Pixel;
use crate::picture::samples::{ColorRange, SampleNeeds, pack_bytes};

/// The size of the chunks that hold the pixels.
const CHUNK_BYTES: usize = 256 << 10;

/// The most memory that [`encode`] takes for rows of so many pixels: a chunk, the compressor, and rows to filter.
pub(super) fn peak(width: u32) -> u64 {
    CHUNK_BYTES as u64 + (512 << 10) + 32 * u64::from(width)
}

/// Writes a PNG of `resolution` dots an inch. `rows` must hand each row in turn to the function that it is given.
pub(in crate::format) fn encode<E: From<io::Error>>(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    needs: SampleNeeds,
    resolution: u16,
    rows: impl FnOnce(&mut dyn FnMut(&[Pixel]) -> io::Result<()>) -> Result<(), E>,
) -> Result<(), E> {
    let color = match (needs.colors, needs.has_alpha) {
        (ColorRange::Color, true) => png::ColorType::Rgba,
        (ColorRange::Color, false) => png::ColorType::Rgb,
        (_, true) => png::ColorType::GrayscaleAlpha,
        (_, false) => png::ColorType::Grayscale,
    };
    let mut out = WatchedOutput { out, failure: None };
    let write = || {
        let mut encoder = png::Encoder::new(&mut out, width, height);
        encoder.set_color(color);
        if needs.colors == ColorRange::BlackAndWhite && !needs.has_alpha {
            encoder.set_depth(png::BitDepth::One);
        }
        let per_metre = (f64::from(resolution) / 0.0254).round() as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
        let mut writer = encoder.write_header().map_err(io::Error::from)?;
        let mut stream = writer.stream_writer_with_size(CHUNK_BYTES).map_err(io::Error::from)?;
        let mut samples = Vec::new();
        rows(&mut |row| {
            match color {
                png::ColorType::Rgba => pack_bytes(row, &mut samples, |&pixel| pixel),
                png::ColorType::GrayscaleAlpha => pack_bytes(row, &mut samples, |pixel| [pixel[0], pixel[3]]),
                _ => needs.colors.pack(row, &mut samples),
            }
            stream.write_all(&samples)
        })?;
        stream.finish().map_err(io::Error::from)?;
        Ok(writer.finish().map_err(io::Error::from)?)
    };
    let outcome = write();
    out.failure.map_or(outcome, |failure| Err(failure.into()))
}

/// Keeps the output's first failure, which the encoder would reword or drop. Nothing is written after it.
struct WatchedOutput<'a> {
    out: &'a mut dyn Write,
    failure: Option<io::Error>,
}

impl Write for WatchedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.is_none() {
            self.failure = self.out.write_all(bytes).err();
        }
        match self.failure {
            Some(_) => Err(io::Error::other("the output has failed")),
            None => Ok(bytes.len()),
        }
    }

    /// The document flushes its output when it ends.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
