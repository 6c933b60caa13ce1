//! Running totals of the files of each queue, owner and status, so that counting a long queue reads none of its files.

use std::collections::BTreeMap;

use super::{Transaction, sql};
use crate::sql_value::SqlParameter;
use crate::{Name, Result};

/// A queue, an owner and the word for a status.
type TallyKey = (Name, Name, &'static str);

/// What one file's row adds to the totals.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FileTally {
    group: TallyKey,
    pages: i64,
}

impl FileTally {
    pub(crate) fn new(queue: &Name, owner: &Name, status: &'static str, pages: u64) -> Self {
        Self { group: (queue.clone(), owner.clone(), status), pages: pages.cast_signed() }
    }
}

/// The changes in files and pages that a transaction makes to the totals.
#[derive(Default)]
pub(crate) struct TallyChanges(BTreeMap<TallyKey, [i64; 2]>);

impl TallyChanges {
    /// Notes that a row has changed. One that is new has no `before`, and one that is deleted has no `after`.
    pub(crate) fn replace(&mut self, before: Option<&FileTally>, after: Option<&FileTally>) {
        for (tally, sign) in [(before, -1), (after, 1)] {
            if let Some(FileTally { group, pages }) = tally {
                let change = self.0.entry(group.clone()).or_default();
                *change = [change[0] + sign, change[1] + sign * pages];
            }
        }
    }

    /// Every transaction does this last, and in the order of the keys, so none can deadlock over these rows.
    pub(super) async fn store(mut self, transaction: &mut Transaction) -> Result<()> {
        self.0.retain(|_, change| *change != [0, 0]);
        if self.0.is_empty() {
            return Ok(());
        }
        let mut upsert = sql("INSERT INTO tallies (queue, owner, status, files, pages) VALUES ");
        for (index, ((queue, owner, status), [files, pages])) in self.0.iter().enumerate() {
            let row = [
                queue.into_value(),
                owner.into_value(),
                (*status).into_value(),
                files.into_value(),
                pages.into_value(),
            ];
            upsert.push(if index == 0 { "" } else { ", " }).values(row);
        }
        upsert.push(
            " ON CONFLICT (queue, owner, status)
             DO UPDATE SET files = tallies.files + excluded.files, pages = tallies.pages + excluded.pages",
        );
        upsert.run(transaction).await.map(drop)
    }
}
