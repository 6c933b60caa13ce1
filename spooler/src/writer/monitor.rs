//! Following a document while it is on its way: storing its progress, and watching for a reason to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use greenbar_delivery::{DeliveryFailure, DeliveryObserver};
use tokio::sync::watch;
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;

use super::document::delivery_failure;
use super::lease::Lease;
use super::outcome::DeliveryOutcome;
use super::signals::WriterSignals;
use super::task::DeliveryTask;
use super::{STORE_RETRY_WAIT, StopPoint};
use crate::spooled_file::QueuePlace;
use crate::store::NewEvent;
use crate::work::WorkOwner;
use crate::{Error, Result, SpooledFile, Work, WorkLength};

/// The least time between two reads of the store, or two updates of progress. Most documents are gone before the first.
const STORE_INTERVAL: Duration = Duration::from_millis(100);

/// How long a document that is stopped at once has to come to a clean end, which leaves nothing in doubt.
const CLEAN_END_TIMEOUT: Duration = Duration::from_secs(2);

/// When the service stops, a document has this long to finish, and then as long again to end at a page.
const SERVICE_STOP_TIMEOUT: Duration = Duration::from_secs(5);

pub(super) struct DeliveryMonitor<'a> {
    lease: &'a Lease,
    task: &'a DeliveryTask,
    /// The store knows that the document may be printing.
    is_committed: AtomicBool,
    /// The store said that the document is no longer to be sent.
    is_withdrawn: AtomicBool,
    is_rendered: Arc<AtomicBool>,
    page_stop: Arc<AtomicBool>,
    part: OnceLock<String>,
    remark: OnceLock<String>,
    progress: watch::Sender<SendProgress>,
}

#[derive(Clone, Copy, PartialEq)]
struct SendProgress {
    pages_sent: u64,
    is_stalled: bool,
}

impl<'a> DeliveryMonitor<'a> {
    pub fn new(lease: &'a Lease, task: &'a DeliveryTask) -> Self {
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
            progress: watch::Sender::new(SendProgress { pages_sent, is_stalled: false }),
        }
    }

    pub fn is_committed(&self) -> bool {
        self.is_committed.load(Ordering::Relaxed)
    }

    pub fn pages_sent(&self) -> u64 {
        self.progress.borrow().pages_sent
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

    pub fn failed(&self, failure: DeliveryFailure) -> DeliveryOutcome {
        if self.is_withdrawn.load(Ordering::Relaxed) {
            DeliveryOutcome::Withdrawn
        } else {
            DeliveryOutcome::Failed(failure)
        }
    }

    /// The outcome of a document that was dropped when [`Self::watch_for_stop`] returned.
    pub fn stopped(&self, can_stop_midway: bool) -> DeliveryOutcome {
        if !self.is_committed() {
            DeliveryOutcome::Withdrawn
        } else if can_stop_midway && !self.is_rendered.load(Ordering::Relaxed) {
            DeliveryOutcome::CutShort
        } else {
            DeliveryOutcome::Failed(DeliveryFailure::Unknown(
                "it was stopped before the destination had answered".to_owned(),
            ))
        }
    }

    /// Runs beside the delivery, and returns when the delivery is to be abandoned.
    pub async fn watch_for_stop(&self, signals: WriterSignals) {
        let service_stops = async {
            self.lease.spooler.stopping().cancelled().await;
            if self.is_committed() {
                sleep(SERVICE_STOP_TIMEOUT).await;
                self.stop_at_page();
                sleep(SERVICE_STOP_TIMEOUT).await;
            }
        };
        tokio::select! {
            () = service_stops => {}
            () = self.wait_for_stop_order(signals) => {}
            () = self.keep_progress_stored() => {}
        }
    }

    async fn wait_for_stop_order(&self, mut signals: WriterSignals) {
        loop {
            sleep(STORE_INTERVAL).await;
            match self.wanted_stop().await {
                // The writer is no longer this runner's.
                Err(Error::NotFound(_)) => return,
                Err(_) => {
                    sleep(STORE_RETRY_WAIT).await;
                    continue;
                }
                // Nothing has gone out yet, so any order can take effect at once.
                Ok(Some(_)) if !self.is_committed() => return,
                Ok(Some(StopPoint::Immediately)) => {
                    self.stop_at_page();
                    return sleep(CLEAN_END_TIMEOUT).await;
                }
                Ok(Some(StopPoint::PageEnd)) => self.stop_at_page(),
                // An order to stop may have been withdrawn by a release.
                Ok(_) => self.page_stop.store(false, Ordering::Relaxed),
            }
            signals.changed().await;
        }
    }

    fn stop_at_page(&self) {
        if !self.page_stop.swap(true, Ordering::Relaxed) {
            let writer = self.lease.writer.as_str();
            let id = self.task.file.id.0;
            tracing::info!(writer, id, "ending a document early, if its destination takes pages");
        }
    }

    async fn wanted_stop(&self) -> Result<Option<StopPoint>> {
        let state = self.lease.load_writer().await?.state;
        let file = match SpooledFile::load(self.lease.spooler.database(), self.task.file.id).await {
            Ok(file) if file.writer.as_ref() == Some(&self.lease.writer) => file,
            // Someone has held or deleted the file.
            Ok(_) | Err(Error::NotFound(_)) => return Ok(Some(StopPoint::Immediately)),
            Err(error) => return Err(error),
        };
        let new_page = self.task.is_repositioned(&file).then_some(StopPoint::PageEnd);
        let new_order = (state.revision != self.task.revision).then_some(StopPoint::CopyEnd);
        let stop = state.order.stop().filter(|&when| when != StopPoint::CopyEnd);
        // The stop points are ordered from the soonest to the latest.
        Ok([stop, new_page, new_order].into_iter().flatten().min())
    }

    /// Keeps the file's `pages_sent` and reason up to date. Never returns.
    async fn keep_progress_stored(&self) {
        let mut progress = self.progress.subscribe();
        let mut stored = *progress.borrow();
        while progress.wait_for(|latest| *latest != stored).await.is_ok() {
            sleep(STORE_INTERVAL).await;
            let latest = *progress.borrow();
            match self.store_progress(latest, latest.is_stalled != stored.is_stalled).await {
                Ok(()) => stored = latest,
                Err(_) => sleep(STORE_RETRY_WAIT).await,
            }
        }
    }

    async fn store_progress(&self, progress: SendProgress, has_stall_changed: bool) -> Result<()> {
        let (mut transaction, row) = self.lease.lock().await?;
        let Some(mut file) = row.lock_file(&mut transaction).await? else { return transaction.confirm().await };
        file.pages_sent = progress.pages_sent;
        if has_stall_changed {
            let stalled = format!("writer {} is waiting for its printer, which takes no data", row.name);
            file.reason = if progress.is_stalled { stalled } else { row.sending_reason() };
            transaction.emit(NewEvent::about(
                &file,
                if progress.is_stalled { "stalled" } else { "resumed" },
                &row.name,
            ));
        }
        file.update(&mut transaction, QueuePlace::Keep).await?;
        transaction.commit().await
    }

    /// Marks the writer as sending, and says whether it may.
    async fn commit(&self) -> Result<bool> {
        let (mut transaction, mut row) = self.lease.lock().await?;
        let file = row.lock_file(&mut transaction).await?.filter(|_| !row.state.has_stopped());
        let Some(mut file) = file else { return transaction.confirm().await.map(|()| false) };
        row.state.sending = true;
        row.state.part = self.part();
        row.save(&mut transaction).await?;
        let pages_sent = self.pages_sent();
        let reason = row.sending_reason();
        if file.pages_sent != pages_sent || file.reason != reason {
            file.pages_sent = pages_sent;
            file.reason = reason;
            file.update(&mut transaction, QueuePlace::Keep).await?;
        }
        if self.task.is_retry {
            transaction.emit(NewEvent::about(&file, "taken", &row.name));
        }
        transaction.commit().await.map(|()| true)
    }
}

impl DeliveryObserver for DeliveryMonitor<'_> {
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

    async fn grant_memory(&self, bytes: u64) -> Result<Box<dyn Send>, DeliveryFailure> {
        let work = Work::new(&self.lease.spooler, WorkOwner::Writers, WorkLength::Long, CancellationToken::new());
        let mut grant = work.empty_grant();
        grant.cover(bytes).await.map_err(delivery_failure)?;
        Ok(Box::new(grant))
    }

    fn page_sent(&self, page: u64) {
        self.progress.send_modify(|progress| progress.pages_sent = page);
    }

    fn stalled(&self, stalled: bool) {
        self.progress.send_modify(|progress| progress.is_stalled = stalled);
    }

    fn remark(&self, remark: String) {
        self.remark.get_or_init(|| remark);
    }
}
