//! Files stored once under their SHA-256, for as long as a spooled file, printer file or resource holds them.

use greenbar_page::Digest;
use sha2::{Digest as _, Sha256};

use super::{Database, Transaction, sql};
use crate::{Error, Result};

/// The SHA-256 of some bytes, in hexadecimal.
pub(crate) fn digest(bytes: &[u8]) -> String {
    Digest(Sha256::digest(bytes).into()).to_string()
}

/// Holds a blob that is already stored. Gives false if it is not.
pub(crate) async fn hold_stored(transaction: &mut Transaction, holder: &str, digest: &str, name: &str) -> Result<bool> {
    let insert = sql("INSERT INTO blob_holds (holder, digest, name)
         SELECT $1, digest, $3 FROM blobs WHERE digest = $2 {for_share}
         ON CONFLICT (holder, digest) DO UPDATE SET name = excluded.name");
    Ok(insert.bind(holder).bind(digest).bind(name).run(transaction).await? == 1)
}

/// Holds a blob, and stores it unless it is there.
pub(crate) async fn hold(
    transaction: &mut Transaction,
    holder: &str,
    digest: &str,
    name: &str,
    bytes: &[u8],
) -> Result<()> {
    while !hold_stored(transaction, holder, digest, name).await? {
        let insert = sql("INSERT INTO blobs (digest, data) VALUES ($1, $2) ON CONFLICT DO NOTHING");
        insert.bind(digest).bind(bytes).run(transaction).await?;
    }
    Ok(())
}

/// Replaces a stored blob that has been damaged, so that storing a file again mends all that holds it.
pub(crate) async fn mend(transaction: &mut Transaction, digest: &str, bytes: &[u8]) -> Result<()> {
    let update = sql("UPDATE blobs SET data = $2 WHERE digest = $1 AND data <> $2");
    update.bind(digest).bind(bytes).run(transaction).await.map(drop)
}

/// Lets go of all that a holder has. What nothing else holds is swept later. Gives their number.
pub(crate) async fn release(transaction: &mut Transaction, holder: &str) -> Result<u64> {
    sql("DELETE FROM blob_holds WHERE holder = $1").bind(holder).run(transaction).await
}

/// Reads a blob and checks it against its digest.
pub(crate) async fn read(database: &Database, wanted: &str) -> Result<Option<Vec<u8>>> {
    let Some(row) = sql("SELECT data FROM blobs WHERE digest = $1").bind(wanted).optional(database).await? else {
        return Ok(None);
    };
    let bytes: Vec<u8> = row.get("data")?;
    if digest(&bytes) != wanted {
        return Err(Error::Damaged(format!("the image, form, font or source {wanted} does not match its checksum")));
    }
    Ok(Some(bytes))
}

/// Makes `holder` hold all that `other` does.
pub(crate) async fn hold_same(transaction: &mut Transaction, other: &str, holder: &str) -> Result<()> {
    let insert = sql("INSERT INTO blob_holds (holder, digest, name)
         SELECT $2, digest, name FROM blob_holds WHERE holder = $1 ON CONFLICT DO NOTHING");
    insert.bind(other).bind(holder).run(transaction).await.map(drop)
}

/// Deletes the blobs that nothing holds.
pub(crate) async fn sweep(database: &Database) -> Result<()> {
    let unheld =
        sql("SELECT digest FROM blobs WHERE NOT EXISTS (SELECT 1 FROM blob_holds WHERE digest = blobs.digest)");
    for row in unheld.all(database).await? {
        // A damaged key cannot be named in a statement, and must not keep the others from being swept.
        let Ok(digest) = row.get::<String>("digest") else { continue };
        // The foreign key refuses if something has taken hold of it since.
        match database.run(sql("DELETE FROM blobs WHERE digest = $1").bind(&digest)).await {
            Ok(_) | Err(Error::Conflict(_)) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(())
}
