//! Replacing the rows of spooled files that SQLite itself cannot read.
//!
//! Each row starts with a header that gives the sizes of its values. If those do not add up, every statement that reads
//! the row fails, and so may one that deletes it. Such a row is replaced by one that has what the indexes and the
//! history still say of the file, and is damaged in every other column. From then on it is like any damaged row.

use std::path::Path;

use sqlx::{AssertSqlSafe, ConnectOptions, Connection, Executor, SqliteConnection};

use super::dialect::StoreFault;
use super::{Backend, Database, sqlite};
use crate::{Error, Id, Result};

/// SQL for what is known of the file `$1` without reading its row. Each index is scanned, which `id + 0` makes sure of.
const KNOWN_VALUES: &str = "SELECT id, owner, queue, band, priority, place,
     (SELECT status FROM spooled_files INDEXED BY spooled_files_by_status WHERE id + 0 = $1) AS status,
     (SELECT job_id FROM spooled_files INDEXED BY spooled_files_by_job
         WHERE job_id IS NOT NULL AND id + 0 = $1) AS job_id,
     COALESCE((SELECT name FROM events WHERE spooled_file = $1 AND topic = 'spooled_file'), X'') AS name,
     EXISTS (SELECT 1 FROM open_files WHERE spooled_file = $1 AND written_at IS NOT NULL) AS open
     FROM spooled_files INDEXED BY spooled_files_in_order_by_owner WHERE id + 0 = $1";

/// The columns that [`KNOWN_VALUES`] gives.
const KNOWN_COLUMNS: &[&str] =
    &["id", "owner", "queue", "band", "priority", "place", "status", "job_id", "name", "open"];

/// The name of a column of `spooled_files`, and whether it must have a value.
type FileColumn = (String, bool);

impl Database {
    /// Replaces the malformed rows of an SQLite store's files, and gives their ids.
    pub(crate) async fn replace_malformed_files(&self) -> Result<Vec<Id>> {
        match &self.backend {
            Backend::Sqlite(sqlite) => replace(&sqlite.path).await,
            Backend::Postgres(_) => Ok(Vec::new()),
        }
    }
}

/// Replaces the malformed rows of the files in a store of any version, and gives their ids. It reads every file's row,
/// and keeps others from writing only if it finds one.
pub(crate) async fn replace(path: &Path) -> Result<Vec<Id>> {
    // To check a foreign key, SQLite would read the row that is being deleted.
    let mut store = sqlite::options(path).foreign_keys(false).connect().await?;
    let replaced = find_and_replace(&mut store).await;
    store.close().await?;
    replaced
}

async fn find_and_replace(store: &mut SqliteConnection) -> Result<Vec<Id>> {
    let select = sqlx::query_as(r#"SELECT name, "notnull" FROM pragma_table_info('spooled_files') ORDER BY cid"#);
    let columns: Vec<FileColumn> = select.fetch_all(&mut *store).await?;
    let Some((last_column, _)) = columns.last() else { return Ok(Vec::new()) };
    // The search comes first, since a transaction that has met a malformed row can no longer write.
    let ids = find(store, last_column).await?;
    if !ids.is_empty() {
        replace_rows(store, &columns, &ids).await.map_err(|error| match error {
            Error::Damaged(cause) => {
                let files: Vec<String> = ids.iter().map(|id| format!("spooled file {id}")).collect();
                let files = files.join(", ");
                Error::Damaged(format!("SQLite can neither read nor replace {files} ({cause}); restore a backup"))
            }
            other => other,
        })?;
    }
    Ok(ids.into_iter().map(Id).collect())
}

/// Finds the malformed rows by halving each stretch of ids that cannot be read.
async fn find(store: &mut SqliteConnection, last_column: &str) -> Result<Vec<i64>> {
    if can_read(store, last_column, i64::MIN, i64::MAX).await? {
        return Ok(Vec::new());
    }
    // A row's id is stored in front of its header.
    let select = sqlx::query_scalar("SELECT id FROM spooled_files NOT INDEXED ORDER BY id");
    let ids: Vec<i64> = select.fetch_all(&mut *store).await?;
    let mut malformed = Vec::new();
    let mut stretches = vec![&ids[..]];
    while let Some(stretch) = stretches.pop() {
        let (Some(&first), Some(&last)) = (stretch.first(), stretch.last()) else { continue };
        if can_read(store, last_column, first, last).await? {
            continue;
        }
        match stretch.split_at(stretch.len() / 2) {
            ([], _) => malformed.push(first),
            (earlier, later) => stretches.extend([later, earlier]),
        }
    }
    Ok(malformed)
}

/// Reads the last column of some rows, for which SQLite goes through the whole of each header.
async fn can_read(store: &mut SqliteConnection, last_column: &str, first: i64, last: i64) -> Result<bool> {
    let select = format!("SELECT MAX(length({last_column})) FROM spooled_files WHERE id BETWEEN $1 AND $2");
    match sqlx::query(AssertSqlSafe(select)).bind(first).bind(last).execute(store).await {
        Ok(_) => Ok(true),
        Err(error) if matches!(StoreFault::of(&error), Some(StoreFault::Malformed)) => Ok(false),
        Err(error) => Err(error.into()),
    }
}

async fn replace_rows(store: &mut SqliteConnection, columns: &[FileColumn], ids: &[i64]) -> Result<()> {
    let mut transaction = store.begin_with("BEGIN IMMEDIATE").await?;
    transaction.execute(AssertSqlSafe(format!("CREATE TEMP TABLE known ({})", KNOWN_COLUMNS.join(", ")))).await?;
    for id in ids {
        let insert = sqlx::query(AssertSqlSafe(format!("INSERT INTO known {KNOWN_VALUES}"))).bind(id);
        if insert.execute(&mut *transaction).await?.rows_affected() != 1 {
            return Err(Error::Damaged(format!("an index does not have the id {id}")));
        }
    }
    // To take a row out of an index, SQLite would read it. So the indexes are dropped, and made again afterwards.
    let select = "SELECT name, sql FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'spooled_files'";
    let indexes: Vec<(String, String)> = sqlx::query_as(select).fetch_all(&mut *transaction).await?;
    let mut statements: Vec<String> = indexes.iter().map(|(name, _)| format!("DROP INDEX {name}")).collect();
    let values: Vec<&str> = columns.iter().map(stand_in).collect();
    statements.push("DELETE FROM spooled_files WHERE id IN (SELECT id FROM known)".to_owned());
    statements.push(format!("INSERT INTO spooled_files SELECT {} FROM known", values.join(", ")));
    statements.extend(indexes.into_iter().map(|(_, definition)| definition));
    for statement in statements {
        transaction.execute(AssertSqlSafe(statement)).await?;
    }
    // If it was the row's length that was damaged, deleting it has freed the wrong bytes, perhaps another row's.
    let check = sqlx::query_scalar("SELECT * FROM pragma_quick_check('spooled_files')");
    let findings: Vec<String> = check.fetch_all(&mut *transaction).await?;
    if let Some(fault) = findings.into_iter().find(|finding| sqlite::is_structural_fault(finding)) {
        return Err(Error::Damaged(fault));
    }
    Ok(transaction.commit().await?)
}

/// SQL for a column's value in a new row. No column holds bytes, so no reader takes those for sound.
fn stand_in((name, is_required): &FileColumn) -> &str {
    match is_required {
        _ if KNOWN_COLUMNS.contains(&name.as_str()) => name,
        true => "X''",
        false => "NULL",
    }
}
