//! The content of spooled files: chunks of pages, and the images, forms and fonts that they use.

pub(crate) mod audit;
pub(crate) mod blob;
mod read;
mod search;
mod upload;

use sha2::{Digest as _, Sha256};

pub use self::read::SpooledFileContent;
pub use self::search::Match;
pub(crate) use self::upload::Upload;
use crate::store::{Transaction, sql};
use crate::{Result, SpooledFile};

/// Content up to this size is deleted with its file. More would keep other transactions waiting.
const SMALL_BYTES: u64 = 1 << 20;

/// A part of PCL or a PDF that is kept as it came, without the checksum at its end, if it matches that.
fn checked_part(data: &[u8]) -> Option<&[u8]> {
    let (part, checksum) = data.split_last_chunk::<32>()?;
    (Sha256::digest(part)[..] == checksum[..]).then_some(part)
}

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
