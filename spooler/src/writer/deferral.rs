//! MAXPAGES: keeping large files waiting during the hours that their queue names, while it has a writer.

use std::time::Duration;

use jiff::civil::Time;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};

use super::row::WriterRow;
use crate::spooled_file::{FileAction, transition};
use crate::store::{Transaction, sql};
use crate::{Name, PageLimit, Queue, Result, SpooledFile, Status};

/// The longest wait for a period to begin or end. Looking again this often allows for a change of the clocks.
const LONGEST_WAIT: Duration = Duration::from_mins(15);

/// The size of file that may print just now.
pub(super) struct PageAllowance {
    pub pages: u64,
    /// How long until that may change by itself.
    pub lasts: Option<Duration>,
}

/// Defers the queue's ready files that are too large just now, and readies those that no longer are.
pub(super) async fn apply(
    transaction: &mut Transaction,
    queue: &Queue,
    zone: &TimeZone,
    writer: &Name,
) -> Result<PageAllowance> {
    let limits = &queue.definition.max_pages;
    let mut allowance = PageAllowance { pages: u64::MAX, lasts: None };
    if !limits.is_empty() {
        let now: Timestamp = sql("SELECT {now} AS now").one(&mut *transaction).await?.get("now")?;
        let time = zone.to_datetime(now).time();
        allowance.lasts = limits.iter().flat_map(|limit| [limit.from, limit.to]).map(|edge| wait(time, edge)).min();
        if let Some(PageLimit { pages, from, to }) = in_force(limits, time) {
            allowance.pages = *pages;
            let from = from.strftime("%H:%M");
            let to = to.strftime("%H:%M");
            let reason = format!("queue {} prints no file of more than {pages} pages from {from} to {to}", queue.name);
            let select = sql("SELECT * FROM spooled_files WHERE queue = $1 AND band = $2 AND pages > $3 {skip_locked}");
            for row in select.bind(&queue.name).bind(&Status::Ready.band()).bind(pages).all(&mut *transaction).await? {
                transition(transaction, &mut SpooledFile::from_row(&row), FileAction::Defer, writer, &reason).await?;
            }
        }
    }
    undefer(transaction, &queue.name, allowance.pages, writer, "it is no longer too large to print").await?;
    Ok(allowance)
}

/// Readies all of a queue's deferred files if the queue has no started writer left.
pub(super) async fn undefer_if_no_writer(transaction: &mut Transaction, queue: &Name, writer: &Name) -> Result<()> {
    let writers = WriterRow::load_all(&mut *transaction).await?;
    if writers.iter().any(|row| row.definition.queue == *queue && !row.state.order.is_end()) {
        return Ok(());
    }
    undefer(transaction, queue, u64::MAX, writer, "its queue has no started writer").await
}

async fn undefer(transaction: &mut Transaction, queue: &Name, pages: u64, writer: &Name, reason: &str) -> Result<()> {
    // Ordering by `id + 0` and not by `id` keeps SQLite from reading the whole queue through its index by id.
    let select =
        sql("SELECT * FROM spooled_files WHERE queue = $1 AND band = $2 AND pages <= $3 ORDER BY id + 0 {for_update}");
    for row in select.bind(queue).bind(&Status::Deferred.band()).bind(&pages).all(&mut *transaction).await? {
        transition(transaction, &mut SpooledFile::from_row(&row), FileAction::Undefer, writer, reason).await?;
    }
    Ok(())
}

/// Of the periods that hold this time, the one with the smallest limit.
fn in_force(limits: &[PageLimit], time: Time) -> Option<&PageLimit> {
    let holds = |PageLimit { from, to, .. }: &&PageLimit| {
        if from < to { (*from..*to).contains(&time) } else { time >= *from || time < *to }
    };
    limits.iter().filter(holds).min_by_key(|limit| limit.pages)
}

/// How long to wait for the time of day `edge`.
fn wait(now: Time, edge: Time) -> Duration {
    let ahead = now.duration_until(edge);
    let ahead = if ahead.is_positive() { ahead } else { ahead + SignedDuration::from_hours(24) };
    ahead.unsigned_abs().min(LONGEST_WAIT)
}

#[cfg(test)]
mod tests {
    use jiff::civil::time;

    use super::*;

    #[test]
    fn the_smallest_limit_holds_and_a_period_may_pass_midnight() {
        let limit = |pages, from, to| PageLimit { pages, from: time(from, 0, 0, 0), to: time(to, 0, 0, 0) };
        let limits = [limit(40, 8, 17), limit(10, 12, 13), limit(500, 22, 6)];
        let pages_at = |hour| in_force(&limits, time(hour, 0, 0, 0)).map(|limit| limit.pages);
        assert_eq!([7, 8, 12, 13, 17].map(pages_at), [None, Some(40), Some(10), Some(40), None]);
        assert_eq!([22, 0, 6].map(pages_at), [Some(500), Some(500), None]);
    }

    #[test]
    fn the_wait_for_an_edge_passes_midnight() {
        assert_eq!(wait(time(23, 59, 0, 0), time(0, 1, 0, 0)), Duration::from_mins(2));
        assert_eq!(wait(time(8, 0, 0, 0), time(8, 0, 0, 0)), LONGEST_WAIT);
    }
}
