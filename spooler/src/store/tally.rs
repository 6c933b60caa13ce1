//! Running totals of the files of each queue, owner and status, so that counting a long queue reads none of its files.

use std::collections::BTreeMap;

use super::dialect::SqlDialect;
use super::{Transaction, sql};
use crate::sql_value::SqlParameter;
use crate::{Name, Result};

/// A queue, an owner and the word for a status.
type TallyKey = (Name, Name, &'static str);

/// SQL for the pages of a group of files. A damaged number counts as 0, where it could make the sum fail.
pub(crate) const SUM_OF_PAGES: &str =
    "CAST(SUM(CASE WHEN pages BETWEEN 0 AND 1000000000000 THEN pages ELSE 0 END) AS BIGINT)";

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
pub(crate) struct TallyChanges {
    changes: BTreeMap<TallyKey, [i64; 2]>,
    must_recount: bool,
}

impl TallyChanges {
    /// Notes that a row has changed. One that is new has no `before`, and one that is deleted has no `after`.
    pub(crate) fn replace(&mut self, before: Option<&FileTally>, after: Option<&FileTally>) {
        for (tally, sign) in [(before, -1), (after, 1)] {
            if let Some(FileTally { group, pages }) = tally {
                let change = self.changes.entry(group.clone()).or_default();
                *change = [change[0] + sign, change[1] + sign * pages];
            }
        }
    }

    /// Has all the totals counted again from the files, for when damage has hidden what a row added to them.
    pub(crate) fn recount(&mut self) {
        self.must_recount = true;
    }

    /// Every transaction does this last, and in the order of the keys, so none can deadlock over these rows.
    pub(super) async fn store(mut self, transaction: &mut Transaction) -> Result<()> {
        if self.must_recount {
            return recount(transaction).await;
        }
        self.changes.retain(|_, change| *change != [0, 0]);
        if self.changes.is_empty() {
            return Ok(());
        }
        let mut upsert = sql("INSERT INTO tallies (queue, owner, status, files, pages) VALUES ");
        for (index, ((queue, owner, status), [files, pages])) in self.changes.iter().enumerate() {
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

async fn recount(transaction: &mut Transaction) -> Result<()> {
    if transaction.dialect() == SqlDialect::Postgres {
        // A transaction that has changed the totals commits before the count, and any other adds to them after it.
        sql("LOCK TABLE tallies IN EXCLUSIVE MODE").run(transaction).await?;
    }
    sql("DELETE FROM tallies").run(transaction).await?;
    let mut insert = sql("INSERT INTO tallies (queue, owner, status, files, pages)
         SELECT COALESCE(queue, ''), COALESCE(owner, ''), COALESCE(status, ''), COUNT(*), ");
    insert.push(SUM_OF_PAGES).push(" FROM spooled_files GROUP BY 1, 2, 3");
    insert.run(transaction).await.map(drop)
}
