//! Browser sessions, and the links that begin one. Both end with the token that they were made from.

use std::time::Duration;

use jiff::Timestamp;

use super::{Secret, digest, token};
use crate::limits::{LINK_LIFE, SESSION_LIFE};
use crate::store::{Transaction, sql};
use crate::{Caller, Error, Id, Result, Spooler};

/// A session's cookie, or a link's code.
#[derive(Clone, Debug)]
pub struct Session {
    /// What the browser presents.
    pub secret: Secret,
    /// When it stops working.
    pub expires_at: Timestamp,
}

async fn insert(mut transaction: Transaction, token: Id, is_link: bool, life: Duration) -> Result<Session> {
    let secret = Secret::generate()?;
    let insert = sql("INSERT INTO sessions (digest, token, is_link, expires_at)
         SELECT $1, id, $3, {now} + $4 FROM tokens WHERE id = $2 AND (expires_at IS NULL OR expires_at > {now})
         RETURNING expires_at");
    let row = insert
        .bind(&digest(secret.expose()))
        .bind(&token)
        .bind(&is_link)
        .bind(&life)
        .optional(&mut transaction)
        .await?;
    let expires_at = row.ok_or(Error::Unauthenticated)?.get("expires_at")?;
    transaction.commit().await?;
    Ok(Session { secret, expires_at })
}

fn token_of(caller: &Caller) -> Result<Id> {
    caller.credential.as_ref().map(|credential| credential.token).ok_or(Error::Unauthenticated)
}

/// What can be done with browser sessions and sign-in links. [`Spooler::sessions`] gives it.
#[derive(Clone, Copy)]
pub struct Sessions<'a> {
    spooler: &'a Spooler,
}

impl Spooler {
    /// The browser sessions and sign-in links.
    pub fn sessions(&self) -> Sessions<'_> {
        Sessions { spooler: self }
    }
}

impl Sessions<'_> {
    /// Begins a session for a caller whom [`Tokens::authenticate`](crate::Tokens::authenticate) gave.
    pub async fn start(self, caller: &Caller) -> Result<Session> {
        insert(self.spooler.database().begin().await?, token_of(caller)?, false, SESSION_LIFE).await
    }

    /// Makes the code of a link that signs a browser in as the caller, once.
    pub async fn create_sign_in_link(self, caller: &Caller) -> Result<Session> {
        insert(self.spooler.database().begin().await?, token_of(caller)?, true, LINK_LIFE).await
    }

    /// Uses up a link's code, and begins the session that it stood for.
    pub async fn redeem_sign_in_link(self, code: &str) -> Result<Session> {
        let mut transaction = self.spooler.database().begin().await?;
        let delete =
            sql("DELETE FROM sessions WHERE digest = $1 AND is_link = 1 AND expires_at > {now} RETURNING token");
        let row = delete.bind(&digest(code)).optional(&mut transaction).await?.ok_or(Error::Unauthenticated)?;
        insert(transaction, row.get("token")?, false, SESSION_LIFE).await
    }

    /// Finds whom a session's cookie stands for.
    pub async fn authenticate(self, cookie: &str) -> Result<Caller> {
        self.session_caller(digest(cookie)).await
    }

    /// Ends a session, if there is one with this cookie.
    pub async fn end(self, cookie: &str) -> Result<()> {
        self.spooler.database().run(sql("DELETE FROM sessions WHERE digest = $1").bind(&digest(cookie))).await.map(drop)
    }

    /// Checks that what a caller signed in with still works.
    pub(crate) async fn check_credential(self, caller: &Caller) -> Result<()> {
        let Some(credential) = &caller.credential else { return Ok(()) };
        if let Some(digest) = &credential.session_digest {
            return self.session_caller(digest.clone()).await.map(drop);
        }
        let select = sql("SELECT id FROM tokens WHERE id = $1 AND (expires_at IS NULL OR expires_at > {now})");
        select.bind(&credential.token).optional(self.spooler.database()).await?.map(drop).ok_or(Error::Unauthenticated)
    }

    async fn session_caller(self, digest: String) -> Result<Caller> {
        let select = sql("SELECT tokens.id, owner, role, tokens.expires_at
             FROM sessions JOIN tokens ON tokens.id = sessions.token
             WHERE sessions.digest = $1 AND is_link = 0 AND sessions.expires_at > {now}
             AND (tokens.expires_at IS NULL OR tokens.expires_at > {now})");
        let row = select.bind(&digest).optional(self.spooler.database()).await?;
        token::caller(&row.ok_or(Error::Unauthenticated)?, Some(digest))
    }
}
