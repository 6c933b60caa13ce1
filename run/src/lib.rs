//! One run: from options and input to pages and a document.
//!
//! The command, a batch manifest, the HTTP routes and the library all take the same three steps:
//!
//! 1. They collect what the user typed in [`TypedOptions`]. [`RunOption::ALL`] tells them which options there are.
//! 2. They check it with [`RunRequest::new`]. [`RunRequest::prepare`] then finds what it names, and gives a
//!    [`PreparedRun`].
//! 3. They call [`PreparedRun::lay_out`] to make pages. If they want a document, they pass the pages through
//!    [`PreparedRun::document_settings`].
//!
//! A front decides only where the printer file, the input and the document are. What an option means is decided here.

mod document;
mod error;
mod options;
mod request;
mod run;
mod spelling;
mod task;

pub use document::DocumentSettings;
pub use error::Error;
pub use greenbar_engine::LayoutSummary;
pub use greenbar_input::{FormKind, InputForm};
pub use greenbar_report::limits::PLAN_BYTES;
pub use options::{JobTime, OptionGroup, OptionShape, RunOption, RunOptions, TypedOptions, nearest_name};
pub use request::{Finder, RunRequest, Surroundings, folder_of};
pub use run::PreparedRun;
pub use spelling::Spelling;
pub use task::Task;
