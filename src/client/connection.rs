//! Where the service is, and the token and certificates with which it is reached.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use reqwest::header::{AUTHORIZATION, HeaderMap, HeaderValue};
use reqwest::{Certificate, Url, redirect};

use super::{Client, ReplyStyle, cause};
use crate::failure::Failure;
use crate::input;

const DEFAULT_URL: &str = "http://127.0.0.1:8400";
pub(super) const TOKEN_VARIABLE: &str = "GREENBAR_TOKEN";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const CERTIFICATE_BYTES: usize = 1 << 20;

/// What every client command can be told. The token is not among them, since others can read a command line.
#[derive(Args, Debug)]
#[command(next_help_heading = "Service (the token is in GREENBAR_TOKEN)")]
pub struct ServiceArguments {
    /// Where the service is
    #[arg(long, global = true, env = "GREENBAR_URL", default_value = DEFAULT_URL)]
    url: String,
    /// Trust the certificates in this PEM file, and no others
    #[arg(long, global = true, env = "GREENBAR_CA_FILE", value_name = "FILE")]
    ca_file: Option<PathBuf>,
    /// Write the service's JSON, a line for each reply
    #[arg(long, global = true)]
    json: bool,
}

impl ServiceArguments {
    pub fn connect(&self) -> Result<Client, Failure> {
        let url = Url::parse(self.url.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.filter(|url| url.username().is_empty() && url.password().is_none() && url.query().is_none());
        let url = url.ok_or_else(|| Failure::Usage(format!("write --url or GREENBAR_URL like {DEFAULT_URL}")))?;

        #[expect(deprecated, reason = "ring is the one provider that is compiled in")]
        rustls::crypto::ring::default_provider().install_default().ok();
        let mut http = reqwest::Client::builder()
            .user_agent(concat!("greenbar/", env!("CARGO_PKG_VERSION")))
            .default_headers(HeaderMap::from_iter([(AUTHORIZATION, authorization()?)]))
            .connect_timeout(CONNECT_TIMEOUT)
            .redirect(redirect::Policy::none());
        if matches!(url.host_str(), Some("localhost" | "127.0.0.1" | "[::1]")) {
            http = http.no_proxy();
        }
        http = match &self.ca_file {
            Some(path) => http.tls_certs_only(certificates(path)?),
            // Spares a machine with no certificate authorities from failing to load them.
            None if url.scheme() == "http" => http.tls_certs_only([]),
            None => http,
        };
        let http = http.build().map_err(|error| Failure::Refused(format!("cannot set up TLS: {}", cause(&error))))?;
        let url = url.as_str().trim_end_matches('/').trim_end_matches("/api/v1").to_owned();
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        Ok(Client { runtime, http, url, display: if self.json { ReplyStyle::Json } else { ReplyStyle::Words } })
    }
}

fn authorization() -> Result<HeaderValue, Failure> {
    let token = std::env::var(TOKEN_VARIABLE).ok().filter(|token| !token.trim().is_empty()).ok_or_else(|| {
        Failure::Refused(format!(
            "set {TOKEN_VARIABLE} to your token. The first is in the file admin-token in the service's data folder, \
             and `greenbar tokens create` makes others"
        ))
    })?;
    let mut value = HeaderValue::try_from(format!("Bearer {}", token.trim()))
        .map_err(|_| Failure::Refused(format!("{TOKEN_VARIABLE} is not one line of text")))?;
    value.set_sensitive(true);
    Ok(value)
}

fn certificates(path: &Path) -> Result<Vec<Certificate>, Failure> {
    let found = Certificate::from_pem_bundle(&input::read_up_to(path, CERTIFICATE_BYTES)?).unwrap_or_default();
    if found.is_empty() {
        return Err(Failure::Refused(format!("{} has no PEM certificate in it", path.display())));
    }
    Ok(found)
}

/// What to say of a connection that could not be made. rustls tells its causes apart only in their words.
pub(super) fn unreachable(url: &str, cause: &str) -> String {
    let advice = if cause.contains("CaUsedAsEndEntity") {
        "Its certificate is marked as an authority's: make it again with `-addext basicConstraints=critical,CA:FALSE`"
    } else if cause.contains("certificate expired") || cause.contains("certificate not valid") {
        "Renew its certificate, or put a name that the certificate has into GREENBAR_URL"
    } else if cause.contains("certificate") {
        "To trust its certificate, name that or its authority's with --ca-file or GREENBAR_CA_FILE"
    } else {
        "Is `greenbar serve` running, and GREENBAR_URL right?"
    };
    format!("cannot reach {url}: {cause}. {advice}")
}
