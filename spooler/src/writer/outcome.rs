//! What became of one document.

use greenbar_delivery::DeliveryFailure;

use super::document::RenderedDocument;
use super::parts::SplitProgress;

/// What became of one document.
pub(super) enum DeliveryOutcome {
    /// The destination has it. It may end before the file does.
    Sent(RenderedDocument),
    /// The copy has no pages, or no parts, left to send.
    NothingLeft,
    Failed(DeliveryFailure),
    /// The writer was told to stop before anything went out.
    Withdrawn,
    /// The writer was told to stop, and the printer has only the start of the document.
    CutShort,
}

/// An outcome, with all else that is needed to record it.
pub(super) struct DeliveryReport {
    pub outcome: DeliveryOutcome,
    /// Whether the destination got as far as being sent something.
    pub was_committed: bool,
    pub pages_sent: u64,
    /// Which document of a split file it was, in words for an operator.
    pub part: Option<String>,
    /// For a split file, its progress before this document, and its number of parts.
    pub split: Option<(SplitProgress, usize)>,
}
