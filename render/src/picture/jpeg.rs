//! A walk through a JPEG's segments, which finds a cut or damaged file without decoding it.

use std::ops::Range;

use super::PictureError;

const BASELINE_FRAME: u8 = 0xC0;
const PROGRESSIVE_FRAME: u8 = 0xC2;
const HUFFMAN_TABLES: u8 = 0xC4;
const FIRST_RESTART: u8 = 0xD0;
const LAST_RESTART: u8 = 0xD7;
const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const START_OF_SCAN: u8 = 0xDA;
const QUANTIZATION_TABLES: u8 = 0xDB;
const JFIF: u8 = 0xE0;
const EXIF: u8 = 0xE1;
const ADOBE: u8 = 0xEE;

/// What the samples of a JPEG are, once a reader has undone its colour transform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum JpegColors {
    #[default]
    Grey,
    Rgb,
    /// RGB that was stored with no transform, which only the names of its components tell.
    UntransformedRgb,
    /// CMYK as Adobe's programs write it, in which 0 is full ink.
    InvertedCmyk,
}

/// A JPEG that reaches its end marker.
#[derive(Clone, Debug, Default)]
pub(crate) struct WholeJpeg {
    /// Every reader will take the file, and agree on its colours. Otherwise only a decoder can tell what it holds.
    pub is_regular: bool,
    pub colors: JpegColors,
    /// The bytes of coefficients that a decoder must keep, if the picture comes in several scans.
    pub coefficient_bytes: u64,
    /// Where the JFIF and Exif segments are, each with its marker.
    jfif: Option<Range<usize>>,
    exif: Vec<Range<usize>>,
}

impl WholeJpeg {
    pub fn walk(bytes: &[u8]) -> Result<WholeJpeg, PictureError> {
        let mut walk = Walk::default();
        let mut at = 2;
        loop {
            let (marker, after_marker) = next_marker(bytes, at)?;
            walk.gap(&bytes[at..after_marker - 1])?;
            at = after_marker;
            match marker {
                END_OF_IMAGE => return walk.finish(),
                ..BASELINE_FRAME | FIRST_RESTART..=START_OF_IMAGE => walk.has_stray_bytes = true,
                _ => {
                    let Some(&[high, low]) = bytes.get(at..at + 2) else { return Err(cut_short()) };
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    let segment = bytes.get(at..at + length).ok_or_else(cut_short)?;
                    let content = segment.get(2..).ok_or_else(|| PictureError::damaged("a segment has no length"))?;
                    walk.segment(marker, content, at - 2..at + length)?;
                    at += length;
                    if marker == START_OF_SCAN {
                        at = walk.scan_data(bytes, at)?;
                    }
                }
            }
        }
    }

    /// The content of the JFIF segment, after its name.
    pub fn jfif<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        bytes[self.jfif.clone()?].get(9..)
    }

    /// The content of the first Exif segment, after its name.
    pub fn exif<'a>(&self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        bytes[self.exif.first()?.clone()].get(10..)
    }

    /// The parts of a file of `length` bytes to pass on. A turned picture goes without its Exif data, because some
    /// readers would turn it a second time.
    pub fn parts(&self, length: usize, is_turned: bool) -> Vec<Range<usize>> {
        let left_out = if is_turned { &self.exif[..] } else { &[] };
        let starts = [0].into_iter().chain(left_out.iter().map(|segment| segment.end));
        let ends = left_out.iter().map(|segment| segment.start).chain([length]);
        starts.zip(ends).map(|(start, end)| start..end).collect()
    }
}

fn cut_short() -> PictureError {
    "it is cut short; copy the file again, in binary mode".into()
}

/// The next marker from `at`, and the place after it.
fn next_marker(bytes: &[u8], at: usize) -> Result<(u8, usize), PictureError> {
    let mut candidates = memchr::memchr_iter(0xFF, bytes.get(at..).unwrap_or_default()).map(|found| at + found + 1);
    // FF 00 stands for the byte FF in a scan, and FF FF is filling.
    let place = candidates.find(|&place| !matches!(bytes.get(place), None | Some(0x00 | 0xFF)));
    place.map(|place| (bytes[place], place + 1)).ok_or_else(cut_short)
}

/// Adds the name of each table in a segment to `names`. `table` gives the name and the length of the first in some bytes.
fn read_tables(
    mut content: &[u8],
    names: &mut Vec<u8>,
    table: fn(&[u8]) -> Option<(u8, usize)>,
) -> Result<(), PictureError> {
    while !content.is_empty() {
        let sound = table(content).filter(|&(_, length)| length <= content.len());
        let (name, length) = sound.ok_or_else(|| PictureError::damaged("a table is wrong"))?;
        if !names.contains(&name) {
            names.push(name);
        }
        content = &content[length..];
    }
    Ok(())
}

fn huffman_table(bytes: &[u8]) -> Option<(u8, usize)> {
    let [name, counts @ ..] = bytes.first_chunk::<17>()?;
    // A code of n bits takes up 2 to the power of -n of all possible codes.
    let share: u32 = counts.iter().zip(1..).map(|(&count, bits)| u32::from(count) << (16 - bits)).sum();
    let codes: usize = counts.iter().map(|&count| usize::from(count)).sum();
    (share <= 1 << 16 && codes <= 256).then_some((*name, 17 + codes))
}

fn quantization_table(bytes: &[u8]) -> Option<(u8, usize)> {
    let first = bytes.first()?;
    let value_bytes = 1 + usize::from(first >> 4);
    (value_bytes <= 2).then_some((first & 15, 1 + 64 * value_bytes))
}

/// The frame header.
struct Frame {
    /// It has 8-bit samples and Huffman coding, which is all that PDF and browsers take.
    is_usual: bool,
    is_progressive: bool,
    component_names: Vec<u8>,
    quantization_tables: Vec<u8>,
    /// Blocks of 8 by 8 samples, in all components.
    blocks: u64,
}

impl Frame {
    fn read(marker: u8, content: &[u8]) -> Option<Frame> {
        let (&[precision, h0, h1, w0, w1, count], rest) = content.split_first_chunk()?;
        let components = rest.as_chunks::<3>().0.get(..count.into())?;
        let across = |component: &[u8; 3]| u64::from(component[1] >> 4);
        let down = |component: &[u8; 3]| u64::from(component[1] & 15);
        let widest = components.iter().map(across).max().filter(|&most| most > 0)?;
        let tallest = components.iter().map(down).max().filter(|&most| most > 0)?;
        let columns = u64::from(u16::from_be_bytes([w0, w1])).div_ceil(8 * widest);
        let rows = u64::from(u16::from_be_bytes([h0, h1])).div_ceil(8 * tallest);
        Some(Frame {
            is_usual: precision == 8 && marker <= PROGRESSIVE_FRAME,
            is_progressive: marker == PROGRESSIVE_FRAME,
            component_names: components.iter().map(|component| component[0]).collect(),
            quantization_tables: components.iter().map(|component| component[2]).collect(),
            blocks: columns * rows * components.iter().map(|own| across(own) * down(own)).sum::<u64>(),
        })
    }
}

/// What has been met so far.
#[derive(Default)]
struct Walk {
    found: WholeJpeg,
    frame: Option<Frame>,
    has_stray_bytes: bool,
    is_after_tables: bool,
    /// The class and number of each Huffman table, and the number of each quantization table.
    huffman_tables: Vec<u8>,
    quantization_tables: Vec<u8>,
    /// A scan names something that has not been defined. A decoder may have a default for it.
    has_doubtful_scan: bool,
    has_adobe_segment: bool,
    scans: u64,
    scan_bytes: u64,
}

impl Walk {
    /// Checks what stands between two segments, which should be only fill bytes.
    fn gap(&mut self, bytes: &[u8]) -> Result<(), PictureError> {
        // Some programs pad a segment, or misstate the length of a comment. But tables that run past their length have
        // been altered, as happens when a file is copied as text.
        if self.is_after_tables && bytes.iter().any(|byte| !matches!(byte, 0x00 | 0xFF)) {
            return Err(PictureError::damaged("a table is longer than it says"));
        }
        self.has_stray_bytes |= bytes.iter().any(|&byte| byte != 0xFF);
        Ok(())
    }

    fn segment(&mut self, marker: u8, content: &[u8], place: Range<usize>) -> Result<(), PictureError> {
        self.is_after_tables = matches!(marker, HUFFMAN_TABLES | QUANTIZATION_TABLES);
        match marker {
            HUFFMAN_TABLES => read_tables(content, &mut self.huffman_tables, huffman_table)?,
            QUANTIZATION_TABLES => read_tables(content, &mut self.quantization_tables, quantization_table)?,
            BASELINE_FRAME..=0xC7 | 0xC9..=0xCB | 0xCD..=0xCF => {
                let frame = Frame::read(marker, content).filter(|_| self.frame.is_none());
                self.frame = Some(frame.ok_or_else(|| PictureError::damaged("its frame header is wrong"))?);
            }
            START_OF_SCAN => {
                let names = self.frame.as_ref().map_or(&[][..], |frame| &frame.component_names);
                let count = content.first().map_or(0, |&count| usize::from(count));
                if count == 0 || count > names.len() || content.len() != 4 + 2 * count {
                    return Err(PictureError::damaged("a scan's header is wrong"));
                }
                self.scans += 1;
                self.has_doubtful_scan |= !self.is_sound_scan(&content[1..]);
            }
            JFIF if content.starts_with(b"JFIF\0") => _ = self.found.jfif.get_or_insert(place),
            EXIF if content.starts_with(b"Exif\0\0") => self.found.exif.push(place),
            ADOBE if content.starts_with(b"Adobe") => self.has_adobe_segment = true,
            _ => {}
        }
        Ok(())
    }

    /// Whether a scan's header, after its count of components, is in range and names only what has been defined.
    fn is_sound_scan(&self, header: &[u8]) -> bool {
        let (Some(frame), Some((components, &[first, last, precision]))) = (&self.frame, header.split_last_chunk())
        else {
            return false;
        };
        // A progressive scan has either the blocks' mean values or some of their other 63 coefficients. One that only
        // refines the mean values uses no table.
        let is_in_range = !frame.is_progressive || (first <= last && last <= 63 && (first == 0) == (last == 0));
        let codes_means = !frame.is_progressive || (first == 0 && precision >> 4 == 0);
        let codes_others = !frame.is_progressive || first > 0;
        let is_defined = |&[name, tables]: &[u8; 2]| {
            frame.component_names.contains(&name)
                && (!codes_means || self.huffman_tables.contains(&(tables >> 4)))
                && (!codes_others || self.huffman_tables.contains(&(0x10 | tables & 15)))
        };
        is_in_range && components.as_chunks().0.iter().all(is_defined)
    }

    /// Passes over a scan's coded data, and gives the place of the marker that ends it.
    fn scan_data(&mut self, bytes: &[u8], start: usize) -> Result<usize, PictureError> {
        let mut at = start;
        let mut next_restart = FIRST_RESTART;
        loop {
            let (marker, after_marker) = next_marker(bytes, at)?;
            match marker {
                _ if marker == next_restart => {
                    next_restart = if marker == LAST_RESTART { FIRST_RESTART } else { marker + 1 };
                    at = after_marker;
                }
                FIRST_RESTART..=LAST_RESTART => return Err(PictureError::damaged("part of a scan is missing")),
                ..BASELINE_FRAME | START_OF_IMAGE => return Err(PictureError::damaged("a scan holds foreign bytes")),
                _ => {
                    self.scan_bytes += (after_marker - 2 - start) as u64;
                    return Ok(after_marker - 2);
                }
            }
        }
    }

    fn finish(self) -> Result<WholeJpeg, PictureError> {
        let frame = self.frame.filter(|_| self.scans > 0).ok_or_else(|| PictureError::damaged("it has no scan"))?;
        // A block takes at least a bit for its mean value, and outside a progressive scan another for its end. The
        // test leaves a margin, since blocks that only pad the edges need not be coded.
        let fewest_bits = if frame.is_progressive { frame.blocks / 4 } else { frame.blocks / 2 };
        if frame.is_usual && 8 * self.scan_bytes < fewest_bits {
            return Err(cut_short());
        }
        let colors = match &frame.component_names[..] {
            [_] => Some(JpegColors::Grey),
            b"RGB" if !self.has_adobe_segment && self.found.jfif.is_none() => Some(JpegColors::UntransformedRgb),
            [_, _, _] => Some(JpegColors::Rgb),
            [_, _, _, _] if self.has_adobe_segment => Some(JpegColors::InvertedCmyk),
            _ => None,
        };
        let is_quantized = frame.quantization_tables.iter().all(|table| self.quantization_tables.contains(table));
        let has_tables = is_quantized && !self.has_doubtful_scan;
        Ok(WholeJpeg {
            is_regular: frame.is_usual && has_tables && colors.is_some() && !self.has_stray_bytes,
            colors: colors.unwrap_or_default(),
            coefficient_bytes: if frame.is_progressive || self.scans > 1 { 128 * frame.blocks } else { 0 },
            ..self.found
        })
    }
}
