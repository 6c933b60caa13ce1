//! Output queues, each with its counts and its writers.

use askama::Template;
use axum::http::StatusCode;
use greenbar_spooler::{Count, DisplayData, Error, FileFilter, Queue, SpooledFile, Writer, WriterStatus};

use super::formatting::filters;
use super::screen::{ConsoleSession, ScreenReply, render};

struct QueueCard {
    queue: Queue,
    counts: Vec<Count>,
    /// Each with the file that it has.
    writers: Vec<(Writer, Option<SpooledFile>)>,
}

impl QueueCard {
    fn files(&self) -> u64 {
        self.counts.iter().map(|count| count.files).sum()
    }

    fn pages(&self) -> u64 {
        self.counts.iter().map(|count| count.pages).sum()
    }
}

#[derive(Template)]
#[template(path = "queues.html")]
struct QueuesScreen {
    session: ConsoleSession,
    cards: Vec<QueueCard>,
}

impl QueuesScreen {
    fn is_printing(&self) -> bool {
        let is_busy =
            |writer: &Writer| !matches!(writer.status, WriterStatus::Idle | WriterStatus::Held | WriterStatus::Ended);
        self.session.writers.iter().any(is_busy)
    }
}

pub(super) async fn show(session: ConsoleSession) -> ScreenReply {
    let ConsoleSession { spooler, caller, writers, .. } = &session;
    let counts = spooler.files().counts(caller, &FileFilter::default()).await?;
    let mut cards = Vec::new();
    for queue in session.queues().await? {
        let counts = counts.iter().filter(|count| count.queue == queue.name).cloned().collect();
        let mut own = Vec::new();
        for writer in writers.iter().filter(|writer| writer.definition.queue == queue.name) {
            // The file may have printed and gone since the writers were listed.
            let file = match writer.spooled_file {
                Some(id) => match spooler.files().get(caller, id).await {
                    Err(Error::NotFound(_)) => None,
                    found => Some(found?),
                },
                None => None,
            };
            own.push((writer.clone(), file));
        }
        cards.push(QueueCard { queue, counts, writers: own });
    }
    Ok(render(StatusCode::OK, &QueuesScreen { session, cards }))
}
