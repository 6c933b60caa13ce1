//! The browser console.
//!
//! Screens are rendered here from the spooler's own functions, and their scripts call `/api/v1` with the session's
//! cookie, so the console has no access rules of its own. What is under `/console/` serves only those scripts, and is
//! not a promised interface.

mod archive;
mod assets;
mod draft;
mod formats;
mod formatting;
mod indicators;
mod list;
mod printer_files;
mod queues;
mod reference;
mod screen;
mod sign_in;
mod tokens;
mod viewer;

use axum::Router;
use axum::routing::{get, post};
use greenbar_spooler::{Error, List, Paging};

pub(crate) use self::screen::not_found;
pub(crate) use self::sign_in::refuse_link;
use crate::app::App;

pub(crate) fn routes() -> Router<App> {
    Router::new()
        .route("/", get(list::show))
        .route("/spooled-files/{id}", get(viewer::show))
        .route("/queues", get(queues::show))
        .route("/printer-files", get(printer_files::list))
        .route("/printer-files/new", get(printer_files::new))
        .route("/printer-files/{library}/{name}", get(printer_files::edit))
        .route("/tokens", get(tokens::show))
        .route("/reference", get(reference::show))
        .route("/sign-in", get(sign_in::show).post(sign_in::submit))
        .route("/sign-out", post(sign_in::sign_out))
        .route("/console/archive", get(archive::download))
        .route("/console/draft/text", post(draft::text))
        .route("/console/draft/preview", post(draft::preview))
        .route("/console/draft/submit", post(draft::submit))
        .route("/console/assets/{*path}", get(assets::serve))
}

/// Every item from all the pages of a list. It is for lists that stay short, such as those of queues and writers.
async fn all_items<T, F>(page: impl Fn(Paging) -> F) -> Result<Vec<T>, Error>
where
    F: Future<Output = Result<List<T>, Error>>,
{
    let mut items = Vec::new();
    let mut after = None;
    loop {
        let list = page(Paging { after, ..Paging::MOST }).await?;
        items.extend(list.items);
        after = list.next;
        if after.is_none() {
            return Ok(items);
        }
    }
}
