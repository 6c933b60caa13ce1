//! Greenbar's renderers: pages to text, PDF, PCL, pictures and tables.
//!
//! A [`Document`] takes pages and writes one [`Format`] as they come:
//!
//! ```
//! use greenbar_page::{Page, Setup, Sink};
//! use greenbar_render::{Document, Format, Options};
//!
//! let mut document = Document::new(Format::Text, &Options::default(), Vec::new())?;
//! document.page(Page::new(1, Setup::default(), Default::default()))?;
//! assert_eq!(document.finish()?.out, b"\x0C");
//! # Ok::<(), greenbar_render::Error>(())
//! ```

mod document;
mod draw;
mod error;
mod fcfc;
mod format;
mod json;
mod limits;
mod number;
mod options;
mod paper;
mod pcl;
mod pdf;
mod picture;
mod png;
mod raster;
mod svg;
mod table;
mod text;
mod warnings;
mod xml;

pub use document::{Document, Finished};
pub use error::Error;
pub use format::Format;
pub use options::{Options, PdfEngine, Stationery};
pub use paper::Paper;
pub use picture::image::image_pixels;
