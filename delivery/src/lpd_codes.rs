//! The codes of RFC 1179 that both the sender and the receiver use.

/// The command that begins a job.
pub const RECEIVE_JOB: u8 = 2;

/// The step of a job that sends its control file.
pub const RECEIVE_CONTROL_FILE: u8 = 2;

/// The step of a job that sends a data file.
pub const RECEIVE_DATA_FILE: u8 = 3;

/// The byte after a file, by which the sender says that it is whole.
pub const END_OF_FILE: u8 = 0;

/// The reply that agrees. Any other refuses.
pub const ACCEPTED: u8 = 0;
