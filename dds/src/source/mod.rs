//! Source members, as people export them.

use greenbar_ccsid::Encoding;

/// The DDS of one file.
#[derive(Debug, Clone, Copy)]
pub struct Source<'a> {
    pub(crate) path: &'a str,
    pub(crate) bytes: &'a [u8],
    pub(crate) encoding: Option<Encoding>,
}

impl<'a> Source<'a> {
    /// A source in any encoding. Diagnostics show `path`, and the file is named for it.
    pub fn new(path: &'a str, bytes: &'a [u8]) -> Self {
        Self { path, bytes, encoding: None }
    }

    /// Names the encoding, which is otherwise guessed.
    #[must_use]
    pub fn encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }
}

pub(crate) fn plain_text(bytes: &[u8]) -> String {
    greenbar_ccsid::guess(bytes).encoding.decode(bytes).into_owned()
}
