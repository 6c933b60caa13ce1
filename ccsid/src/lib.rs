//! unicode-width.
