//! The servers that a PostgreSQL URL names, and finding the one to use.

use std::time::Duration;

use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Connection, PgExecutor};

use super::postgres_url::{self, SessionTarget};
use crate::{Error, Result};

/// How long a request waits for a connection before it is told that the database is away.
pub(super) const CONNECT_TIMEOUT: Duration = Duration::from_secs(4);

/// What a store is opened for. Only one that is merely read may be on a standby.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Read,
    Write,
}

pub(super) struct Servers {
    /// In the order of the URL. There is at least one.
    options: Vec<PgConnectOptions>,
    target: SessionTarget,
}

impl Servers {
    pub(super) fn from_url(url: &str, purpose: Purpose) -> Result<Self> {
        let unusable = |cause| Error::Store(format!("the database's URL cannot be used: {cause}"));
        let (options, target) = postgres_url::read(url).map_err(unusable)?;
        let target = match (purpose, target) {
            (Purpose::Read, target) => target,
            (Purpose::Write, SessionTarget::Any | SessionTarget::ReadWrite | SessionTarget::Primary) => {
                SessionTarget::ReadWrite
            }
            (Purpose::Write, target) => {
                let cause = format!("target_session_attrs={target} asks for a server that takes no writes");
                return Err(unusable(format!("{cause}; give read-write, or take it out")));
            }
        };
        Ok(Self { options, target })
    }

    pub(super) fn options(&self, server: usize) -> PgConnectOptions {
        // PgBouncer refuses extra_float_digits at the start of a session, and the store has no floating-point numbers.
        self.options[server].clone().extra_float_digits(None).disable_statement_logging()
    }

    pub(super) fn name(&self, server: usize) -> String {
        let options = &self.options[server];
        format!("{}:{}", options.get_host(), options.get_port())
    }

    /// The number of the first server that will do, counting on from the one given.
    pub(super) async fn find(&self, start: usize) -> Result<usize> {
        match self.find_for(self.target, start).await {
            Err(_) if self.target == SessionTarget::PreferStandby => self.find_for(SessionTarget::Any, start).await,
            found => found,
        }
    }

    async fn find_for(&self, target: SessionTarget, start: usize) -> Result<usize> {
        let count = self.options.len();
        // With other servers to try, one that is silent is given up sooner.
        let patience = if count == 1 { CONNECT_TIMEOUT * 2 } else { CONNECT_TIMEOUT };
        let mut causes = Vec::new();
        let mut may_recover = false;
        for server in (start..count).chain(0..start) {
            let tried = tokio::time::timeout(patience, self.try_server(server, target)).await;
            let cause = match tried.unwrap_or_else(|_| Err(Error::Unavailable("it does not answer".to_owned()))) {
                Ok(()) => return Ok(server),
                Err(error) if count == 1 => return Err(error),
                Err(Error::Unavailable(cause)) => {
                    may_recover = true;
                    cause
                }
                Err(other) => other.to_string(),
            };
            causes.push(format!("{}: {cause}", self.name(server)));
        }
        let causes = causes.join("; ");
        Err(if may_recover { Error::Unavailable(causes) } else { Error::Store(causes) })
    }

    async fn try_server(&self, server: usize, target: SessionTarget) -> Result<()> {
        let mut connection = self.options(server).connect().await?;
        let describe = sqlx::query_as("SELECT current_setting('server_encoding'), pg_is_in_recovery()");
        let (encoding, is_standby): (String, bool) = describe.fetch_one(&mut connection).await?;
        let is_read_only = is_read_only(&mut connection).await?;
        connection.close().await?;
        // SQL_ASCII keeps whatever bytes it is given.
        if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
            return Err(Error::Store(format!("its encoding is {encoding}; make the database with ENCODING 'UTF8'")));
        }
        let is_suitable = match target {
            SessionTarget::ReadWrite if is_read_only => return Err(read_only_server()),
            SessionTarget::Any | SessionTarget::ReadWrite => true,
            SessionTarget::ReadOnly => is_read_only,
            SessionTarget::Primary => !is_standby,
            SessionTarget::Standby | SessionTarget::PreferStandby => is_standby,
        };
        if !is_suitable {
            return Err(Error::Unavailable(format!("it is not what target_session_attrs={target} asks for")));
        }
        Ok(())
    }
}

/// Whether a session is on a standby, or on a primary that has been set to take no writes.
pub(super) async fn is_read_only(connection: impl PgExecutor<'_>) -> sqlx::Result<bool> {
    sqlx::query_scalar("SELECT current_setting('transaction_read_only') = 'on'").fetch_one(connection).await
}

pub(super) fn read_only_server() -> Error {
    Error::Unavailable("the server is a standby, or is set to be read-only".to_owned())
}
