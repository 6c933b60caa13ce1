//! Reading a PostgreSQL URL. sqlx passes over what it does not know, and checks less than libpq does. Here each
//! parameter takes effect or is refused.

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

const MODE: &[&str] = &["sslmode", "ssl-mode"];
const AUTHORITY: &[&str] = &["sslrootcert", "ssl-root-cert", "ssl-ca"];

/// The other parameters that sqlx acts on.
const OTHERS: &[&str] = &[
    "host",
    "hostaddr",
    "port",
    "dbname",
    "user",
    "password",
    "application_name",
    "options",
    "sslcert",
    "ssl-cert",
    "sslkey",
    "ssl-key",
    "statement-cache-capacity",
];

/// Settings of libpq's that ask for no more than what happens anyway.
const SATISFIED: &[(&str, &str)] = &[
    ("channel_binding", "disable"),
    ("channel_binding", "prefer"),
    ("gssencmode", "disable"),
    ("gssencmode", "prefer"),
    ("target_session_attrs", "any"),
];

const ONE_HOST: &str = "several hosts are not supported; give one name that leads to the primary";

/// A refusal shows no parameter's value, since that may be a secret.
pub(super) fn options(text: &str) -> Result<PgConnectOptions, String> {
    let hosts = text.split(['/', '?']).nth(2).and_then(|authority| authority.rsplit('@').next());
    if hosts.is_some_and(|hosts| hosts.contains(',')) {
        return Err(ONE_HOST.to_owned());
    }
    let mut url = Url::parse(text).map_err(|error| error.to_string())?;
    let mut given: Vec<(String, String)> = url.query_pairs().into_owned().collect();
    given.retain(|(name, value)| !SATISFIED.contains(&(name, value)));
    for (name, value) in &given {
        if matches!(name.as_str(), "host" | "hostaddr" | "port") && value.contains(',') {
            return Err(ONE_HOST.to_owned());
        }
        let is_setting = name.starts_with("options[") && name.ends_with(']');
        if !is_setting && ![MODE, AUTHORITY, OTHERS].iter().any(|known| known.contains(&name.as_str())) {
            return Err(format!("the parameter {name} is not supported, and would have no effect; take it out"));
        }
    }
    url.query_pairs_mut().clear().extend_pairs(&given);
    let mut options = PgConnectOptions::from_url(&url).map_err(|error| error.to_string())?;
    if options.get_application_name().is_none() {
        options = options.application_name("greenbar");
    }
    let setting = |names: &[&str], variable: &str| {
        let found = given.iter().rfind(|(name, _)| names.contains(&name.as_str()));
        found.map(|(_, value)| value.clone()).or_else(|| std::env::var(variable).ok())
    };
    match setting(AUTHORITY, "PGSSLROOTCERT") {
        Some(authority) => verifying(options, &authority, setting(MODE, "PGSSLMODE").is_some()),
        None => Ok(options),
    }
}

/// Makes sure that an authority which is named is also used.
fn verifying(options: PgConnectOptions, authority: &str, has_mode: bool) -> Result<PgConnectOptions, String> {
    match (authority, options.get_ssl_mode()) {
        ("system", mode) if has_mode && !matches!(mode, PgSslMode::VerifyFull) => {
            Err("sslrootcert=system needs sslmode=verify-full".to_owned())
        }
        // The system's authorities are always trusted, so this adds none to them.
        ("system", _) => Ok(options.ssl_root_cert_from_pem(Vec::new()).ssl_mode(PgSslMode::VerifyFull)),
        (_, PgSslMode::Require) => Ok(options.ssl_mode(PgSslMode::VerifyCa)),
        (_, PgSslMode::Allow | PgSslMode::Prefer) => {
            Err("sslrootcert has no effect unless the certificate is checked; add sslmode=verify-full".to_owned())
        }
        _ => Ok(options),
    }
}
