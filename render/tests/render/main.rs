//! Each format, read back by something other than the code that wrote it.

mod agreement;
#[cfg(feature = "printpdf")]
mod engines;
mod jpeg;
mod limits;
mod overlays;
mod pages;
mod paper;
mod pcl;
mod pdf;
mod pictures;
pub mod readers;
mod specimen;
mod svg;
mod tables;
mod text;
