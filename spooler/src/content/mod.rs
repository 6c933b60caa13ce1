//! The content of spooled files: chunks of pages, and the images, forms and fonts that they use.

pub(crate) mod blob;
mod read;
mod search;
mod upload;

pub use self::read::Content;
pub use self::search::Match;
pub(crate) use self::upload::Upload;
use crate::store::{Transaction, sql};
use crate::{Result, SpooledFile};

/// Content up to this size is deleted with its file. More would keep other transactions waiting.
const SMALL_BYTES: u64 = 1 << 20;

/// Deletes the content of a file that is being deleted, or leaves it to be swept.
pub(crate) async fn discard(transaction: &mut Transaction, file: &SpooledFile) -> Result<()> {
    let content = &file.hidden.content;
    if file.bytes <= SMALL_BYTES {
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
