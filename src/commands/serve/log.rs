//! The service's log.

use std::io::{self, IsTerminal};

use tracing_subscriber::EnvFilter;

use super::arguments::LogFormat;
use crate::failure::Failure;

const VARIABLE: &str = "GREENBAR_LOG";

/// Sends the log to standard error. A demo logs only trouble, so that its directions stay on the screen.
pub(super) fn start(format: LogFormat, is_demo: bool) -> Result<(), Failure> {
    let wanted = std::env::var(VARIABLE).unwrap_or_else(|_| if is_demo { "warn" } else { "info" }.to_owned());
    // Libraries may log what they send, with its credentials, so a bare level is for Greenbar's own messages.
    let wanted = if wanted.contains('=') { wanted } else { format!("error,greenbar={wanted}") };
    let filter = EnvFilter::try_new(wanted).map_err(|error| Failure::Usage(format!("{VARIABLE}: {error}")))?;
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr).with_target(false);
    // A log on a full disk, or a closed pipe, must not end the service.
    let log = log.log_internal_errors(false);
    match format {
        LogFormat::Text => log.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().flatten_event(true).init(),
    }
    Ok(())
}
