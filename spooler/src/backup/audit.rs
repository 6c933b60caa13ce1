//! Checking all the content of an SQLite store, such as a backup, against its checksums.

use std::collections::{BTreeMap, BTreeSet};

use futures_util::TryStreamExt;
use greenbar_page::Chunk;
use sqlx::SqliteConnection;

use crate::content::checked_part;
use crate::store::blob;
use crate::{DataStream, Result};

/// Names each spooled file, printer file and resource that has a damaged or missing part.
pub(crate) async fn damaged(store: &mut SqliteConnection) -> Result<Vec<String>> {
    let mut damaged: BTreeSet<String> = incomplete_files(store).await?.map(|id| format!("spooled file {id}")).collect();
    for digest in altered_blobs(store).await? {
        // Any other holder is named for what it is.
        let select = "SELECT COALESCE('spooled file ' || id, holder) FROM blob_holds
             LEFT JOIN spooled_files ON content = holder
             WHERE digest = $1 AND holder NOT IN (SELECT content FROM loose_contents)";
        damaged.extend(sqlx::query_scalar::<_, String>(select).bind(digest).fetch_all(&mut *store).await?);
    }
    Ok(damaged.into_iter().collect())
}

/// The files whose sound chunks do not add up to their pages or, if they are kept as they came, to their bytes.
async fn incomplete_files(store: &mut SqliteConnection) -> Result<impl Iterator<Item = i64> + use<>> {
    let select = "SELECT id, data_stream = $1, pages, bytes, data FROM spooled_files LEFT JOIN chunks USING (content)";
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
        *missing.entry(id).or_insert(expected) -= found as i64;
    }
    Ok(missing.into_iter().filter(|(_, missing)| *missing != 0).map(|(id, _)| id))
}

/// The digests of the blobs that do not match them. One blob is in memory at a time.
async fn altered_blobs(store: &mut SqliteConnection) -> Result<Vec<String>> {
    let mut altered = Vec::new();
    for digest in sqlx::query_scalar::<_, String>("SELECT digest FROM blobs").fetch_all(&mut *store).await? {
        let select = sqlx::query_scalar::<_, Vec<u8>>("SELECT data FROM blobs WHERE digest = $1").bind(&digest);
        if blob::digest(&select.fetch_one(&mut *store).await?) != digest {
            altered.push(digest);
        }
    }
    Ok(altered)
}
