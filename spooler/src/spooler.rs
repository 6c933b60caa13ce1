//! The spooler itself: opening it, its background work, and stopping it.

use std::sync::Arc;

use tokio::runtime::Handle;
use tokio::sync::Notify;
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use crate::clock::ClockWatch;
use crate::content::PageResourceCache;
use crate::credential::Lockout;
use crate::library::{CompiledFileCache, ResourceContentCache};
use crate::store::Database;
use crate::work::NodeCapacity;
use crate::writer::WriterObstacles;
use crate::{Error, Result, SpoolerSettings};

/// One node's handle on the store. Clones share it.
///
/// Every method that acts for someone takes the [`Caller`](crate::Caller) and applies the access rules itself.
#[derive(Clone)]
pub struct Spooler {
    pub(crate) shared: Arc<Shared>,
}

pub(crate) struct Shared {
    database: Database,
    settings: SpoolerSettings,
    runtime: Handle,
    stopping: CancellationToken,
    tasks: TaskTracker,
    pub(crate) lockout: Lockout,
    pub(crate) capacity: Arc<NodeCapacity>,
    pub(crate) compiled: CompiledFileCache,
    pub(crate) resource_cache: ResourceContentCache,
    pub(crate) page_resources: PageResourceCache,
    /// Notified when there is something to sweep, so that the next round of housekeeping starts at once.
    pub(crate) housekeeping_due: Notify,
    pub(crate) clock: ClockWatch,
    pub(crate) writer_obstacles: WriterObstacles,
}

impl Spooler {
    /// Opens the store, making or upgrading it as needed. Nothing happens by itself until [`Spooler::start`].
    pub async fn open(settings: SpoolerSettings) -> Result<Self> {
        let database = Database::open(&settings.database).await?;
        std::fs::create_dir_all(&settings.scratch)
            .map_err(|error| Error::Store(format!("cannot make {}: {error}", settings.scratch.display())))?;
        let shared = Shared {
            database,
            capacity: NodeCapacity::new(&settings),
            page_resources: PageResourceCache::new(settings.cache_memory()),
            settings,
            runtime: Handle::current(),
            stopping: CancellationToken::new(),
            tasks: TaskTracker::new(),
            lockout: Lockout::default(),
            compiled: CompiledFileCache::default(),
            resource_cache: ResourceContentCache::default(),
            housekeeping_due: Notify::new(),
            clock: ClockWatch::default(),
            writer_obstacles: WriterObstacles::default(),
        };
        Ok(Self { shared: Arc::new(shared) })
    }

    /// Starts the background work: housekeeping, and the writers.
    pub async fn start(&self) -> Result<()> {
        self.abandon_uploads().await?;
        self.spawn(self.clone().run_housekeeping());
        if self.settings().runs_writers {
            self.spawn(crate::writer::run_writers(self.clone()));
        }
        Ok(())
    }

    /// Cancelled when the service begins to stop. Background work and event streams end then; requests still work.
    pub fn stopping(&self) -> &CancellationToken {
        &self.shared.stopping
    }

    /// Waits for the background work to end, and closes the store.
    pub async fn close(&self) {
        self.shared.stopping.cancel();
        self.shared.tasks.close();
        self.shared.tasks.wait().await;
        self.shared.database.close().await;
    }

    /// How this spooler is set up.
    pub fn settings(&self) -> &SpoolerSettings {
        &self.shared.settings
    }

    pub(crate) fn database(&self) -> &Database {
        &self.shared.database
    }

    /// Runs background work, which must end soon after [`Spooler::stopping`] is cancelled.
    pub(crate) fn spawn(&self, work: impl Future<Output = ()> + Send + 'static) {
        self.shared.tasks.spawn(work);
    }

    /// Runs a change that takes several transactions to its end, even if the caller stops waiting for it.
    pub(crate) async fn finish_regardless<T: Send + 'static>(
        &self,
        change: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        self.shared.tasks.spawn(change).await?
    }

    pub(crate) fn runtime(&self) -> &Handle {
        &self.shared.runtime
    }

    /// Waits for the store from a blocking thread.
    pub(crate) fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.shared.runtime.block_on(work)
    }
}
