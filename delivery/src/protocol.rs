//! What each kind of destination must provide.

use greenbar_render::Format;

use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::observer::DeliveryObserver;
use crate::settings::{DestinationSettings, OptionalSetting, SettingsError};

/// What a sender needs to know about a kind of destination.
#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// The format to send it when none is named.
    pub default_format: Format,
    /// Whether a document's first bytes go out while later ones are still being made.
    pub streams: bool,
    /// Whether the bytes go to a printer, which would obey any commands in them.
    pub is_printer: bool,
    /// Whether copies and separator pages mean anything there. Nobody wants the same mail three times.
    pub takes_copies: bool,
}

/// A kind of destination. Each has a line in the table in `destination/mod.rs`.
pub(crate) trait Protocol: Sized {
    /// How its addresses begin, in lower case, such as `ipp://` or `folder:`.
    const PREFIXES: &[&str];
    const CAPABILITIES: Capabilities;
    /// The optional settings that it acts on. Any other that is given is refused.
    const SETTINGS: &[OptionalSetting];

    /// Checks the settings, without contacting the destination.
    fn new(settings: &DestinationSettings) -> Result<Self, SettingsError>;

    /// Whether a document's fields say who gets it.
    fn is_addressed_by_fields(&self) -> bool {
        false
    }

    /// Delivers one document. It must call [`DeliveryObserver::about_to_commit`] before anything can print.
    async fn send(&self, outgoing: OutgoingDocument, observer: &impl DeliveryObserver) -> Result<(), DeliveryFailure>;
}
