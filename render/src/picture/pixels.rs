//! A picture's pixels, a row at a time, so that no step needs an RGBA copy of the whole.

use greenbar_page::Length;

use super::form::{self, FormMarks};
use super::{Measures, PictureError, PictureFile, image};
use crate::memory::DocumentMemory;

/// Red, green, blue and opacity. The colours are not multiplied by the opacity.
pub(crate) type Pixel = [u8; 4];

/// For each pixel of a row, the bytes that readers and writers of rows may hold.
const ROW_BUFFER_BYTES: u64 = 96;

/// What the tables and windows of a decoder and an encoder take, whatever the picture.
const CODER_BYTES: u64 = 3 << 18;

/// Gives the rows of a picture as they are stored, from the top.
pub(crate) trait PixelRows {
    /// The next row, which the caller may change. It must not ask for more rows than there are.
    fn next_row(&mut self) -> Result<&mut [Pixel], PictureError>;

    /// Goes back to the first row.
    fn rewind(&mut self) -> Result<(), PictureError>;
}

/// The pixels that a picture will have. Nothing is decoded or drawn until it is opened.
#[derive(Clone, Copy)]
pub(crate) struct PixelSource<'a> {
    file: PictureFile<'a>,
    /// Pixels across and down, as stored.
    pub size: [u32; 2],
    /// The most memory that decoding or drawing takes.
    reading_peak: u64,
}

impl<'a> PixelSource<'a> {
    /// An image's own pixels, or a form's with about as many across and down as `wanted`.
    pub fn new(
        file: PictureFile<'a>,
        wanted: [f64; 2],
        memory: &DocumentMemory,
    ) -> Result<PixelSource<'a>, PictureError> {
        Ok(match file.measures {
            Measures::Image(header) => PixelSource { file, size: header.size, reading_peak: header.reading_peak },
            Measures::Form(survey) => {
                let size = form::drawn_size(wanted);
                let marks = FormMarks::of(file.resource, survey, memory)?;
                let reading_peak = survey.drawing_peak(marks, u64::from(size[0]) * u64::from(size[1]));
                PixelSource { file, size, reading_peak }
            }
        })
    }

    /// An image's own pixels, or a form's at so many dots an inch.
    pub fn at_resolution(
        file: PictureFile<'a>,
        form_resolution: u16,
        memory: &DocumentMemory,
    ) -> Result<PixelSource<'a>, PictureError> {
        let size = file.measures.own_size();
        let dots = |side: Length| f64::from(side.0) * f64::from(form_resolution) / f64::from(Length::INCH.0);
        PixelSource::new(file, [dots(size.width), dots(size.height)], memory)
    }

    pub fn count(self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// Whether the file's kind allows pixels that are not grey.
    pub fn may_have_color(self) -> bool {
        !matches!(self.file.measures, Measures::Image(header) if !header.may_have_color)
    }

    /// Whether the file's kind allows pixels that are not opaque.
    pub fn may_have_alpha(self) -> bool {
        !matches!(self.file.measures, Measures::Image(header) if !header.may_have_alpha)
    }

    /// The most memory that opening and reading take, with the rows of whatever they are passed to.
    pub fn peak(self) -> u64 {
        self.reading_peak + ROW_BUFFER_BYTES * u64::from(self.size[0]) + CODER_BYTES
    }

    pub fn open(self) -> Result<Box<dyn PixelRows + 'a>, PictureError> {
        Ok(match self.file.measures {
            Measures::Image(header) => Box::new(image::rows(self.file.resource, header)?),
            Measures::Form(_) => Box::new(form::draw(self.file.resource, self.size)?),
        })
    }
}
