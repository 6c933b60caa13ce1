//! Greenbar's page model and its stored form.
//!
//! Every input form makes [`Page`]s and pushes them into a [`Sink`]; every renderer reads only pages. A page is
//! self-contained: it can be stored, moved to another thread or rendered without the pages around it.

mod catalog;
mod file_name;
mod geometry;
mod graphic;
pub mod limits;
mod numbers;
mod page;
mod plain;
mod resource;
mod setup;
mod sink;
mod split;
mod stored;
mod style;
mod text_page;

pub use catalog::{Catalog, FieldId, FieldInfo, ValueKind};
pub use file_name::file_name_part;
pub use geometry::{Length, Point, Rect, Rotation, Size};
pub use graphic::{Axis, Figure, Fit, Graphic, GridRule, Picture};
pub use numbers::page_numbers;
pub use page::{Mark, Origin, Page, Run, Span};
pub use plain::is_plain;
pub use resource::{Digest, Resource, ResourceId, ResourceKind};
pub use setup::{Drawer, Duplex, Grid, PageRotation, Quality, Setup, Sheet};
pub use sink::Sink;
pub use split::{SplitError, Splitter};
pub use stored::{Chunk, ChunkWriter, FORMAT_VERSION, MarkV1, SealedChunk, SetupV1, StoredError};
pub use style::{Color, Direction, Family, Font, Shown, Style, StyleId};
pub use text_page::{Hit, TextPage};
