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
        sql("INSERT INTO loose_contents (content, keep_until) VALUES ($1, 0)")
            .bind(content)
            .run(transaction)
            .await
            .map(drop)
    }
}
