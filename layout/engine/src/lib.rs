//! Writes through a printer file to pages.
//!
//! [`print()`] runs a whole stream of records, and a [`Printer`] is a file that stays open between streams. A program
//! that makes its own writes, as a report does, uses the same [`Printer`] with a [`PreparedFile`] and a [`Record`].
//!
//! The engine gets the clock and referenced files from its caller, so the same input always gives the same pages.

mod carriage;
mod file_font;
mod finish;
mod keyword_groups;
mod layout;
pub mod limits;
mod page_summary;
mod paginator;
mod place;
mod prepared;
mod printer;
mod record;
mod resources;
mod sample;
mod segments;
mod settings;
mod state;
mod stream;
mod typeface;

pub use carriage::Carriage;
pub use file_font::{FileFont, UserFont};
pub use finish::PageFinisher;
pub use greenbar_input::{Error, InputForm, PageLanguage};
pub use layout::FileLayout;
pub use page_summary::PageSummary;
pub use prepared::{FieldSlot, PreparedFile, PreparedFormat};
pub use printer::{PaperPosition, Printer};
pub use record::{Record, indicator};
pub use sample::sample;
pub use settings::{LayoutSettings, LayoutSummary};
pub use stream::print;
