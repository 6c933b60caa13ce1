//! Reading a PostgreSQL URL. sqlx passes over what it does not know, and checks less than libpq does. Here each
//! parameter takes effect or is refused.

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::{Position, Url};

use crate::word_enum::word_enum;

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
    ("load_balance_hosts", "disable"),
];

/// The parameters that may have a value for each server, with commas between.
const LISTS: [&str; 3] = ["host", "hostaddr", "port"];

const TARGET: &str = "target_session_attrs";

word_enum! {
    /// Which kind of server is wanted: libpq's `target_session_attrs`.
    pub(super) enum SessionTarget {
        Any = "any",
        ReadWrite = "read-write",
        ReadOnly = "read-only",
        Primary = "primary",
        Standby = "standby",
        PreferStandby = "prefer-standby",
    }
}

/// How to connect to each server that a URL names, and which kind is wanted. A refusal shows no parameter's value,
/// since that may be a secret.
pub(super) fn read(text: &str) -> Result<(Vec<PgConnectOptions>, SessionTarget), String> {
    let urls = url_for_each_host(text)?;
    let mut given: Vec<(String, String)> = urls[0].query_pairs().into_owned().collect();
    let target =
        given.iter().rfind(|(name, _)| name == TARGET).map_or(Ok(SessionTarget::Any), |(_, word)| word.parse());
    let target = target.map_err(|_| {
        let words: Vec<&str> = SessionTarget::ALL.iter().map(|target| target.as_str()).collect();
        format!("{TARGET} must be one of {}", words.join(", "))
    })?;
    given.retain(|(name, value)| name != TARGET && !SATISFIED.contains(&(name, value)));

    let lists = given.iter().filter(|(name, _)| LISTS.contains(&name.as_str()));
    let hosts = lists.filter(|(name, _)| name != "port").map(|(_, list)| list.split(',').count());
    let count = hosts.fold(urls.len(), usize::max);
    if urls.len() != 1 && urls.len() != count {
        return Err(format!("it names {} hosts, and its parameters name {count}", urls.len()));
    }
    let server = |index: usize| options(urls[index % urls.len()].clone(), &parameters_of(&given, index, count)?);
    Ok(((0..count).map(server).collect::<Result<_, _>>()?, target))
}

/// The hosts and the database that a URL names, unless it cannot be read.
pub(super) fn without_secrets(text: &str) -> Option<String> {
    let urls = url_for_each_host(text).ok()?;
    let hosts: Vec<&str> = urls.iter().map(|url| &url[Position::BeforeHost..Position::AfterPort]).collect();
    Some(format!("postgres://{}{}", hosts.join(","), urls[0].path()))
}

/// Makes `postgres://ana@one,two/spool` into a URL for each host. There is at least one.
fn url_for_each_host(text: &str) -> Result<Vec<Url>, String> {
    let authority_start = text.find("://").map_or(0, |scheme_end| scheme_end + "://".len());
    let hosts_end = text[authority_start..].find(['/', '?']).map_or(text.len(), |length| authority_start + length);
    let hosts_start = text[..hosts_end].rfind('@').map_or(authority_start, |at| at + 1).max(authority_start);
    let with_host = |host| Url::parse(&format!("{}{host}{}", &text[..hosts_start], &text[hosts_end..]));
    text[hosts_start..hosts_end].split(',').map(with_host).collect::<Result<_, _>>().map_err(|error| error.to_string())
}

/// The parameters for one of `count` servers. One port serves for all of them, and an empty item is the default.
fn parameters_of(given: &[(String, String)], index: usize, count: usize) -> Result<Vec<(String, String)>, String> {
    let mut own = Vec::new();
    for (name, value) in given {
        if !LISTS.contains(&name.as_str()) {
            own.push((name.clone(), value.clone()));
            continue;
        }
        let items: Vec<&str> = value.split(',').collect();
        let item = match items[..] {
            [port] if name == "port" => port,
            _ if items.len() == count => items[index],
            _ => return Err(format!("{name} has {} values for {count} hosts", items.len())),
        };
        own.extend((!item.is_empty()).then(|| (name.clone(), item.to_owned())));
    }
    Ok(own)
}

fn options(mut url: Url, given: &[(String, String)]) -> Result<PgConnectOptions, String> {
    for (name, _) in given {
        let is_setting = name.starts_with("options[") && name.ends_with(']');
        if !is_setting && ![MODE, AUTHORITY, OTHERS].iter().any(|known| known.contains(&name.as_str())) {
            return Err(format!("the parameter {name} is not supported, and would have no effect; take it out"));
        }
    }
    url.query_pairs_mut().clear().extend_pairs(given);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hosts_are_listed_in_each_way_that_libpq_takes() {
        for (url, expected) in [
            ("postgres://ana:a,b@one:1,two:2/spool", "one:1 two:2"),
            ("postgres://one,two/spool?port=7", "one:7 two:7"),
            ("postgres://one,two?port=7,8", "one:7 two:8"),
            ("postgresql:///spool?host=one,two,three&port=1,2,3", "one:1 two:2 three:3"),
            ("postgres://one:1/spool?target_session_attrs=primary", "one:1"),
        ] {
            let (servers, _) = read(url).unwrap();
            let names: Vec<_> = servers.iter().map(|it| format!("{}:{}", it.get_host(), it.get_port())).collect();
            assert_eq!(names.join(" "), expected, "{url}");
        }
        let shown = without_secrets("postgres://ana:hush@[::1]:1,two/spool?password=hush");
        assert_eq!(shown.unwrap(), "postgres://[::1]:1,two/spool");
    }
}
