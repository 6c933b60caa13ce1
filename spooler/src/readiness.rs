//! Whether this node can do its work.

use crate::store::free_space;
use crate::{Error, Result, Spooler};

impl Spooler {
    /// Checks that the database answers and takes writes, that there is room for new files, and that the store has not
    /// stopped any of this node's writers.
    pub async fn check_ready(&self) -> Result<()> {
        self.database().check_writable().await?;
        free_space::require_free(&self.settings().scratch, 0)?;
        let failure = self.database().write_failure().or_else(|| self.shared.writer_obstacles.any());
        failure.map_or(Ok(()), |cause| Err(Error::Store(cause)))
    }
}
