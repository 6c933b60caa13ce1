//! Greenbar's renderers: pages to text, PDF, PCL, pictures and tables.
//!
//! A [`Document`] takes pages and writes one [`Format`] as they come:
//!
//! ```
//! use greenbar_page::{Page, Setup, Sink};
//! use greenbar_render::{Document, Format, RenderOptions};
//!
//! let mut document = Document::new(Format::Text, &RenderOptions::default(), Vec::new())?;
//! document.page(Page::new(1, Setup::default(), Default::default()))?;
//! assert_eq!(document.finish()?.out, b"\x0C");
//! # Ok::<(), greenbar_render::Error>(())
//! ```

mod document;
mod draw;
mod error;
mod format;
mod format_info;
mod limits;
mod memory;
mod number;
mod options;
mod paper;
mod picture;
mod raster;
mod renderer;
mod table;
mod warnings;
mod xml;

pub use document::{Document, FinishedDocument};
pub use error::Error;
pub use format::Format;
pub use format_info::FormatInfo;
pub use memory::MemorySource;
pub use options::{PdfEngine, RenderOptions, Stationery};
pub use paper::Paper;
pub use picture::cache::limit_picture_cache;
