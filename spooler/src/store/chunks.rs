//! Removing the chunks of one content.

use super::{Transaction, blob, sql};
use crate::Result;

/// Content up to this size is deleted with its file. More would keep other transactions waiting.
const SMALL_BYTES: u64 = 1 << 20;

/// Deletes the content of a file that is being deleted, or leaves it to be swept if it has many bytes.
pub(crate) async fn discard(transaction: &mut Transaction, content: &str, bytes: u64) -> Result<()> {
    if bytes <= SMALL_BYTES {
        sql("DELETE FROM chunks WHERE content = $1").bind(content).run(transaction).await?;
        blob::release(transaction, content).await.map(drop)
    } else {
        sql("INSERT INTO loose_contents (content, keep_until) VALUES ($1, 0) ON CONFLICT DO NOTHING")
            .bind(content)
            .run(transaction)
            .await
            .map(drop)
    }
}

/// Has all the content swept that nothing refers to, for when a deleted file's row no longer said which was its own.
pub(crate) async fn discard_orphans(transaction: &mut Transaction) -> Result<()> {
    let insert = sql("INSERT INTO loose_contents (content, keep_until)
         SELECT content, 0 FROM (SELECT content FROM chunks EXCEPT SELECT content FROM spooled_files) AS orphans
         WHERE 1 = 1 ON CONFLICT DO NOTHING");
    insert.run(transaction).await.map(drop)
}
