//! Finding out who is asking: by a bearer token, or by a browser's cookie.

use std::net::{IpAddr, SocketAddr};

use axum::Router;
use axum::extract::{Path, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use greenbar_spooler::limits::SESSION_LIFE;
use greenbar_spooler::{Caller, Error, Session};

use crate::app::App;
use crate::problem::{Problem, Reply};
use crate::{ServerSettings, console};

const COOKIE: &str = "greenbar_session";

/// The address that a request came from, which the server puts in its extensions.
#[derive(Clone, Copy)]
pub(crate) struct PeerAddress(pub SocketAddr);

pub(crate) fn routes() -> Router<App> {
    // A link checker asks with HEAD, and must not use the link up.
    Router::new().route("/sign-in/{code}", get(follow_link).head(async || StatusCode::NO_CONTENT))
}

/// The URL that signs a browser in with a link's code. `base` has no final slash.
pub(crate) fn link_url(base: &str, link: &Session) -> String {
    format!("{base}/sign-in/{}", link.secret.expose())
}

async fn follow_link(State(app): State<App>, Path(code): Path<String>) -> Response {
    match app.spooler.sessions().redeem_sign_in_link(&code).await {
        Ok(session) => {
            ([(header::SET_COOKIE, set_cookie(&app.settings, Some(&session)))], Redirect::to("/")).into_response()
        }
        Err(Error::Unauthenticated) => console::refuse_link(&Problem::new(
            StatusCode::UNAUTHORIZED,
            "this link has been used or has expired; ask for a new one",
        )),
        Err(other) => console::refuse_link(&other.into()),
    }
}

/// The `Set-Cookie` value that begins a session in the browser or, with none, ends it.
pub(crate) fn set_cookie(settings: &ServerSettings, session: Option<&Session>) -> String {
    let (value, seconds) = session.map_or(("", 0), |session| (session.secret.expose(), SESSION_LIFE.as_secs()));
    let secure = if settings.is_secure() { "; Secure" } else { "" };
    format!("{COOKIE}={value}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
}

/// The session's cookie, if the request has one.
pub(crate) fn cookie(headers: &HeaderMap) -> Option<&str> {
    let lines = headers.get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(';')).find_map(|pair| pair.trim().strip_prefix(COOKIE)?.strip_prefix('='))
}

pub(crate) fn peer(request: &Parts) -> IpAddr {
    request.extensions.get::<PeerAddress>().map_or(IpAddr::from([0; 4]), |peer| peer.0.ip())
}

/// Refuses a request that could change something, unless the browser says that one of our own pages made it.
pub(crate) fn require_same_origin(settings: &ServerSettings, request: &Parts) -> Reply<()> {
    let text = |name: &str| request.headers.get(name).and_then(|value| value.to_str().ok());
    let is_own_origin = |origin: &str| {
        // A proxy may have rewritten `Host`, and then only the public URL says what the browser sees.
        let is_public = settings.public_url.as_ref().is_some_and(|url| url.eq_ignore_ascii_case(origin));
        let host = origin.split_once("://").map(|(_, host)| host);
        is_public || host.zip(text("host")).is_some_and(|(host, own)| host.eq_ignore_ascii_case(own))
    };
    // Browsers send the first header only to secure and local addresses.
    let is_own = match (text("sec-fetch-site"), text("origin")) {
        (Some(site), _) => site == "same-origin",
        (None, Some(origin)) => is_own_origin(origin),
        (None, None) => false,
    };
    if request.method.is_safe() || is_own {
        return Ok(());
    }
    let detail = "the request did not come from this console's own pages; behind a proxy, the service's --public-url \
        must be the address that the browser shows";
    Err(Problem::new(StatusCode::FORBIDDEN, detail))
}

/// The caller that a request's token stands for or, if it has no `Authorization`, its cookie.
pub(crate) async fn caller(app: &App, request: &Parts) -> Reply<Caller> {
    let needed =
        || Problem::new(StatusCode::UNAUTHORIZED, "this needs a token, in the header Authorization: Bearer TOKEN");
    match (request.headers.get(header::AUTHORIZATION), cookie(&request.headers)) {
        (Some(value), _) => {
            Ok(app.spooler.tokens().authenticate(bearer(value).ok_or_else(needed)?, peer(request)).await?)
        }
        (None, Some(cookie)) => {
            let caller = app.spooler.sessions().authenticate(cookie).await?;
            require_same_origin(&app.settings, request).map(|()| caller)
        }
        (None, None) => Err(needed()),
    }
}

fn bearer(value: &HeaderValue) -> Option<&str> {
    let (scheme, token) = str::from_utf8(value.as_bytes()).ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}
