//! Greenbar's typefaces: files, metrics, fallback and IBM font names.
//!
//! Whatever makes pages picks a [`Typeface`] by its IBM number or name and measures text with [`width`]. Whatever
//! draws them turns each run into glyphs with a [`Typesetter`]. Both use the same faces, so they agree.

mod bundled;
mod face;
mod names;
mod numbers;
mod shaping;
mod typeface;
mod typesetter;

pub use bundled::{FaceId, typewriter_file};
pub use face::{Face, FontError, PathStep, check, names_of};
pub use typeface::{PointSize, Typeface};
pub use typesetter::{Glyph, Typesetter, width};
