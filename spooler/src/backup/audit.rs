//! Checking a backup: its structure, each of its rows, and all its content.

use std::collections::{BTreeMap, BTreeSet};

use futures_util::TryStreamExt;
use greenbar_page::Chunk;
use sqlx::{AssertSqlSafe, SqliteConnection};

use crate::content::checked_part;
use crate::store::{SqlRow, blob, sqlite};
use crate::{DataStream, Error, Result, row_check};

/// Names each thing that has a damaged row, or a damaged or missing part.
pub(super) async fn damaged(store: &mut SqliteConnection) -> Result<BTreeSet<String>> {
    let mut damaged = check_structure(store).await?;
    for table in row_check::CHECKED_TABLES {
        let mut rows = sqlx::query(AssertSqlSafe(format!("SELECT * FROM {table}"))).fetch(&mut *store);
        while let Some(row) = rows.try_next().await? {
            damaged.extend(row_check::damaged_subject(table, &SqlRow::Sqlite(row)));
        }
    }
    let orphans = sqlx::query_scalar::<_, i64>("SELECT rowid FROM pragma_foreign_key_check('spooled_files')");
    let orphans = orphans.fetch_all(&mut *store).await?;
    damaged.extend(incomplete_files(store).await?.chain(orphans).map(|id| format!("spooled file {id}")));
    for digest in altered_blobs(store).await? {
        // Any other holder is named for what it is.
        let select = "SELECT CAST(COALESCE('spooled file ' || id, holder) AS BLOB) FROM blob_holds
             LEFT JOIN spooled_files ON content = holder
             WHERE digest = $1 AND holder NOT IN (SELECT content FROM loose_contents)";
        let holders = sqlx::query_scalar::<_, Vec<u8>>(select).bind(digest).fetch_all(&mut *store).await?;
        damaged.extend(holders.iter().map(|holder| String::from_utf8_lossy(holder).into_owned()));
    }
    Ok(damaged)
}

/// Refuses a copy that SQLite could not use. An index that disagrees with its table is rebuilt, and named.
async fn check_structure(store: &mut SqliteConnection) -> Result<BTreeSet<String>> {
    let faults = structural_faults(store).await?;
    if faults.is_empty() {
        return Ok(BTreeSet::new());
    }
    sqlx::query("REINDEX").execute(&mut *store).await?;
    if let Some(fault) = structural_faults(store).await?.first() {
        return Err(Error::Damaged(format!("the copy fails its check: {fault}")));
    }
    let indexes = faults.iter().filter_map(|fault| fault.split_once("index ")?.1.split(' ').next());
    Ok(indexes.map(|index| format!("a value in the index {index}")).collect())
}

async fn structural_faults(store: &mut SqliteConnection) -> Result<Vec<String>> {
    let mut faults: Vec<String> = sqlx::query_scalar("PRAGMA integrity_check(100000)").fetch_all(store).await?;
    faults.retain(|fault| sqlite::is_structural_fault(fault));
    Ok(faults)
}

/// The files whose sound chunks do not add up to their pages or, if they are kept as they came, to their bytes.
async fn incomplete_files(store: &mut SqliteConnection) -> Result<impl Iterator<Item = i64> + use<>> {
    let select = "SELECT id, data_stream IS $1, CAST(pages AS BIGINT), CAST(bytes AS BIGINT),
         CASE WHEN typeof(chunks.first_page) = 'integer' THEN CAST(data AS BLOB) END
         FROM spooled_files LEFT JOIN chunks USING (content)";
    let mut chunks = sqlx::query_as::<_, (i64, bool, i64, i64, Option<Vec<u8>>)>(select)
        .bind(DataStream::Pages.as_str())
        .fetch(store);
    let mut missing = BTreeMap::new();
    while let Some((id, has_pages, pages, bytes, data)) = chunks.try_next().await? {
        let data = data.unwrap_or_default();
        let (expected, found) = if has_pages {
            (pages, Chunk::open(&data).map_or(0, |chunk| chunk.page_count()))
        } else {
            (bytes, checked_part(&data).map_or(0, <[u8]>::len))
        };
        let left = missing.entry(id).or_insert(expected);
        *left = i64::saturating_sub(*left, found as i64);
    }
    Ok(missing.into_iter().filter(|(_, missing)| *missing != 0).map(|(id, _)| id))
}

/// The digests of the blobs that do not match them. One blob is in memory at a time.
async fn altered_blobs(store: &mut SqliteConnection) -> Result<Vec<String>> {
    let mut altered = Vec::new();
    for place in sqlx::query_scalar::<_, i64>("SELECT rowid FROM blobs").fetch_all(&mut *store).await? {
        let select = sqlx::query_as("SELECT CAST(digest AS BLOB), CAST(data AS BLOB) FROM blobs WHERE rowid = $1");
        let (digest, data): (Vec<u8>, Vec<u8>) = select.bind(place).fetch_one(&mut *store).await?;
        if blob::digest(&data).as_bytes() != digest {
            altered.push(String::from_utf8_lossy(&digest).into_owned());
        }
    }
    Ok(altered)
}
