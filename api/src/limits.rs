//! Bounds on requests, set well above real use. Those on what is spooled are the spooler's.

use std::time::Duration;

/// Connections at once, unless a setting says otherwise.
pub const CONNECTIONS: u16 = 800;

/// How long a client may send or read nothing before it is cut off, unless a setting says otherwise.
pub const IDLE_TIMEOUT: Duration = Duration::from_mins(2);

/// Bytes in a JSON body.
pub(crate) const JSON_BYTES: usize = 1 << 20;

/// Bytes in a request's line and headers.
pub(crate) const HEAD_BYTES: usize = 128 << 10;
