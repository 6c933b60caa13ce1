//! Bounds on waits and sizes, set well above real use.

use std::time::Duration;

/// How long connecting may take.
pub(crate) const DESTINATION_CONNECT: Duration = Duration::from_secs(10);

/// How long a destination may stay silent, unless its settings have a `timeout`.
pub(crate) const DESTINATION_SILENCE: Duration = Duration::from_mins(5);

/// Bytes that are read of a destination's reply.
pub(crate) const DESTINATION_REPLY_BYTES: usize = 64 << 10;

/// Bytes in a mail attachment.
pub(crate) const MAIL_ATTACHMENT_BYTES: usize = 25 << 20;

/// Recipients of one message, which is as many as every mail server must take.
pub(crate) const MAIL_RECIPIENTS: usize = 100;
