//! Which jobs the receiver's encoding is for.

use std::fs::File;
use std::io;

use greenbar_ccsid::Encoding;
use greenbar_convert::contradicts_encoding;
use greenbar_input::HEAD_BYTES;
use tokio::io::{AsyncReadExt, AsyncSeekExt};

/// Whether a data file may be in the encoding that the receiver is set up with.
///
/// One receiver takes EBCDIC from an IBM i and ASCII from other systems. Its encoding is that of one of the two, and
/// that of a job of the other kind is recognised.
pub(super) async fn may_be_in_encoding(encoding: Encoding, data: &File) -> io::Result<bool> {
    let mut data = tokio::fs::File::from_std(data.try_clone()?);
    let mut head = Vec::new();
    (&mut data).take(HEAD_BYTES as u64).read_to_end(&mut head).await?;
    // The two handles share one position.
    data.rewind().await?;
    Ok(!contradicts_encoding(&head, encoding))
}
