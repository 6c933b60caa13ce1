//! The task that runs one writer on this node.

use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::sleep;

use super::definition::WriterDevice;
use super::delivery::deliver;
use super::lease::Lease;
use super::next_step::{NextStep, next_step};
use super::outcome::DeliveryReport;
use super::parts::SplitFile;
use super::record::record;
use super::signals::WriterSignals;
use super::task::DeliveryTask;
use super::{STORE_RETRY_WAIT, WRITERS_SIGNAL};
use crate::limits::LONGEST_RETRY_WAIT;
use crate::{Error, Result};

const FIRST_RETRY_WAIT: Duration = Duration::from_secs(1);

/// How long a runner has once the service begins to stop. It is more than a delivery is given.
const STOP_TIMEOUT: Duration = Duration::from_secs(14);

pub(super) struct Runner {
    lease: Lease,
    device: Arc<WriterDevice>,
    /// The parts of the file that is being split.
    split_file: Option<Arc<SplitFile>>,
    retry_wait: Duration,
}

impl Runner {
    pub fn new(lease: Lease, device: WriterDevice) -> Self {
        Self { lease, device: Arc::new(device), split_file: None, retry_wait: FIRST_RETRY_WAIT }
    }

    /// Returns when the writer has ended or is no longer this runner's, or the service stops.
    pub async fn run(mut self) {
        let stopping = self.lease.spooler.stopping().clone();
        let overdue = async {
            stopping.cancelled().await;
            sleep(STOP_TIMEOUT).await;
        };
        tokio::select! {
            () = self.work() => {}
            () = overdue => {}
        }
    }

    async fn work(&mut self) {
        loop {
            match self.take_step().await {
                Ok(true) => {}
                Ok(false) | Err(Error::NotFound(_)) => return,
                Err(_) if self.lease.spooler.stopping().is_cancelled() => return,
                Err(error) => self.wait_for_store(&error).await,
            }
        }
    }

    /// Takes one step, and says whether there are more.
    async fn take_step(&mut self) -> Result<bool> {
        let mut signals = WriterSignals::subscribe(&self.lease.spooler, &self.device.definition.queue);
        let step = next_step(&self.lease, &self.device).await?;
        self.lease.spooler.shared.writer_obstacles.clear(&self.lease.writer);
        match step {
            NextStep::Leave => return Ok(false),
            NextStep::Again => {}
            NextStep::Wait(longest) => {
                let timer = async {
                    match longest {
                        Some(longest) => sleep(longest).await,
                        None => pending().await,
                    }
                };
                tokio::select! {
                    () = signals.changed() => {}
                    () = timer => {}
                    () = self.lease.spooler.stopping().cancelled() => {}
                }
            }
            NextStep::Send(task) => {
                let report = deliver(&self.lease, &self.device, &task, &mut self.split_file, signals).await;
                if self.record_outcome(&task, &report).await? {
                    self.wait_to_retry(task.revision).await;
                } else {
                    self.retry_wait = FIRST_RETRY_WAIT;
                }
            }
        }
        Ok(true)
    }

    /// Waits out a store that is away, since only this runner knows the outcome. Says whether to try the file again.
    async fn record_outcome(&self, task: &DeliveryTask, report: &DeliveryReport) -> Result<bool> {
        loop {
            match record(&self.lease, &self.device, task, report).await {
                Err(error) if error.is_transient() => self.wait_for_store(&error).await,
                outcome => {
                    self.lease.spooler.shared.writer_obstacles.clear(&self.lease.writer);
                    return outcome;
                }
            }
        }
    }

    /// Waits longer after each failure in a row. A new order or definition cuts the wait short.
    async fn wait_to_retry(&mut self, revision: u64) {
        let mut changes = self.lease.spooler.database().signals.queue(WRITERS_SIGNAL);
        let has_new_order = async {
            while self.lease.load_writer().await.is_ok_and(|row| row.state.revision == revision) {
                changes.changed().await.ok();
            }
        };
        tokio::select! {
            () = has_new_order => self.retry_wait = FIRST_RETRY_WAIT,
            () = sleep(self.retry_wait) => self.retry_wait = (self.retry_wait * 2).min(LONGEST_RETRY_WAIT),
            () = self.lease.spooler.stopping().cancelled() => {}
        }
    }

    async fn wait_for_store(&self, error: &Error) {
        let writer = self.lease.writer.as_str();
        if matches!(error, Error::Unavailable(_)) {
            tracing::debug!(writer, %error, "waiting for the database");
            sleep(STORE_RETRY_WAIT).await;
        } else {
            if self.lease.spooler.shared.writer_obstacles.set(&self.lease.writer, error) {
                tracing::warn!(writer, %error, "the store failed");
            }
            sleep(STORE_RETRY_WAIT * 4).await;
        }
    }
}

impl Drop for Runner {
    fn drop(&mut self) {
        self.lease.spooler.shared.writer_obstacles.clear(&self.lease.writer);
    }
}
