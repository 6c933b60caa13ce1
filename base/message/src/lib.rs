//! A warning or a refusal as data: a code, its text, its place, and the option that settles it.
//!
//! A message names an option, and does not spell it. The command, the HTTP routes and the library each spell an option
//! in their own way, so each words the message for itself:
//!
//! ```
//! use greenbar_message::{Code, Message, OptionName};
//!
//! let message = Message::new(Code::InvalidInput, "the records have no line ends: give ")
//!     .then_option(OptionName::RECORD_LENGTH)
//!     .then(" and try again");
//!
//! assert_eq!(message.options().next(), Some(&OptionName::RECORD_LENGTH));
//! assert_eq!(message.to_string(), "the records have no line ends: give `record_length` and try again");
//! assert_eq!(
//!     message.worded(|option| option.as_str().to_uppercase()),
//!     "the records have no line ends: give RECORD_LENGTH and try again"
//! );
//! ```

mod code;
mod message;
mod option_name;
mod place;
mod stored;

pub use code::Code;
pub use message::{Message, Part};
pub use option_name::OptionName;
pub use place::Place;
pub use stored::StoredMessage;
