//! The pictures of a PNG, scaled to its pixels.
//!
//! A document holds only one grant of memory at a time. So pictures are prepared before the canvas is asked for, and
//! those that are too many to hold meanwhile are prepared later, within the canvas's grant.

use greenbar_page::{Digest, Rect};
use rustc_hash::{FxHashMap, FxHashSet};
use tiny_skia::Pixmap;

use crate::Error;
use crate::draw::PlacedPicture;
use crate::limits::SIDE_DOTS;
use crate::memory::DocumentMemory;
use crate::picture::cache::{self, Prepared, Purpose, Shared};
use crate::picture::{PictureError, PictureFile, PicturePlacement, overlap};
use crate::raster::PictureRaster;

/// The pixels of pictures that may be held while the canvas is waited for. An A4 sheet at 300 dots an inch has fewer.
const HELD_PIXELS: u64 = 10_000_000;

impl Prepared for Pixmap {
    fn bytes(&self) -> usize {
        self.data().len()
    }
}

pub(super) struct ScaledPictures {
    sheet: Rect,
    resolution: u16,
    held: FxHashMap<(Digest, PicturePlacement), Shared<Pixmap>>,
    /// The pictures whose scaling has been counted in the side's cost. A sheet of labels has the same ones many times.
    counted: FxHashSet<(Digest, PicturePlacement)>,
    /// The most memory that any picture that is not held will take.
    pub later_peak: u64,
}

impl ScaledPictures {
    pub fn prepare<'a>(
        pictures: impl Iterator<Item = PlacedPicture<'a>>,
        sheet: Rect,
        resolution: u16,
        memory: &DocumentMemory,
    ) -> Result<ScaledPictures, Error> {
        let mut scaled = ScaledPictures {
            sheet,
            resolution,
            held: FxHashMap::default(),
            counted: FxHashSet::default(),
            later_peak: 0,
        };
        let mut seen = FxHashSet::default();
        let mut pixels = 0;
        let mut dots = 0;
        for picture in pictures {
            let Some(placement) = scaled.on_sheet(&picture).map(PicturePlacement::at_origin) else { continue };
            let key = (picture.file.resource.digest(), placement);
            if !seen.insert(key) {
                continue;
            }
            let raster = match PictureRaster::new(picture.file, &placement, resolution, memory) {
                Ok(raster) => raster,
                // Painting reports a picture that cannot be used, as it does a side that is past its limit.
                Err(PictureError::Unusable(_)) => continue,
                Err(PictureError::Memory(error)) => return Err(Error::Io(error)),
            };
            if pixels + raster.area() > HELD_PIXELS || dots > SIDE_DOTS {
                scaled.later_peak = scaled.later_peak.max(raster.peak());
                continue;
            }
            pixels += raster.area();
            dots += raster.dots();
            match scaled.scale(picture.file, placement, &raster, memory) {
                Ok(pixmap) => _ = scaled.held.insert(key, pixmap),
                Err(PictureError::Unusable(_)) => scaled.later_peak = scaled.later_peak.max(raster.peak()),
                Err(PictureError::Memory(error)) => return Err(Error::Io(error)),
            }
        }
        Ok(scaled)
    }

    /// Hands `draw` the part of the side that a picture covers, and its pixels. Gives the dots that this cost.
    pub fn draw(&mut self, picture: &PlacedPicture, draw: impl FnOnce(Rect, &Pixmap)) -> Result<u64, PictureError> {
        let Some(placement) = self.on_sheet(picture) else { return Ok(0) };
        let key = (picture.file.resource.digest(), placement.at_origin());
        // The canvas's grant covers whatever is still to be done.
        let granted = DocumentMemory::default();
        let raster = PictureRaster::new(picture.file, &placement, self.resolution, &granted)?;
        let mut was_scaled = self.counted.insert(key);
        match self.held.get(&key) {
            Some(pixels) => draw(placement.shown, pixels),
            None => {
                let pixels = self.scale(picture.file, key.1, &raster, &granted)?;
                draw(placement.shown, &pixels);
                // The cache may have no room for it, and then each use scales it again.
                was_scaled = true;
            }
        }
        Ok(raster.area() + if was_scaled { raster.dots() } else { 0 })
    }

    fn on_sheet(&self, picture: &PlacedPicture) -> Option<PicturePlacement> {
        Some(PicturePlacement { shown: overlap(picture.on_side.shown, self.sheet)?, ..picture.on_side })
    }

    fn scale(
        &self,
        file: PictureFile,
        placement: PicturePlacement,
        raster: &PictureRaster,
        memory: &DocumentMemory,
    ) -> Result<Shared<Pixmap>, PictureError> {
        let purpose = Purpose::Pixels { placement, resolution: self.resolution };
        cache::prepare(file.resource, purpose, memory, raster.peak(), || raster.draw())
    }
}
