//! Following a document while it is on its way: keeping the store told, and listening for a reason to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use greenbar_delivery::{DeliveryFailure, DeliveryObserver};
use tokio::sync::watch;
use tokio::time::sleep;

use super::StopPoint;
use super::delivery::Outcome;
use super::lease::Lease;
use super::runner::{Alarm, STORE_RETRY_WAIT};
use super::step::Task;
use crate::spooled_file::Place;
use crate::store::NewEvent;
use crate::{Error, Result, SpooledFile};

/// The least time between two looks at the store, or two notes of progress. Most documents are gone before the first.
const PACE: Duration = Duration::from_millis(100);

/// How long a document that is stopped at once has to come to a clean end, which leaves nothing in doubt.
const CLEAN_END: Duration = Duration::from_secs(2);

/// When the service stops, a document has this long to finish, and then as long again to end at a page.
const SERVICE_STOP: Duration = Duration::from_secs(5);

pub(super) struct Flight<'a> {
    lease: &'a Lease,
    task: &'a Task,
    /// The store knows that the document may be printing.
    is_committed: AtomicBool,
    /// The store said that the document is no longer to be sent.
    is_withdrawn: AtomicBool,
    is_rendered: Arc<AtomicBool>,
    page_stop: Arc<AtomicBool>,
    part: OnceLock<String>,
    remark: OnceLock<String>,
    news: watch::Sender<News>,
}

#[derive(Clone, Copy, PartialEq)]
struct News {
    pages_sent: u64,
    is_stalled: bool,
}

impl<'a> Flight<'a> {
    pub fn new(lease: &'a Lease, task: &'a Task) -> Self {
        let pages_sent = if task.is_continuation() { task.file.pages_sent } else { 0 };
        Self {
            lease,
            task,
            is_committed: AtomicBool::new(false),
            is_withdrawn: AtomicBool::new(false),
            is_rendered: Arc::default(),
            page_stop: Arc::default(),
            part: OnceLock::new(),
            remark: OnceLock::new(),
            news: watch::Sender::new(News { pages_sent, is_stalled: false }),
        }
    }

    pub fn is_committed(&self) -> bool {
        self.is_committed.load(Ordering::Relaxed)
    }

    pub fn pages_sent(&self) -> u64 {
        self.news.borrow().pages_sent
    }

    /// Set when the document is to end with its current page.
    pub fn page_stop(&self) -> Arc<AtomicBool> {
        self.page_stop.clone()
    }

    /// To be set when the document's last page has been made.
    pub fn rendered_flag(&self) -> Arc<AtomicBool> {
        self.is_rendered.clone()
    }

    /// Says which document of a split file this is, in words for an operator.
    pub fn name_part(&self, name: String) {
        self.part.get_or_init(|| name);
    }

    pub fn part(&self) -> Option<String> {
        self.part.get().cloned()
    }

    pub fn destination_remark(&self) -> Option<String> {
        self.remark.get().cloned()
    }

    pub fn failed(&self, failure: DeliveryFailure) -> Outcome {
        if self.is_withdrawn.load(Ordering::Relaxed) { Outcome::Withdrawn } else { Outcome::Failed(failure) }
    }

    /// The outcome of a document that was dropped when [`Self::oversee`] returned.
    pub fn stopped(&self, takes_pages: bool) -> Outcome {
        if !self.is_committed() {
            Outcome::Withdrawn
        } else if takes_pages && !self.is_rendered.load(Ordering::Relaxed) {
            Outcome::CutShort
        } else {
            Outcome::Failed(DeliveryFailure::Unknown("it was stopped before the destination had answered".to_owned()))
        }
    }

    /// Returns when the document is to be dropped.
    pub async fn oversee(&self, alarm: Alarm) {
        let service_stops = async {
            self.lease.spooler.stopping().cancelled().await;
            if self.is_committed() {
                sleep(SERVICE_STOP).await;
                self.stop_at_page();
                sleep(SERVICE_STOP).await;
            }
        };
        tokio::select! {
            () = service_stops => {}
            () = self.listen(alarm) => {}
            () = self.tell_news() => {}
        }
    }

    async fn listen(&self, mut alarm: Alarm) {
        loop {
            sleep(PACE).await;
            match self.wanted_stop().await {
                Err(Error::NotFound(_)) => return,
                Err(_) => {
                    sleep(STORE_RETRY_WAIT).await;
                    continue;
                }
                Ok(Some(_)) if !self.is_committed() => return,
                Ok(Some(StopPoint::Immediately)) => {
                    self.stop_at_page();
                    return sleep(CLEAN_END).await;
                }
                Ok(Some(StopPoint::PageEnd)) => self.stop_at_page(),
                Ok(_) => self.page_stop.store(false, Ordering::Relaxed),
            }
            alarm.rung().await;
        }
    }

    fn stop_at_page(&self) {
        if !self.page_stop.swap(true, Ordering::Relaxed) {
            let (writer, id) = (self.lease.writer.as_str(), self.task.file.id.0);
            tracing::info!(writer, id, "ending a document early, if its destination takes pages");
        }
    }

    async fn wanted_stop(&self) -> Result<Option<StopPoint>> {
        let state = self.lease.look().await?.state;
        let file = match SpooledFile::load(self.lease.spooler.database(), self.task.file.id).await {
            Ok(file) if file.writer.as_ref() == Some(&self.lease.writer) => file,
            Ok(_) | Err(Error::NotFound(_)) => return Ok(Some(StopPoint::Immediately)),
            Err(error) => return Err(error),
        };
        let new_page = self.task.is_repositioned(&file).then_some(StopPoint::PageEnd);
        let new_order = (state.revision != self.task.revision).then_some(StopPoint::CopyEnd);
        let stop = state.order.stop().filter(|&when| when != StopPoint::CopyEnd);
        Ok([stop, new_page, new_order].into_iter().flatten().min())
    }

    /// Keeps the file's `pages_sent` and reason up to date. Never returns.
    async fn tell_news(&self) {
        let mut news = self.news.subscribe();
        let mut told = *news.borrow();
        while news.wait_for(|latest| *latest != told).await.is_ok() {
            sleep(PACE).await;
            let latest = *news.borrow();
            match self.tell(latest, latest.is_stalled != told.is_stalled).await {
                Ok(()) => told = latest,
                Err(_) => sleep(STORE_RETRY_WAIT).await,
            }
        }
    }

    async fn tell(&self, news: News, has_stall_changed: bool) -> Result<()> {
        let (mut transaction, row) = self.lease.lock().await?;
        let Some(mut file) = row.lock_file(&mut transaction).await? else { return transaction.confirm().await };
        file.pages_sent = news.pages_sent;
        if has_stall_changed {
            let stalled = format!("writer {} is waiting for its printer, which takes no data", row.name);
            file.reason = if news.is_stalled { stalled } else { row.sending_reason() };
            transaction.emit(NewEvent::about(&file, if news.is_stalled { "stalled" } else { "resumed" }, &row.name));
        }
        file.update(&mut transaction, Place::Keep).await?;
        transaction.commit().await
    }

    /// Marks the writer as sending, and says whether it may.
    async fn commit(&self) -> Result<bool> {
        let (mut transaction, mut row) = self.lease.lock().await?;
        let file = row.lock_file(&mut transaction).await?.filter(|_| !row.state.has_stopped());
        let Some(mut file) = file else { return transaction.confirm().await.map(|()| false) };
        (row.state.sending, row.state.part) = (true, self.part());
        row.save(&mut transaction).await?;
        let now = (self.pages_sent(), row.sending_reason());
        if (file.pages_sent, &file.reason) != (now.0, &now.1) {
            (file.pages_sent, file.reason) = now;
            file.update(&mut transaction, Place::Keep).await?;
        }
        if self.task.is_retry {
            transaction.emit(NewEvent::about(&file, "taken", &row.name));
        }
        transaction.commit().await.map(|()| true)
    }
}

impl DeliveryObserver for Flight<'_> {
    async fn about_to_commit(&self) -> Result<(), DeliveryFailure> {
        match self.commit().await {
            Ok(true) => self.is_committed.store(true, Ordering::Relaxed),
            Ok(false) => self.is_withdrawn.store(true, Ordering::Relaxed),
            Err(error) => return Err(DeliveryFailure::Unavailable(error.to_string())),
        }
        if self.is_withdrawn.load(Ordering::Relaxed) {
            Err(DeliveryFailure::Unavailable("it was stopped".to_owned()))
        } else {
            Ok(())
        }
    }

    fn page_sent(&self, page: u64) {
        self.news.send_modify(|news| news.pages_sent = page);
    }

    fn stalled(&self, stalled: bool) {
        self.news.send_modify(|news| news.is_stalled = stalled);
    }

    fn remark(&self, remark: String) {
        self.remark.get_or_init(|| remark);
    }
}
