//! The task that runs one writer on this node.

use std::future::pending;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::sleep;

use super::WRITERS_SIGNAL;
use super::definition::Device;
use super::delivery::{Report, deliver};
use super::lease::Lease;
use super::parts::Division;
use super::record::record;
use super::step::{Step, Task, next_step};
use crate::limits::LONGEST_RETRY_WAIT;
use crate::{Error, Name, Result, Spooler};

const FIRST_RETRY_WAIT: Duration = Duration::from_secs(1);

/// The wait before the store is tried again.
pub(super) const STORE_RETRY_WAIT: Duration = Duration::from_millis(500);

/// How long a runner has once the service begins to stop. It is more than a delivery is given.
const LAST_ORDERS: Duration = Duration::from_secs(14);

pub(super) struct Runner {
    lease: Lease,
    device: Arc<Device>,
    /// The parts of the file that is being split.
    division: Option<Arc<Division>>,
    retry_wait: Duration,
}

/// The signals that concern a writer: those of a queue, and those of writers.
pub(super) struct Alarm([watch::Receiver<()>; 2]);

impl Alarm {
    /// Set the alarm first and read the store afterwards, and nothing is missed.
    pub fn set(spooler: &Spooler, queue: &Name) -> Self {
        Self([queue.as_str(), WRITERS_SIGNAL].map(|name| spooler.database().signals.queue(name)))
    }

    pub async fn rung(&mut self) {
        let [queue, writers] = &mut self.0;
        tokio::select! {
            _ = queue.changed() => {}
            _ = writers.changed() => {}
        }
    }
}

impl Runner {
    pub fn new(lease: Lease, device: Device) -> Self {
        Self { lease, device: Arc::new(device), division: None, retry_wait: FIRST_RETRY_WAIT }
    }

    /// Returns when the writer has ended or is no longer this runner's, or the service stops.
    pub async fn run(mut self) {
        let stopping = self.lease.spooler.stopping().clone();
        let overdue = async {
            stopping.cancelled().await;
            sleep(LAST_ORDERS).await;
        };
        tokio::select! {
            () = self.work() => {}
            () = overdue => {}
        }
    }

    async fn work(&mut self) {
        loop {
            match self.turn().await {
                Ok(true) => {}
                Ok(false) | Err(Error::NotFound(_)) => return,
                Err(_) if self.lease.spooler.stopping().is_cancelled() => return,
                Err(error) => self.wait_for_store(&error).await,
            }
        }
    }

    /// Takes one step, and says whether there are more.
    async fn turn(&mut self) -> Result<bool> {
        let mut alarm = Alarm::set(&self.lease.spooler, &self.device.definition.queue);
        match next_step(&self.lease, &self.device).await? {
            Step::Leave => return Ok(false),
            Step::Again => {}
            Step::Wait(longest) => {
                let timer = async {
                    match longest {
                        Some(longest) => sleep(longest).await,
                        None => pending().await,
                    }
                };
                tokio::select! {
                    () = alarm.rung() => {}
                    () = timer => {}
                    () = self.lease.spooler.stopping().cancelled() => {}
                }
            }
            Step::Send(task) => {
                let report = deliver(&self.lease, &self.device, &task, &mut self.division, alarm).await;
                if self.write_down(&task, &report).await? {
                    self.wait_to_retry(task.revision).await;
                } else {
                    self.retry_wait = FIRST_RETRY_WAIT;
                }
            }
        }
        Ok(true)
    }

    /// Waits out a store that is away, since only this runner knows the outcome. Says whether to try the file again.
    async fn write_down(&self, task: &Task, report: &Report) -> Result<bool> {
        loop {
            match record(&self.lease, &self.device, task, report).await {
                Err(error @ (Error::Unavailable(_) | Error::Full(_))) => self.wait_for_store(&error).await,
                outcome => return outcome,
            }
        }
    }

    /// Waits longer after each failure in a row. A new order or definition cuts the wait short.
    async fn wait_to_retry(&mut self, revision: u64) {
        let mut changes = self.lease.spooler.database().signals.queue(WRITERS_SIGNAL);
        let is_told = async {
            while self.lease.look().await.is_ok_and(|row| row.state.revision == revision) {
                changes.changed().await.ok();
            }
        };
        tokio::select! {
            () = is_told => self.retry_wait = FIRST_RETRY_WAIT,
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
            tracing::warn!(writer, %error, "the store failed");
            sleep(STORE_RETRY_WAIT * 4).await;
        }
    }
}
