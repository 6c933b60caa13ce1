//! Exact decimals, edit codes and edit words: how a number becomes printed characters, and how many.
//!
//! An [`Editing`] is compiled once for a field. Its width never depends on the value, and writing allocates nothing.

mod code;
mod date;
mod decimal;
mod description;
mod editing;
mod error;
mod float;
mod mask;
mod word;

pub use code::Protection;
pub use decimal::{Decimal, DecimalError, MAX_DIGITS};
pub use description::EditDescription;
pub use editing::{DecimalFormat, Editing, Punctuation};
pub use error::EditError;
pub use float::FloatEditing;
