//! The flags of `greenbar serve`, and the settings that they make.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum, value_parser};
use greenbar_api::Tls;
use greenbar_spooler::{StoreLocation, limits};
use jiff::tz::TimeZone;

use super::capacity::ProcessCapacity;

#[derive(Args, Debug)]
#[command(
    after_help = "GREENBAR_ADMIN_TOKEN sets the first administrator's token. Without it, one is made at the first \
    start and kept in the data folder's file admin-token. GREENBAR_LOG sets what is logged, as in GREENBAR_LOG=debug."
)]
pub struct Arguments {
    /// The host and port for HTTP; port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", env = "GREENBAR_LISTEN", default_value = "127.0.0.1:8400")]
    listen: String,
    /// The folder for the SQLite store and scratch files [default: greenbar-data; with --demo, a temporary one]
    #[arg(long, value_name = "DIR", env = "GREENBAR_DATA")]
    pub(super) data: Option<PathBuf>,
    /// Keep the store in PostgreSQL, which any number of nodes may share: postgres://USER:PASSWORD@HOST/DATABASE
    #[arg(long, value_name = "URL", env = "GREENBAR_DATABASE", hide_env_values = true)]
    database: Option<String>,
    /// How long to wait at the start for a database that is away
    #[arg(long, value_name = "SECONDS", env = "GREENBAR_DATABASE_WAIT", default_value_t = 5)]
    pub(super) database_wait: u32,
    /// The folder that folder: destinations stay under; without it they are refused
    #[arg(long, value_name = "DIR", env = "GREENBAR_OUTPUT_ROOT")]
    output_root: Option<PathBuf>,
    /// Run no writers on this node: to look at a restored store before it prints, or where no printer can be reached
    #[arg(long, env = "GREENBAR_NO_WRITERS", value_parser = clap::builder::FalseyValueParser::new())]
    no_writers: bool,
    /// The zone of DATE and TIME, expiry dates and queues' periods, such as Europe/Paris [default: the system's]
    #[arg(long, value_name = "ZONE", env = "GREENBAR_TIME_ZONE", value_parser = time_zone)]
    time_zone: Option<TimeZone>,
    /// Spool the examples, and print a link that opens the console signed in
    #[arg(long)]
    pub(super) demo: bool,
    /// Speak HTTPS with this PEM certificate, followed by any intermediate ones
    #[arg(long, value_name = "FILE", env = "GREENBAR_TLS_CERT", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's PEM key
    #[arg(long, value_name = "FILE", env = "GREENBAR_TLS_KEY", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// The URL at which people reach the service, if a proxy stands in front of it
    #[arg(long, value_name = "URL", env = "GREENBAR_PUBLIC_URL", value_parser = public_url)]
    public_url: Option<String>,
    /// The form of the log, which goes to standard error
    #[arg(long, value_name = "FORM", env = "GREENBAR_LOG_FORMAT", default_value = "text")]
    pub(super) log_format: LogFormat,
    #[command(flatten)]
    pub(super) lpd: super::lpd::Arguments,
    #[command(flatten)]
    pub(super) limits: LimitArguments,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArguments {
    /// The most bytes in one request's body
    #[arg(long, value_name = "BYTES", env = "GREENBAR_MAX_UPLOAD_BYTES", default_value_t = limits::UPLOAD_BYTES)]
    max_upload_bytes: u64,
    /// The most pages in one file
    #[arg(long, value_name = "PAGES", env = "GREENBAR_MAX_PAGES", default_value_t = limits::FILE_PAGES)]
    #[arg(value_parser = value_parser!(u64).range(1..=limits::FILE_PAGES))]
    max_pages: u64,
    /// The most files that one user may have open
    #[arg(long, value_name = "FILES", env = "GREENBAR_MAX_OPEN_FILES", default_value_t = limits::OPEN_FILES)]
    max_open_files: u64,
    /// The most HTTP connections at once
    #[arg(long, value_name = "COUNT", env = "GREENBAR_MAX_CONNECTIONS", value_parser = value_parser!(u16).range(1..))]
    #[arg(default_value_t = greenbar_api::limits::CONNECTIONS)]
    pub(super) max_connections: u16,
    /// The memory for requests, writers and cached pictures, such as 512M or 4G [default: what the system's limit allows]
    #[arg(long, value_name = "SIZE", env = "GREENBAR_MAX_MEMORY", value_parser = memory_size)]
    max_memory: Option<u64>,
    /// The most requests and writers at once that need much memory [default: as many as --max-memory has room for]
    #[arg(long, value_name = "COUNT", env = "GREENBAR_MAX_LARGE_REQUESTS", value_parser = value_parser!(u16).range(1..))]
    max_large_requests: Option<u16>,
    /// The most sign-ins from one address that may fail in a minute
    #[arg(long, value_name = "COUNT", env = "GREENBAR_MAX_FAILED_SIGN_INS", default_value_t = limits::FAILED_SIGN_INS)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    max_failed_sign_ins: u32,
    /// How long a client may send or read nothing before it is cut off
    #[arg(long, value_name = "SECONDS", env = "GREENBAR_IDLE_TIMEOUT", value_parser = seconds())]
    #[arg(default_value_t = greenbar_api::limits::IDLE_TIMEOUT.as_secs())]
    idle_timeout: u64,
    /// How long an open file may go unwritten before it is closed and held
    #[arg(long, value_name = "SECONDS", env = "GREENBAR_OPEN_FILE_TIMEOUT", value_parser = seconds())]
    #[arg(default_value_t = limits::OPEN_FILE_TIMEOUT.as_secs())]
    open_file_timeout: u64,
    /// How long events, and the history of a file that has gone, are kept
    #[arg(long, value_name = "DAYS", env = "GREENBAR_HISTORY_DAYS", default_value_t = limits::HISTORY_DAYS)]
    #[arg(value_parser = value_parser!(u16).range(1..))]
    history_days: u16,
}

impl Arguments {
    pub(super) fn spooler(
        &self,
        data: &Path,
        capacity: &ProcessCapacity,
    ) -> greenbar_spooler::Result<greenbar_spooler::SpoolerSettings> {
        let mut settings = greenbar_spooler::SpoolerSettings::new(data);
        let limits = &self.limits;
        // Parsed here and not by clap, which would quote a wrong URL with its password.
        settings.database = self.database.as_deref().map_or(Ok(StoreLocation::in_folder(data)), str::parse)?;
        settings.output_root.clone_from(&self.output_root);
        settings.runs_writers = !self.no_writers;
        settings.time_zone = self.time_zone.clone().unwrap_or(settings.time_zone);
        settings.max_upload_bytes = limits.max_upload_bytes;
        settings.max_pages = limits.max_pages;
        settings.max_open_files = limits.max_open_files;
        settings.max_failed_sign_ins = limits.max_failed_sign_ins;
        settings.open_file_timeout = Duration::from_secs(limits.open_file_timeout);
        settings.max_memory = limits.max_memory.unwrap_or(capacity.memory);
        settings.max_large_requests = limits.max_large_requests;
        // The other threads are for writers, and for reading and writing scratch files.
        settings.max_working_threads = capacity.threads / 2;
        settings.history_days = limits.history_days;
        Ok(settings)
    }

    pub(super) fn server(&self) -> greenbar_api::ServerSettings {
        let mut settings = greenbar_api::ServerSettings::default();
        settings.listen = self.listen.clone();
        settings.public_url = self.public_url.clone();
        settings.tls =
            self.tls_cert.clone().zip(self.tls_key.clone()).map(|(certificate, key)| Tls { certificate, key });
        settings.max_connections = self.limits.max_connections.into();
        settings.idle_timeout = Duration::from_secs(self.limits.idle_timeout);
        settings
    }
}

fn seconds() -> clap::builder::RangedU64ValueParser {
    value_parser!(u64).range(1..=u32::MAX.into())
}

/// Reads bytes, or a number with K, M or G for the binary units, as in 512M or 2GiB.
fn memory_size(text: &str) -> Result<u64, String> {
    const LEAST: u64 = 16 << 20;
    let (number, unit) = text.split_at(text.find(|found: char| !found.is_ascii_digit()).unwrap_or(text.len()));
    let unit_bytes: Option<u64> = match unit.trim().to_ascii_uppercase().as_str() {
        "" => Some(1),
        "K" | "KB" | "KIB" => Some(1 << 10),
        "M" | "MB" | "MIB" => Some(1 << 20),
        "G" | "GB" | "GIB" => Some(1 << 30),
        _ => None,
    };
    let bytes = number.parse::<u64>().ok().zip(unit_bytes).and_then(|(count, unit)| count.checked_mul(unit));
    let bytes = bytes.filter(|bytes| (LEAST..=u64::MAX >> 8).contains(bytes));
    bytes.ok_or_else(|| "give a whole number of at least 16M, such as 512M or 4G".to_owned())
}

fn time_zone(name: &str) -> Result<TimeZone, String> {
    TimeZone::get(name).map_err(|_| "the system knows no such zone; give a name such as Europe/Paris or UTC".to_owned())
}

fn public_url(text: &str) -> Result<String, String> {
    match reqwest::Url::parse(text) {
        Ok(url) if matches!(url.scheme(), "http" | "https") && url.path() == "/" => {
            Ok(url.origin().ascii_serialization())
        }
        _ => Err("give a scheme and a host with no path, such as https://print.example.com".to_owned()),
    }
}
