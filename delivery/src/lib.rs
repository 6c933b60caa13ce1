//! Delivers a document to a printer, a folder, mail or a URL.
//!
//! [`Destination::new`] checks the settings, and [`Destination::send`] delivers one [`OutgoingDocument`] while another
//! thread is still writing it.
//!
//! Every destination works in two steps. First it does all that can be repeated without harm, such as connecting or
//! writing a hidden file. Then it tells the caller's [`DeliveryObserver`] that it is about to commit, and only then
//! lets the document go. A caller that records that moment knows, even after a crash, whether anything can have
//! printed.

mod address;
mod destination;
mod disk;
mod document;
mod failure;
mod limits;
pub mod lpd_codes;
mod network;
mod observer;
mod protocol;
mod settings;
mod stream;
mod template;

pub use address::{MASK, masked};
pub use destination::Destination;
pub use disk::sync_folder;
pub use document::OutgoingDocument;
pub use failure::DeliveryFailure;
pub use network::tcp::with_timeout;
pub use observer::DeliveryObserver;
pub use protocol::Capabilities;
pub use settings::{DestinationSettings, SettingsError};
pub use stream::{DocumentReceiver, DocumentSender, document_channel};
pub use template::DocumentLabels;
