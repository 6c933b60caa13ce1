//! Printer files run against records. Expected values are those of IBM's manuals.

mod appearance;
mod case;
mod double_byte;
mod graphics;
mod movement;
mod open_files;
mod records;
mod sheets;
mod values;
