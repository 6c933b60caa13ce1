//! `/tokens`, and what else concerns who the caller is.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use greenbar_spooler::{Id, IssuedToken, List, Name, NewToken, Paging, Role, Token};
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

use super::{StoredReply, stored};
use crate::app::App;
use crate::extract::{JsonBody, Params, PathSegment, SignedIn};
use crate::problem::Reply;
use crate::route::{Access, Route};
use crate::session;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/tokens", "listTokens", list).summary("List tokens").access(Access::Administrator).list::<Token>(),
        Route::post("/tokens", "createToken", create)
            .summary("Make a token")
            .access(Access::Administrator)
            .json::<NewToken>()
            .reply::<IssuedToken>(201, "The token, whose secret cannot be had again"),
        Route::delete("/tokens/{id}", "revokeToken", revoke)
            .summary("Revoke a token, and end the sessions that began with it")
            .access(Access::Administrator)
            .no_content(),
        Route::post("/sign-in-links", "createSignInLink", link)
            .summary("Make a link that signs a browser in as the caller, once")
            .reply::<SignInLink>(201, "The link"),
        Route::get("/me", "getCaller", me)
            .summary("Say whom the token stands for")
            .reply::<Identity>(200, "The caller"),
    ]
}

#[derive(Serialize, ToSchema)]
struct SignInLink {
    /// What to open in a browser.
    url: String,
    /// When it stops working.
    #[schema(value_type = String, format = DateTime)]
    expires_at: Timestamp,
}

#[derive(Serialize, ToSchema)]
struct Identity {
    user: Name,
    role: Role,
}

async fn list(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    Params(paging): Params<Paging>,
) -> Reply<Json<List<Token>>> {
    Ok(Json(app.spooler.tokens().list(&caller, &paging).await?))
}

async fn create(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    JsonBody(new): JsonBody<NewToken>,
) -> Reply<StoredReply<IssuedToken>> {
    Ok(stored((app.spooler.tokens().create(&caller, &new).await?, true)))
}

async fn revoke(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    PathSegment(id): PathSegment<Id>,
) -> Reply<StatusCode> {
    app.spooler.tokens().revoke(&caller, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn link(
    State(app): State<App>,
    SignedIn(caller): SignedIn,
    headers: HeaderMap,
) -> Reply<StoredReply<SignInLink>> {
    let link = app.spooler.sessions().create_sign_in_link(&caller).await?;
    let url = session::link_url(&app.base_url(&headers), &link);
    Ok(stored((SignInLink { url, expires_at: link.expires_at }, true)))
}

async fn me(SignedIn(caller): SignedIn) -> Json<Identity> {
    Json(Identity { user: caller.user, role: caller.role })
}
