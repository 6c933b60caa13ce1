//! A writer whose row is damaged.
//!
//! Such a writer reads as ended. Whoever first locks its row stores that, and holds the file that it had. If only its
//! state was lost it can then be started again. If its definition was lost it must be defined again, or deleted.

use super::row::{WriterOrder, WriterRow, WriterState};
use super::{StopPoint, WRITERS_SIGNAL, WriterDefinition};
use crate::access::SYSTEM;
use crate::spooled_file::{FileAction, transition};
use crate::store::{Damage, SqlRow, Transaction, sql};
use crate::{Name, Result, SpooledFile};

/// Whether any of a row of `writers` cannot be read.
pub(crate) fn is_writer_damaged(row: &SqlRow) -> bool {
    WriterRow::from_row(row).damage.is_some()
}

impl WriterRow {
    /// Makes a writer that has just been read from a damaged row one that has ended.
    pub(super) fn end_for(&mut self, damage: Damage) {
        let advice = if damage.touches(&["definition"]) { "Define it again, or delete it" } else { "Start it again" };
        let reason = format!("its record in the store is damaged: {damage}. {advice}");
        let order = WriterOrder::End(StopPoint::Immediately);
        let ended = WriterState { order, reason, revision: self.state.revision, ..WriterState::default() };
        self.must_be_stopped = self.state != ended;
        self.state = ended;
        self.node = None;
        self.lease = None;
        self.damage = Some(damage);
    }

    /// Whether its definition is only a stand-in.
    pub(super) fn has_lost_definition(&self) -> bool {
        self.damage.as_ref().is_some_and(|damage| damage.touches(&["definition"]))
    }

    /// Stores that a locked, damaged writer has ended.
    pub(super) async fn stop_for_damage(&mut self, transaction: &mut Transaction) -> Result<()> {
        // Its state may no longer say which file it had, or whether that was on its way.
        let select =
            sql("SELECT * FROM spooled_files WHERE status IN ('writing', 'message') AND writer = $1 {for_update}");
        let reason = format!(
            "writer {} had it when the writer's record was damaged, so it is unknown what printed. Check the output; \
             release it to print it",
            self.name
        );
        for row in select.bind(&self.name).all(&mut *transaction).await? {
            transition(transaction, &mut SpooledFile::from_row(&row), FileAction::Hold, SYSTEM, &reason).await?;
        }
        self.must_be_stopped = false;
        transaction.emit(self.event("ended", SYSTEM));
        transaction.wake(WRITERS_SIGNAL);
        self.save(transaction).await
    }
}

impl WriterDefinition {
    /// What is shown in place of a definition that cannot be read.
    pub(super) fn stand_in(queue: Name) -> Self {
        Self {
            queue,
            destination: String::new(),
            to: None,
            paper: None,
            description: None,
            form_type: None,
            form_message: None,
            file_separators: None,
            auto_end: None,
            split_by: None,
            file_name: None,
            timeout: None,
            hold_interrupted: None,
            wait_for_close: None,
            reserved_port: None,
            authorization: None,
            fingerprint: None,
            smtp: None,
            from: None,
            domains: Vec::new(),
            subject: None,
            body: None,
        }
    }
}
