//! Bearer tokens.

use std::net::IpAddr;
use std::time::Duration;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Secret, digest, looks_generated};
use crate::access::{Credential, SYSTEM};
use crate::limits::{TEXT_LENGTH, check_text};
use crate::store::{NewEvent, RowReader, Salvaged, SqlRow, Transaction, sql};
use crate::{Caller, Error, Id, List, Name, Paging, Result, Role, Spooler, Topic};

/// The user whom the first administrator's token belongs to.
const FIRST_ADMIN: &str = "ADMIN";

/// What is known of a token. Its secret is not.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Token {
    /// Its id.
    pub id: Id,
    /// The user whom it stands for.
    pub user: Name,
    /// What it allows.
    pub role: Role,
    /// What it is for.
    pub description: String,
    /// When it was made.
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Timestamp,
    /// When it stops working.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Timestamp>,
}

/// A token to make.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewToken {
    /// The user whom it stands for.
    pub user: Name,
    /// What it allows; `user` by default.
    pub role: Option<Role>,
    /// What it is for.
    #[serde(default)]
    pub description: String,
    /// When it stops working.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Timestamp>,
    /// In how many seconds it stops working.
    pub expires_in: Option<u32>,
}

/// A token that has just been made.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct IssuedToken {
    /// Its secret, which cannot be had again.
    pub token: Secret,
    /// What is kept of it.
    #[serde(flatten)]
    pub details: Token,
}

impl NewToken {
    /// A token with no description and no end.
    pub fn new(user: Name, role: Role) -> Self {
        Self { user, role: Some(role), description: String::new(), expires_at: None, expires_in: None }
    }

    /// Stores the token, unless its secret is already there.
    async fn insert(
        &self,
        transaction: &mut Transaction,
        secret: &str,
        is_chosen: bool,
        by: &str,
    ) -> Result<Option<Token>> {
        let insert =
            sql("INSERT INTO tokens (digest, owner, role, description, from_environment, created_at, expires_at)
             VALUES ($1, $2, $3, $4, $5, {now}, COALESCE($6, {now} + $7)) ON CONFLICT DO NOTHING RETURNING *");
        let insert = insert.bind(&digest(secret)).bind(&self.user).bind(&self.role.unwrap_or(Role::User));
        let insert = insert.bind(&self.description).bind(&is_chosen).bind(&self.expires_at);
        let life = self.expires_in.map(|seconds| Duration::from_secs(seconds.into()));
        let token = insert.bind(&life).optional(&mut *transaction).await?.as_ref().map(Token::from_row);
        if let Some(token) = &token {
            transaction.emit(token.event("created", by));
        }
        Ok(token)
    }
}

impl Token {
    /// Reads a row. The description of a damaged token says that it is.
    pub(crate) fn salvage(row: &SqlRow) -> Salvaged<Self> {
        let mut reader = RowReader::new(row);
        let mut value = Self {
            id: reader.get_or("id", Id(0)),
            user: reader.name("owner"),
            role: reader.get_or("role", Role::User),
            description: reader.text("description"),
            created_at: reader.get("created_at"),
            expires_at: reader.get("expires_at"),
        };
        let damage = reader.finish(|| format!("token {}", value.id));
        if let Some(damage) = &damage {
            value.description = format!("This token is damaged: {damage}. {}", value.description);
        }
        Salvaged { value, damage }
    }

    fn from_row(row: &SqlRow) -> Self {
        Self::salvage(row).value
    }

    fn event(&self, action: &'static str, by: &str) -> NewEvent {
        let detail = format!("token {} with the role {}", self.id, self.role);
        NewEvent { detail, ..NewEvent::new(Topic::Token, action, by, &self.user) }
    }
}

/// The caller whom a row of `tokens` stands for. A token that no longer says who, what or until when is refused.
pub(super) fn caller(row: &SqlRow, session_digest: Option<String>) -> Result<Caller> {
    let mut reader = RowReader::new(row);
    let token = reader.get_or("id", Id(0));
    let user = reader.name("owner");
    let role = reader.get_or("role", Role::User);
    reader.get::<Option<Timestamp>>("expires_at");
    match reader.finish(|| format!("token {token}")) {
        None => Ok(Caller { user, role, credential: Some(Credential { token, session_digest }) }),
        Some(_) => Err(Error::Unauthenticated),
    }
}

/// What can be done with bearer tokens. [`Spooler::tokens`] gives it.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The bearer tokens.
    pub fn tokens(&self) -> Tokens<'_> {
        Tokens { spooler: self }
    }
}

impl Tokens<'_> {
    /// Finds whom a token stands for. `peer` is the address that it came from.
    pub async fn authenticate(self, token: &str, peer: IpAddr) -> Result<Caller> {
        let lockout = &self.spooler.shared.lockout;
        let limit = self.spooler.settings().max_failed_sign_ins;
        let digest = digest(token);
        let is_generated = looks_generated(token);
        let is_locked = lockout.is_locked(peer, limit);
        // An address that is locked out may still use a secret that cannot have been guessed.
        if !is_locked || is_generated || lockout.is_proven(&digest) {
            let select = sql("SELECT id, owner, role, expires_at FROM tokens
                 WHERE digest = $1 AND (expires_at IS NULL OR expires_at > {now})");
            if let Some(row) = select.bind(&digest).optional(self.spooler.database()).await? {
                if !is_generated {
                    lockout.prove(digest);
                }
                return caller(&row, None);
            }
        }
        if is_locked {
            return Err(Error::LockedOut(limit));
        }
        lockout.fail(peer);
        tracing::warn!(%peer, "a sign-in failed");
        Err(Error::Unauthenticated)
    }

    /// Makes a token.
    pub async fn create(self, caller: &Caller, new: &NewToken) -> Result<IssuedToken> {
        caller.require_admin("make a token")?;
        check_text("description", &new.description, TEXT_LENGTH)?;
        if new.expires_at.is_some() && new.expires_in.is_some() {
            return Err(Error::Refused("give expires_at or expires_in, not both".to_owned()));
        }
        let token = Secret::generate()?;
        Ok(IssuedToken { details: self.issue(new, &token, &caller.user).await?, token })
    }

    /// All tokens, oldest first.
    pub async fn list(self, caller: &Caller, paging: &Paging) -> Result<List<Token>> {
        caller.require_admin("list tokens")?;
        let select = sql("SELECT * FROM tokens WHERE id > $1 ORDER BY id LIMIT $2");
        let rows =
            select.bind(&paging.key()?.unwrap_or(Id(0))).bind(&paging.rows()).all(self.spooler.database()).await?;
        Ok(paging.page(rows.iter().map(Token::from_row).collect(), |token| token.id))
    }

    /// Revokes a token, with the sessions and links that were made from it.
    pub async fn revoke(self, caller: &Caller, id: Id) -> Result<()> {
        caller.require_admin("revoke a token")?;
        let mut transaction = self.spooler.database().begin().await?;
        let row = sql("DELETE FROM tokens WHERE id = $1 RETURNING *").bind(&id).optional(&mut transaction).await?;
        let token = Token::from_row(&row.ok_or_else(|| Error::NotFound(format!("token {id}")))?);
        transaction.emit(token.event("revoked", &caller.user));
        transaction.commit().await
    }

    /// Makes `secret` the first administrator's token, in place of the one that was set this way before.
    pub async fn set_admin_token(self, secret: &str) -> Result<()> {
        let mut transaction = self.spooler.database().begin().await?;
        let delete = sql("DELETE FROM tokens WHERE from_environment = 1 AND digest <> $1 RETURNING *");
        for row in delete.bind(&digest(secret)).all(&mut transaction).await? {
            transaction.emit(Token::from_row(&row).event("revoked", SYSTEM));
        }
        // A damaged row for this very secret would shut the administrator out.
        let own =
            sql("SELECT * FROM tokens WHERE digest = $1").bind(&digest(secret)).optional(&mut transaction).await?;
        if own.is_some_and(|row| Token::salvage(&row).damage.is_some()) {
            sql("DELETE FROM tokens WHERE digest = $1").bind(&digest(secret)).run(&mut transaction).await?;
        }
        first_admin("Set by GREENBAR_ADMIN_TOKEN").insert(&mut transaction, secret, true, SYSTEM).await?;
        transaction.commit().await
    }

    /// Whether any administrator's token still works.
    pub async fn has_admin_token(self) -> Result<bool> {
        let select = sql("SELECT * FROM tokens WHERE role = 'admin' AND (expires_at IS NULL OR expires_at > {now})");
        Ok(select.all(self.spooler.database()).await?.iter().any(|row| caller(row, None).is_ok()))
    }

    /// Makes a new secret a token of the first administrator's.
    pub async fn add_admin_token(self, secret: &Secret) -> Result<()> {
        self.issue(&first_admin("Made when the service started"), secret, SYSTEM).await.map(drop)
    }

    async fn issue(self, new: &NewToken, secret: &Secret, by: &str) -> Result<Token> {
        let mut transaction = self.spooler.database().begin().await?;
        let token = new.insert(&mut transaction, secret.expose(), false, by).await?;
        transaction.commit().await?;
        token.ok_or_else(|| Error::Store("a random token was not new".to_owned()))
    }
}

fn first_admin(description: &str) -> NewToken {
    NewToken { description: description.to_owned(), ..NewToken::new(Name::lossy(FIRST_ADMIN), Role::Admin) }
}
