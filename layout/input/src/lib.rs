//! Taking in input of any form: recognising what it is, and saying what is wrong with it.
//!
//! The other crates of `layout/` each read some of the forms. They all refuse with the one [`Error`] and warn into the
//! one list of [`Warnings`], so a caller treats them alike.

mod characters;
mod error;
mod form;
mod head;
pub mod json;
pub mod limits;
mod quoting;
mod signatures;
mod stated;
mod text_order;
mod warnings;

pub use characters::{composed, varies_by_country};
pub use error::{Error, InputUnit};
pub use form::{FormKind, InputForm};
pub use head::{HEAD_BYTES, PageLanguage, read_head};
pub use quoting::{in_words, quoted, suggestion};
pub use signatures::unreadable_kind;
pub use stated::StatedInput;
pub use text_order::{TextOrder, base_direction, has_right_to_left, in_visual_order, unknown_order_warning};
pub use warnings::{WarningTopic, Warnings};
