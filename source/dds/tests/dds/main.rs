//! The compiler, from source to printer file.

mod attributes;
mod database;
mod diagnostics;
mod fields;
mod harness;
mod keywords;
mod limits;
mod objects;
mod overrides;
mod references;
mod rpg;
mod source;
mod stray_characters;
