//! How a delivery fails, classed by what the sender may safely do next.

use std::error::Error;
use std::io;

/// The most characters of a peer's own words that go into a reason.
const LONGEST_QUOTATION: usize = 200;

/// Why a document was not delivered. Each holds words for the operator, with no secret in them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum DeliveryFailure {
    /// Nothing was printed, and the same document may well go through later.
    Unavailable(String),
    /// The printer did not get all of the document, but may have printed the part that it got.
    Interrupted(String),
    /// The fault is in this document. Trying again would only block those behind it.
    BadDocument(String),
    /// All of the document was sent, and nothing says whether it printed.
    Unknown(String),
}

impl DeliveryFailure {
    pub(crate) fn into_words(self) -> String {
        let (Self::Unavailable(words) | Self::Interrupted(words) | Self::BadDocument(words) | Self::Unknown(words)) =
            self;
        words
    }
}

/// The deepest cause of an error: the layers above it say little, and may repeat an address with its secret.
pub(crate) fn root_cause<'a>(error: &'a (dyn Error + 'static)) -> &'a (dyn Error + 'static) {
    std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error)
}

/// Whether the peer closed the connection on data that it had not read, which TCP reports by a reset.
pub(crate) fn is_reset(error: &(dyn Error + 'static)) -> bool {
    use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, NotConnected};
    root_cause(error)
        .downcast_ref::<io::Error>()
        .is_some_and(|error| matches!(error.kind(), BrokenPipe | ConnectionAborted | ConnectionReset | NotConnected))
}

/// A peer's own words, made short and fit for one line.
pub(crate) fn quoted(words: &str) -> String {
    words.trim().chars().take(LONGEST_QUOTATION).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
