//! Signing in with a token, and signing out.

use askama::Template;
use axum::extract::State;
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use greenbar_spooler::Error;
use serde::Deserialize;

use super::formatting::filters;
use super::screen::{ScreenReply, render};
use crate::app::App;
use crate::body::RequestBody;
use crate::extract::Params;
use crate::limits::FORM_BYTES;
use crate::problem::Problem;
use crate::session;

#[derive(Template)]
#[template(path = "sign_in.html")]
struct SignInScreen<'a> {
    next: &'a str,
    refusal: Option<&'a str>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct SignInForm {
    token: String,
    next: String,
}

/// Where to go afterwards: `next` if it is a path on this service, so that no link can lead people elsewhere.
fn local_path(next: &str) -> &str {
    let is_plain = next.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if is_plain && next.starts_with('/') && !next.starts_with("//") { next } else { "/" }
}

pub(super) async fn show(Params(form): Params<SignInForm>) -> Response {
    render(StatusCode::OK, &SignInScreen { next: local_path(&form.next), refusal: None })
}

pub(super) async fn submit(State(app): State<App>, request: Parts, body: RequestBody) -> ScreenReply {
    session::require_same_origin(&app.settings, &request)?;
    let bytes = body.small_bytes("a form", FORM_BYTES).await?;
    let form: SignInForm = serde_urlencoded::from_bytes(&bytes).map_err(Problem::refused)?;
    let next = local_path(&form.next);
    let problem = match app.spooler.tokens().authenticate(form.token.trim(), session::peer(&request)).await {
        Ok(caller) => {
            let cookie = session::set_cookie(&app.settings, Some(&app.spooler.sessions().start(&caller).await?));
            return Ok(([(header::SET_COOKIE, cookie)], Redirect::to(next)).into_response());
        }
        Err(Error::Unauthenticated) => {
            Problem::new(StatusCode::UNAUTHORIZED, "that token is unknown, revoked or expired")
        }
        Err(other) => other.into(),
    };
    Ok(render(problem.status(), &SignInScreen { next, refusal: Some(problem.detail()) }))
}

pub(super) async fn sign_out(State(app): State<App>, request: Parts) -> ScreenReply {
    session::require_same_origin(&app.settings, &request)?;
    if let Some(cookie) = session::cookie(&request.headers) {
        app.spooler.sessions().end(cookie).await?;
    }
    Ok(([(header::SET_COOKIE, session::set_cookie(&app.settings, None))], Redirect::to("/sign-in")).into_response())
}

/// The form, with the reason why a link did not sign the browser in.
pub(crate) fn refuse_link(problem: &Problem) -> Response {
    render(problem.status(), &SignInScreen { next: "/", refusal: Some(problem.detail()) })
}

#[cfg(test)]
mod tests {
    use super::local_path;

    #[test]
    fn signing_in_leads_only_to_this_service() {
        assert_eq!(local_path("/spooled-files/7?q=a%20b"), "/spooled-files/7?q=a%20b");
        for elsewhere in ["", "https://example.com/", "//example.com", "/\\example.com", "/\t/example.com"] {
            assert_eq!(local_path(elsewhere), "/", "{elsewhere:?}");
        }
    }
}
