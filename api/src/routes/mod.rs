//! The routes, a module for each kind of thing.

mod jobs;
mod library;
mod printer_files;
mod queues;
mod resources;
mod service;
mod spooled_files;
mod submissions;
mod tokens;
mod writers;

use axum::Json;
use axum::http::StatusCode;

use crate::route::Route;

pub(crate) fn all() -> Vec<Route> {
    let groups = [
        printer_files::routes(),
        resources::routes(),
        submissions::routes(),
        spooled_files::routes(),
        queues::routes(),
        writers::routes(),
        jobs::routes(),
        tokens::routes(),
        service::routes(),
    ];
    groups.into_iter().flatten().collect()
}

/// The answer to a request that makes something or replaces it.
type StoredReply<T> = (StatusCode, Json<T>);

fn stored<T>((thing, is_new): (T, bool)) -> StoredReply<T> {
    (if is_new { StatusCode::CREATED } else { StatusCode::OK }, Json(thing))
}
