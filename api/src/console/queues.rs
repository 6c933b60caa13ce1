//! Output queues, each with its counts and its writers.

use askama::Template;
use axum::http::StatusCode;
use greenbar_spooler::{Count, DisplayData, Error, FileFilter, Queue, SpooledFile, Writer, WriterStatus};

use super::screen::{Screen, Visitor, render};
use super::show::filters;

struct Card {
    queue: Queue,
    counts: Vec<Count>,
    /// Each with the file that it has.
    writers: Vec<(Writer, Option<SpooledFile>)>,
}

impl Card {
    fn files(&self) -> u64 {
        self.counts.iter().map(|count| count.files).sum()
    }

    fn pages(&self) -> u64 {
        self.counts.iter().map(|count| count.pages).sum()
    }
}

#[derive(Template)]
#[template(path = "queues.html")]
struct Queues {
    visitor: Visitor,
    cards: Vec<Card>,
}

impl Queues {
    fn is_printing(&self) -> bool {
        let is_busy =
            |writer: &Writer| !matches!(writer.status, WriterStatus::Idle | WriterStatus::Held | WriterStatus::Ended);
        self.visitor.writers.iter().any(is_busy)
    }
}

pub(super) async fn show(visitor: Visitor) -> Screen {
    let Visitor { spooler, caller, writers, .. } = &visitor;
    let counts = spooler.files().counts(caller, &FileFilter::default()).await?;
    let mut cards = Vec::new();
    for queue in visitor.queues().await? {
        let counts = counts.iter().filter(|count| count.queue == queue.name).cloned().collect();
        let mut own = Vec::new();
        for writer in writers.iter().filter(|writer| writer.definition.queue == queue.name) {
            let file = match writer.spooled_file {
                Some(id) => match spooler.files().get(caller, id).await {
                    Err(Error::NotFound(_)) => None,
                    found => Some(found?),
                },
                None => None,
            };
            own.push((writer.clone(), file));
        }
        cards.push(Card { queue, counts, writers: own });
    }
    Ok(render(StatusCode::OK, &Queues { visitor, cards }))
}
