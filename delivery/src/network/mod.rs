//! What the destinations that use the network share.

pub(crate) mod exchange;
pub(crate) mod tcp;
mod tls;
pub(crate) mod upload;
mod watched;
