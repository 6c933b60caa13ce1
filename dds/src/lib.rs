//! The compiler: DDS source and CL attributes to a checked printer file, with diagnostics and a listing.

#![allow(dead_code)]

mod attributes;
mod cl;
mod compilation;
mod database;
mod diagnostic;
mod error;
mod library;
pub mod limits;
mod model;
mod source;
mod syntax;

pub use attributes::*;
pub use compilation::{Compilation, compile, compile_database};
pub use database::model::*;
pub use diagnostic::{Diagnostic, Severity};
pub use error::Error;
pub use library::{Folders, Library, Object, ObjectKind, ObjectName, Reference};
pub use model::*;
pub use source::Source;
