//! One document on its way to a destination.

use greenbar_page::Duplex;

use crate::stream::DocumentReceiver;
use crate::template::DocumentLabels;

/// One document on its way to a destination.
pub struct OutgoingDocument {
    /// What names, addresses and headers can say about it.
    pub labels: DocumentLabels,
    /// Its media type, such as `application/pdf`.
    pub media_type: &'static str,
    /// The end of a file's name, without the dot.
    pub extension: &'static str,
    /// The sides to print on. With none, the printer or the document itself decides.
    pub duplex: Option<Duplex>,
    /// Its bytes.
    pub content: DocumentReceiver,
}
