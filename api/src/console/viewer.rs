//! One spooled file: the frame for its pages, with its attributes, warnings and history.

use askama::Template;
use axum::extract::Path;
use axum::http::StatusCode;
use greenbar_spooler::{DataStream, Error, Event, Id, Paging, Queue, SpooledFile, Status};

use super::formatting::filters;
use super::screen::{ConsoleSession, ScreenReply, render};

#[derive(Template)]
#[template(path = "viewer.html")]
struct ViewerScreen {
    session: ConsoleSession,
    file: SpooledFile,
    may_view: bool,
    may_manage: bool,
    controls_queue: bool,
    queues: Vec<Queue>,
    history: Vec<Event>,
    has_more_history: bool,
}

impl ViewerScreen {
    fn shows_pages(&self) -> bool {
        self.may_view && self.file.data_stream == DataStream::Pages
    }
}

/// A file that has printed or been deleted. Its history outlives it.
#[derive(Template)]
#[template(path = "gone.html")]
struct GoneScreen {
    session: ConsoleSession,
    name: String,
    history: Vec<Event>,
    has_more_history: bool,
}

pub(super) async fn show(session: ConsoleSession, Path(id): Path<String>) -> ScreenReply {
    let (ConsoleSession { spooler, caller, .. }, id) = (&session, id.parse::<Id>()?);
    // A file that is not found may still have a history, so its error waits until that has been read.
    let found = spooler.files().get_with_queue(caller, id).await;
    let (history, has_more_history) = match spooler.events().history(caller, id, &Paging::MOST).await {
        Ok(list) => (list.items, list.next.is_some()),
        Err(Error::NotFound(_)) => (Vec::new(), false),
        Err(error) => return Err(error.into()),
    };
    match (found, history.last()) {
        (Ok((file, queue)), _) => {
            let file = spooler.files().with_page_summary(file).await?;
            let may_view = caller.may_view(&file.owner, &queue);
            let may_manage = caller.may_manage(&file.owner, &queue);
            let controls_queue = caller.controls(&queue);
            let queues = session.queues().await?;
            let viewer =
                ViewerScreen { session, file, may_view, may_manage, controls_queue, queues, history, has_more_history };
            Ok(render(StatusCode::OK, &viewer))
        }
        (Err(Error::NotFound(_)), Some(last)) => {
            Ok(render(StatusCode::OK, &GoneScreen { session, name: last.name.clone(), history, has_more_history }))
        }
        (Err(error), _) => Err(error.into()),
    }
}
