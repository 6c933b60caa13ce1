//! Drawing a PNG takes hundreds of megabytes at a high resolution, for a request of a few bytes. So one is drawn
//! at a time.

use std::sync::{Mutex, PoisonError};

use greenbar_render::Format;

static RASTER: Mutex<()> = Mutex::new(());

/// Runs a step of rendering, which must not wait for a client. Blocks.
pub(super) fn one_at_a_time<T>(format: Format, step: impl FnOnce() -> T) -> T {
    let _turn = (format == Format::Png).then(|| RASTER.lock().unwrap_or_else(PoisonError::into_inner));
    step()
}
