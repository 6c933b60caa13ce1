//! Pictures as macros, each stored in the printer on first use.

use std::collections::hash_map::Entry;

use greenbar_page::{Color, Digest, Length, Point, Rect};
use rustc_hash::FxHashMap;

use super::commands::Commands;
use super::rasters::{DOT, PclRasters, RasterStrip};
use super::{FIRST_ID, HIGHEST_VALUE};
use crate::memory::DocumentMemory;
use crate::picture::{PictureError, PictureFile, PicturePlacement};

/// When the printer holds this many bytes of macros, or this many macros, they are all deleted before the next page.
const MOST_BYTES: usize = 8 << 20;
const MOST_MACROS: u16 = 1000;

/// A [`RasterStrip`] that the printer holds.
struct Macro {
    id: u16,
    offset: Length,
    width: Length,
    has_color: bool,
}

#[derive(Default)]
pub(super) struct Macros {
    /// The macros of each picture, by its file, its placement and its middle columns.
    stored: FxHashMap<(Digest, PicturePlacement, [u32; 2]), Vec<Macro>>,
    count: u16,
    bytes: usize,
}

impl Macros {
    /// Keeps a long job within a printer's memory. Call it only between pages.
    pub fn make_room(&mut self, commands: &mut Commands) {
        if self.bytes > MOST_BYTES || self.count > MOST_MACROS {
            commands.escape(b"&f7X");
            *self = Macros::default();
        }
    }

    /// Prints a picture, all of whose shown part is on the sheet.
    pub fn print(
        &mut self,
        file: PictureFile,
        placement: PicturePlacement,
        commands: &mut Commands,
        memory: &DocumentMemory,
    ) -> Result<(), PictureError> {
        let shown = placement.shown;
        let middle = middle_columns(shown, commands.logical_page());
        let macros = match self.stored.entry((file.resource.digest(), placement.at_origin(), middle)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let rasters = PclRasters::of(file, placement.at_origin(), middle, memory)?;
                commands.dots += rasters.dots;
                let mut macros = Vec::new();
                for strip in &rasters.strips {
                    let id = Some(FIRST_ID + self.count).filter(|&id| id <= HIGHEST_VALUE);
                    macros.push(define(id.ok_or("its page has more pictures than PCL can number")?, strip, commands));
                    self.count += 1;
                    self.bytes += strip.commands.len();
                }
                new.insert(macros)
            }
        };
        for stored in macros {
            let left = shown.x + stored.offset;
            // The picture's width was rounded to whole dots, which must not carry it past what can be reached.
            commands.reach(left, (left + stored.width).min(shown.far_corner().x));
            commands.move_to(Point { x: left, y: shown.y });
            if stored.has_color {
                commands.forget_color();
            } else {
                commands.set_color(Color::BLACK);
            }
            commands.number(b"&f", stored.id.into(), b'y');
            commands.bytes.extend_from_slice(b"2X");
        }
        Ok(())
    }
}

/// The first column of a picture's dots that is printed in one piece, and the column after the last.
///
/// A picture that fills the sheet is wider than the logical page. Its edges are then printed apart, with the logical
/// page moved to each side in turn.
fn middle_columns(shown: Rect, logical_page: Rect) -> [u32; 2] {
    if shown.width <= logical_page.width {
        return [0, u32::MAX];
    }
    let [left, right] = [logical_page.x, logical_page.far_corner().x].map(|edge| (edge - shown.x).0.max(0) as u32);
    let first = left.div_ceil(DOT.0 as u32);
    let widest = (logical_page.width.0.max(0) / DOT.0) as u32;
    [first, (right / DOT.0 as u32).clamp(first, first + widest)]
}

fn define(id: u16, strip: &RasterStrip, commands: &mut Commands) -> Macro {
    if strip.has_color {
        commands.ensure_palette();
    }
    commands.number(b"&f", id.into(), b'y');
    commands.bytes.extend_from_slice(b"0X");
    commands.insert(&strip.commands);
    commands.escape(b"&f1X");
    Macro { id, offset: strip.offset, width: strip.width, has_color: strip.has_color }
}
