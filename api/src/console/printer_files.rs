//! The stored printer files and resources, and the editor.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use greenbar_dds::Source;
use greenbar_spooler::{DEFAULT_LIBRARY, Name, PrinterFileDetails, Queue, ResourceDetails};

use super::all_items;
use super::formatting::filters;
use super::screen::{ConsoleSession, ScreenReply, render};
use crate::problem::Problem;

/// What a new printer file starts as, so that the first thing that a newcomer sees is a page.
const STARTER: &str = include_str!("templates/starter.prtf");

#[derive(Template)]
#[template(path = "printer_files.html")]
struct PrinterFilesScreen {
    session: ConsoleSession,
    printer_files: Vec<PrinterFileDetails>,
    resources: Vec<ResourceDetails>,
}

#[derive(Template)]
#[template(path = "editor.html")]
struct EditorScreen {
    session: ConsoleSession,
    queues: Vec<Queue>,
    /// Empty for a file that is not stored.
    name: String,
    library: String,
    source: String,
    attributes: String,
    libraries: String,
    is_out_of_date: bool,
}

pub(super) async fn list(session: ConsoleSession) -> ScreenReply {
    let ConsoleSession { spooler, caller, .. } = &session;
    let printer_files =
        all_items(|paging| async move { spooler.printer_files().list(caller, None, &paging).await }).await?;
    let resources = all_items(|paging| async move { spooler.resources().list(caller, None, &paging).await }).await?;
    Ok(render(StatusCode::OK, &PrinterFilesScreen { session, printer_files, resources }))
}

pub(super) async fn new(session: ConsoleSession) -> ScreenReply {
    let editor = EditorScreen {
        queues: session.queues().await?,
        session,
        name: String::new(),
        library: DEFAULT_LIBRARY.to_owned(),
        source: STARTER.to_owned(),
        attributes: String::new(),
        libraries: String::new(),
        is_out_of_date: false,
    };
    Ok(render(StatusCode::OK, &editor))
}

pub(super) async fn edit(session: ConsoleSession, Path((library, name)): Path<(String, String)>) -> ScreenReply {
    let (ConsoleSession { spooler, caller, .. }, library, name) = (&session, Name::new(&library)?, Name::new(&name)?);
    let stored = spooler.printer_files().get(caller, &library, &name).await?;
    let draft = spooler.printer_files().source(caller, &library, &name).await?;
    let encoding = draft.encoding.as_deref().map(str::parse).transpose().map_err(Problem::refused)?;
    // The file's own library and the default one end every list, so they need not be shown.
    let mut libraries: Vec<&str> = draft.libraries.iter().map(Name::as_str).collect();
    for implied in [DEFAULT_LIBRARY, &library] {
        libraries.pop_if(|last| *last == implied);
    }
    let editor = EditorScreen {
        queues: session.queues().await?,
        session,
        name: name.to_string(),
        library: library.to_string(),
        source: Source::new(&name, &draft.source).encoding(encoding).text(),
        attributes: draft.attributes,
        libraries: libraries.join(" "),
        is_out_of_date: stored.out_of_date,
    };
    Ok(render(StatusCode::OK, &editor))
}
