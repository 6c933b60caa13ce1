//! The tokens, for administrators.

use askama::Template;
use axum::http::StatusCode;
use greenbar_spooler::Token;

use super::screen::{Screen, Visitor, render};
use super::show::filters;
use super::whole;

#[derive(Template)]
#[template(path = "tokens.html")]
struct Tokens {
    visitor: Visitor,
    tokens: Vec<Token>,
}

pub(super) async fn show(visitor: Visitor) -> Screen {
    let Visitor { spooler, caller, .. } = &visitor;
    let tokens = whole(|paging| async move { spooler.tokens().list(caller, &paging).await }).await?;
    Ok(render(StatusCode::OK, &Tokens { visitor, tokens }))
}
