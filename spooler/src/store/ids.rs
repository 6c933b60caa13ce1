//! The counters that give out ids, and moving them on when a backup is restored.
//!
//! The store that a backup was taken of has gone on giving out ids, and the backup cannot know how many. So a backup
//! records when it was taken, and the store that is made of it skips more ids than could have been used since then. A
//! second restore of the same backup comes later, and so skips those of the first too.

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use sqlx::{AssertSqlSafe, SqliteConnection};

use super::dialect::SqlDialect;
use super::{Transaction, sql};
use crate::Result;

/// Each table with a counter, and more ids than it can use in a millisecond.
const IDS_PER_MILLISECOND: [(&str, i64); 4] = [("spooled_files", 10), ("jobs", 10), ("tokens", 10), ("events", 100)];

/// Added to a backup's age, for clocks that disagree.
const MARGIN: Duration = Duration::from_mins(1);

/// A backup's time is in SQLite's `user_version`, which every version of the schema has. That holds 31 bits, so it
/// counts seconds from the start of 2025. It is 0 in a store that is no backup.
const FIRST_BACKUP_TIME: Timestamp = Timestamp::constant(1_735_689_600, 0);

/// Marks a copy as a backup that was taken at this time. The copy of a backup keeps the earlier time.
pub(crate) async fn mark_as_backup(copy: &mut SqliteConnection, taken: Timestamp) -> Result<()> {
    if sqlx::query_scalar::<_, i64>("PRAGMA user_version").fetch_one(&mut *copy).await? == 0 {
        let seconds = taken.duration_since(FIRST_BACKUP_TIME).as_secs().clamp(1, i32::MAX.into());
        sqlx::query(AssertSqlSafe(format!("PRAGMA user_version = {seconds}"))).execute(copy).await?;
    }
    Ok(())
}

/// How long ago a store was taken as a backup, if it is one that has never been served.
pub(super) async fn backup_age(store: &mut Transaction) -> Result<Option<Duration>> {
    if store.dialect() != SqlDialect::Sqlite {
        return Ok(None);
    }
    let seconds: i64 = sql("PRAGMA user_version").one(store).await?.get("user_version")?;
    let taken = FIRST_BACKUP_TIME + SignedDuration::from_secs(seconds);
    Ok((seconds > 0).then(|| Timestamp::now().duration_since(taken).try_into().unwrap_or_default()))
}

/// Makes a backup a store in its own right. Any other store is left as it is.
pub(super) async fn restore(store: &mut Transaction) -> Result<()> {
    if let Some(age) = backup_age(store).await? {
        skip_ids(store, age).await?;
        sql("PRAGMA user_version = 0").run(store).await?;
        tracing::info!("this store is a restored backup, so new ids start above any that may have been used since");
    }
    Ok(())
}

/// Moves every counter past the ids that could have been used in this time.
pub(super) async fn skip_ids(store: &mut Transaction, age: Duration) -> Result<()> {
    let milliseconds = (age + MARGIN).as_millis() as i64;
    for (table, rate) in IDS_PER_MILLISECOND {
        let last = last_id(store, table).await?;
        set_last_id(store, table, last.saturating_add(milliseconds * rate)).await?;
    }
    Ok(())
}

/// The last id that a table's counter has given out, or 0.
pub(super) async fn last_id(store: &mut Transaction, table: &str) -> Result<i64> {
    let select = match store.dialect() {
        SqlDialect::Sqlite => sql("SELECT MAX(CAST(seq AS BIGINT)) AS last FROM sqlite_sequence WHERE name = $1"),
        SqlDialect::Postgres => {
            sql("SELECT pg_sequence_last_value(CAST(pg_get_serial_sequence($1, 'id') AS regclass)) AS last")
        }
    };
    Ok(select.bind(table).one(store).await?.get::<Option<i64>>("last")?.unwrap_or(0))
}

pub(super) async fn set_last_id(store: &mut Transaction, table: &str, last: i64) -> Result<()> {
    let write = match store.dialect() {
        _ if last <= 0 => return Ok(()),
        SqlDialect::Sqlite => {
            sql("DELETE FROM sqlite_sequence WHERE name = $1").bind(table).run(store).await?;
            sql("INSERT INTO sqlite_sequence (name, seq) VALUES ($1, $2)")
        }
        SqlDialect::Postgres => sql("SELECT setval(pg_get_serial_sequence($1, 'id'), $2)"),
    };
    write.bind(table).bind(&last).run(store).await.map(drop)
}

#[cfg(test)]
mod tests {
    use super::super::{schema, table};

    #[tokio::test]
    async fn every_counter_is_moved_on() {
        let tables = table::tables(schema::LATEST).await.unwrap();
        let mut counted: Vec<_> = tables.iter().filter(|table| table.is_serial).map(|table| &table.name).collect();
        let mut moved = super::IDS_PER_MILLISECOND.map(|(table, _)| table);
        counted.sort();
        moved.sort_unstable();
        assert_eq!(counted, moved);
    }
}
