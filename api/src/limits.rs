//! Bounds on requests, set well above real use. Those on what is spooled are the spooler's.

use std::time::Duration;

/// Connections at once, unless a setting says otherwise.
pub const CONNECTIONS: u16 = 800;

/// How long a client may send or read nothing before it is cut off, unless a setting says otherwise.
pub const IDLE_TIMEOUT: Duration = Duration::from_mins(2);

/// Bytes in a JSON body.
pub(crate) const JSON_BYTES: usize = 1 << 20;

/// Bytes in the sign-in form, which anyone may send.
pub(crate) const FORM_BYTES: usize = 16 << 10;

/// Bytes in the editor's draft, with its records and its referenced files.
pub(crate) const DRAFT_BYTES: usize = 32 << 20;

/// Bytes of one user's downloads that may wait in scratch files before that user's next long download has to wait too.
pub(crate) const UNSENT_BYTES: u64 = 1 << 30;

/// Bytes in a request's line and headers.
pub(crate) const HEAD_BYTES: usize = 128 << 10;
