//! Keywords: their names, where they may stand, and what their parameters mean.

mod keyword_use;
mod parameter_reader;
mod parsers;
mod rules;
mod table;

pub(crate) use keyword_use::{CharacterPlaces, KeywordUse, WrittenKeyword};
pub(crate) use parameter_reader::{FieldScope, ParameterReader, Parsed, ScopeField};
pub(crate) use parsers::pictures::warn_of_ignored_options;
pub(crate) use rules::{ConstantKind, DatabaseSupport, FieldKind, KeywordLevel, KeywordRole, Property};
pub use table::KeywordName;
