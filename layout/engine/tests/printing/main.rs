//! Printer files run against records. Expected values are those of IBM's manuals.

mod appearance;
mod damaged_input;
mod device_types;
mod double_byte;
mod graphics;
mod limits;
mod movement;
mod open_files;
mod records;
mod sheets;
mod streams;
mod values;
