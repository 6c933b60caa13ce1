//! Why stored pages cannot be read.

use super::version::FORMAT_VERSION;
use crate::Digest;

/// Why stored pages cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum StoredError {
    /// A later Greenbar wrote them.
    #[error("the pages are stored in format version {0}, and this Greenbar reads up to {FORMAT_VERSION}: upgrade it")]
    NewerVersion(u16),
    /// Their version is not a later one, and yet no Greenbar has written it.
    #[error("the stored pages are damaged: there is no format version {0}")]
    UnknownVersion(u16),
    /// The bytes are not what was written.
    #[error("the stored pages are damaged: {0}")]
    Damaged(String),
    /// The caller did not supply a resource that a page uses.
    #[error("the stored pages are damaged: the image, form or font {0} is missing")]
    MissingResource(Digest),
}

impl StoredError {
    pub(super) fn damaged(cause: &str) -> StoredError {
        StoredError::Damaged(cause.to_owned())
    }
}

impl From<postcard::Error> for StoredError {
    fn from(error: postcard::Error) -> StoredError {
        StoredError::Damaged(error.to_string())
    }
}
