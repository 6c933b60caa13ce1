//! The codes of RFC 1179 that both the sender and the receiver use.

/// The command that begins a job.
pub(crate) const RECEIVE_JOB: u8 = 2;

/// The steps of a job.
pub(crate) const RECEIVE_CONTROL_FILE: u8 = 2;
pub(crate) const RECEIVE_DATA_FILE: u8 = 3;

/// The byte after a file, by which the sender says that it is whole.
pub(crate) const END_OF_FILE: u8 = 0;

/// The reply that agrees. Any other refuses.
pub(crate) const ACCEPTED: u8 = 0;
