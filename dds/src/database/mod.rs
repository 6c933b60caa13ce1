//! Physical and logical files.

pub(crate) mod model;
