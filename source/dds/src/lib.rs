//! The compiler: DDS source and CL attributes to a checked printer file, with diagnostics and a listing.
//!
//! [`compile`] goes in four steps: bytes to lines (`source`), lines to statements (`statement`), statements to fields
//! and keywords (`define`, `keywords`), and those to their places on the page (`printer`). Each step goes on after an
//! error, so that one run finds them all.

mod attributes;
mod cl;
mod compilation;
mod conditioning;
mod database;
mod define;
mod diagnostic;
mod error;
mod json;
mod keywords;
mod library;
pub mod limits;
mod listing;
mod model;
mod objects;
mod phrases;
mod printer;
mod reporter;
mod source;
mod statement;
mod syntax;
mod values;

pub use attributes::*;
pub use compilation::{Compilation, compile, compile_database};
pub use diagnostic::{Diagnostic, Severity};
pub use error::Error;
pub use keywords::KeywordName;
pub use library::{Folders, Library, LibraryObject, ObjectKind, ObjectName, Reference};
pub use model::*;
pub use source::{Source, member_name};
pub use values::*;
