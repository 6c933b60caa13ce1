//! The kinds of destination.
//!
//! To add one, give it a module here that implements [`Protocol`], and a line in the table below.

mod folder;
mod http;
mod ipp;
mod lpd;
mod mail;
mod socket;
#[cfg(test)]
mod tests;

use crate::document::OutgoingDocument;
use crate::failure::DeliveryFailure;
use crate::observer::DeliveryObserver;
use crate::protocol::{Capabilities, Protocol};
use crate::settings::{DestinationSettings, SettingsError};

/// Declares the enum of the kinds of destination, and passes each call on to the kind's [`Protocol`].
macro_rules! destinations {
    ($($variant:ident($protocol:ty),)+) => {
        enum AnyProtocol {
            $($variant(Box<$protocol>),)+
        }

        /// How the addresses of each kind begin.
        const PREFIXES: &[&[&str]] = &[$(<$protocol>::PREFIXES),+];

        impl Destination {
            /// Checks the settings, without contacting the destination.
            pub fn new(settings: &DestinationSettings) -> Result<Self, SettingsError> {
                $(if has_scheme(<$protocol>::PREFIXES, settings.scheme()) {
                    let protocol = <$protocol>::new(settings)?;
                    settings.refuse_unused(<$protocol>::SETTINGS)?;
                    return Ok(Self(AnyProtocol::$variant(Box::new(protocol))));
                })+
                Err(unknown_scheme())
            }

            /// What a sender needs to know about this kind of destination.
            pub fn capabilities(&self) -> Capabilities {
                match &self.0 {
                    $(AnyProtocol::$variant(_) => <$protocol>::CAPABILITIES,)+
                }
            }

            /// Whether a document's fields say who gets it. Its labels must then come from all of its pages.
            pub fn is_addressed_by_fields(&self) -> bool {
                match &self.0 {
                    $(AnyProtocol::$variant(protocol) => protocol.is_addressed_by_fields(),)+
                }
            }

            /// Delivers one document. Dropping the future abandons it.
            pub async fn send(
                &self,
                outgoing: OutgoingDocument,
                observer: &impl DeliveryObserver,
            ) -> Result<(), DeliveryFailure> {
                match &self.0 {
                    $(AnyProtocol::$variant(protocol) => protocol.send(outgoing, observer).await,)+
                }
            }
        }
    };
}

destinations! {
    Socket(socket::SocketPrinter),
    Ipp(ipp::IppPrinter),
    Lpd(lpd::LpdQueue),
    Folder(folder::OutputFolder),
    Mail(mail::Mailer),
    Http(http::HttpEndpoint),
}

/// A destination whose settings have been checked.
pub struct Destination(AnyProtocol);

fn has_scheme(prefixes: &[&str], scheme: &str) -> bool {
    prefixes.iter().any(|prefix| prefix.trim_end_matches([':', '/']).eq_ignore_ascii_case(scheme))
}

fn unknown_scheme() -> SettingsError {
    let mut prefixes = PREFIXES.concat();
    let last = prefixes.pop().unwrap_or_default();
    SettingsError::Invalid(format!("a destination starts with {} or {last}", prefixes.join(", ")))
}
