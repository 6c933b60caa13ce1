//! utoipa.
