//! The tokens, for administrators.

use askama::Template;
use axum::http::StatusCode;
use greenbar_spooler::Token;

use super::all_items;
use super::formatting::filters;
use super::screen::{ConsoleSession, ScreenReply, render};

#[derive(Template)]
#[template(path = "tokens.html")]
struct TokensScreen {
    session: ConsoleSession,
    tokens: Vec<Token>,
}

pub(super) async fn show(session: ConsoleSession) -> ScreenReply {
    let ConsoleSession { spooler, caller, .. } = &session;
    let tokens = all_items(|paging| async move { spooler.tokens().list(caller, &paging).await }).await?;
    Ok(render(StatusCode::OK, &TokensScreen { session, tokens }))
}
