//! Runs IBM i printer files unchanged: DDS and records in; text, PDF, PCL and more out.
//!
//! ```
//! use greenbar::{Format, PrinterFile, Run};
//!
//! let source = "
//!      A          R DETAIL                    SPACEA(1)
//!      A            ITEM          12         1
//!      A            AMOUNT         7  2     15EDTCDE(J)";
//! let file = PrinterFile::compile("ORDER.prtf", source.as_bytes(), "PAGESIZE(66 80)")?;
//!
//! let records = r#"{"format": "DETAIL", "fields": {"ITEM": "Hex bolt", "AMOUNT": -1234.5}}"#;
//! let mut text = Vec::new();
//! let printed = file.print(records.as_bytes(), &Run::to(Format::Text), &mut text)?;
//!
//! assert_eq!(text, b"Hex bolt       1,234.50-\n\x0C");
//! assert_eq!(printed.pages, 1);
//! # Ok::<(), greenbar::Error>(())
//! ```
//!
//! [`Run::option`] sets any other option of `greenbar print` or `greenbar report`.
//!
//! With `default-features = false` the crate is this library alone, without the command and the service.
//!
//! This is the interface that later versions keep. The `greenbar-*` crates behind it are Greenbar's own parts, and
//! change with it.

mod library;

pub use greenbar_render::Format;
pub use library::{Error, Printed, PrinterFile, Run};
