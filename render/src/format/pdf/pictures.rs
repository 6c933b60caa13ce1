//! Images and forms as objects, each stored once however many pages use it.

use std::sync::Arc;

use greenbar_page::{Digest, Resource, ResourceKind};
use hayro_write::ExtractionQuery;
use image::RgbaImage;
use pdf_writer::{Filter, Name, Ref};
use rustc_hash::FxHashMap;

use super::file::{COMPACT, ObjectIds, PdfObjects, deflate};
use crate::picture::{self, form, form_limits};

/// Dots an inch of a form that must become an image.
pub(super) const FORM_RESOLUTION: u16 = 300;

/// A picture in the file.
#[derive(Clone, Copy)]
pub(super) struct EmbeddedPicture {
    pub id: Ref,
    /// Its width and height in its own coordinates.
    pub extent: [f64; 2],
}

pub(super) struct EmbeddedPictures {
    is_archival: bool,
    stored: FxHashMap<Digest, EmbeddedPicture>,
}

impl EmbeddedPictures {
    pub fn new(is_archival: bool) -> EmbeddedPictures {
        EmbeddedPictures { is_archival, stored: FxHashMap::default() }
    }

    pub fn store(
        &mut self,
        file: &Arc<Resource>,
        ids: &mut ObjectIds,
        objects: &mut PdfObjects,
    ) -> Result<EmbeddedPicture, String> {
        if let Some(stored) = self.stored.get(&file.digest()) {
            return Ok(*stored);
        }
        let image = |id| EmbeddedPicture { id, extent: [1.0; 2] };
        let stored = if file.kind() != ResourceKind::Pdf {
            let pixels = picture::image::pixels(file)?;
            image(match picture::image::plain_jpeg_components(file) {
                Some(components) => jpeg(file, &pixels, components, ids, objects),
                None => self.samples(pixels, ids, objects),
            })
        // Another's PDF may use what PDF/A forbids, such as transparency or a font that it does not hold.
        } else if let Some(copy) = (!self.is_archival).then(|| copy_form(file, ids, objects)).transpose()?.flatten() {
            copy
        } else {
            image(self.samples(picture::pixels(file, FORM_RESOLUTION)?, ids, objects))
        };
        self.stored.insert(file.digest(), stored);
        Ok(stored)
    }

    /// Writes pixels with the fewest samples that hold them.
    fn samples(&self, mut image: RgbaImage, ids: &mut ObjectIds, objects: &mut PdfObjects) -> Ref {
        let width = image.width() as i32;
        let height = image.height() as i32;
        let pixels = image.as_chunks_mut::<4>().0;
        let mask = pixels.iter().any(|pixel| pixel[3] < 255).then(|| ids.next());
        if let Some(mask) = mask {
            let samples = if self.is_archival {
                bits(pixels, width, |pixel| pixel[3] == 0)
            } else {
                pixels.iter().map(|pixel| pixel[3]).collect()
            };
            let packed = deflate(&samples);
            let mut entries = objects.start(mask).image_xobject(mask, &packed);
            entries.width(width).height(height).filter(Filter::FlateDecode);
            if self.is_archival {
                entries.bits_per_component(1).image_mask(true);
                // PDF/A-1 knows only clear and opaque, so what is between is mixed with the white of the paper.
                pixels.iter_mut().for_each(onto_white);
            } else {
                entries.bits_per_component(8).color_space().device_gray();
            }
        }

        let is_grey = pixels.iter().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        let is_bilevel = is_grey && pixels.iter().all(|pixel| matches!(pixel[0], 0 | 255));
        let samples = match (is_bilevel, is_grey) {
            (true, _) => bits(pixels, width, |pixel| pixel[0] == 255),
            (_, true) => first_components::<1>(std::mem::take(&mut image).into_raw()),
            _ => first_components::<3>(std::mem::take(&mut image).into_raw()),
        };
        drop(image);
        let packed = deflate(&samples);
        drop(samples);
        let id = ids.next();
        let mut entries = objects.start(id).image_xobject(id, &packed);
        entries.width(width).height(height).bits_per_component(if is_bilevel { 1 } else { 8 });
        entries.color_space_name(color_space(is_grey)).filter(Filter::FlateDecode);
        if let Some(mask) = mask {
            entries.pair(Name(if self.is_archival { b"Mask" } else { b"SMask" }), mask);
        }
        id
    }
}

/// The first `N` of each pixel's four components, in the same memory.
fn first_components<const N: usize>(mut pixels: Vec<u8>) -> Vec<u8> {
    let count = pixels.len() / 4;
    (0..count).for_each(|index| pixels.copy_within(4 * index..4 * index + N, N * index));
    pixels.truncate(N * count);
    pixels.shrink_to_fit();
    pixels
}

fn color_space(is_grey: bool) -> Name<'static> {
    Name(if is_grey { b"DeviceGray" } else { b"DeviceRGB" })
}

fn onto_white(pixel: &mut [u8; 4]) {
    let alpha = u16::from(pixel[3]);
    pixel[..3].iter_mut().for_each(|value| *value = 255 - (u16::from(255 - *value) * alpha / 255) as u8);
}

/// A bit for each pixel, with each row starting a new byte.
fn bits(pixels: &[[u8; 4]], width: i32, is_set: impl Fn(&[u8; 4]) -> bool) -> Vec<u8> {
    let byte =
        |eight: &[[u8; 4]]| eight.iter().enumerate().map(|(at, pixel)| u8::from(is_set(pixel)) << (7 - at)).sum();
    pixels.chunks(width as usize).flat_map(|row| row.chunks(8)).map(byte).collect::<Vec<u8>>()
}

fn jpeg(file: &Resource, pixels: &RgbaImage, components: u8, ids: &mut ObjectIds, objects: &mut PdfObjects) -> Ref {
    let id = ids.next();
    let mut entries = objects.start(id).image_xobject(id, file.bytes());
    entries.width(pixels.width() as i32).height(pixels.height() as i32).bits_per_component(8);
    entries.color_space_name(color_space(components == 1)).filter(Filter::DctDecode);
    id
}

/// Copies a form with its fonts and drawings intact, if that can be done.
fn copy_form(
    file: &Arc<Resource>,
    ids: &mut ObjectIds,
    objects: &mut PdfObjects,
) -> Result<Option<EmbeddedPicture>, String> {
    form::open(file, |pdf, page| {
        form_limits::check_copying(pdf)?;
        let (width, height) = page.render_dimensions();
        let copy = hayro_write::extract(pdf, Box::new(|| ids.next()), COMPACT, &[ExtractionQuery::new_xobject(0)]);
        Ok(copy.ok().and_then(|copy| {
            let id = copy.root_refs.first()?.ok()?;
            objects.adopt(&copy.chunk).then_some(EmbeddedPicture { id, extent: [width.into(), height.into()] })
        }))
    })
}
