//! Version 2: each spooled file's warnings are messages, where they were plain texts.

use futures_util::future::BoxFuture;

use crate::Result;
use crate::store::{Transaction, json, sql};
use crate::stored::StoredWarnings;

/// How many files are in memory at once.
const FILES_AT_ONCE: u32 = 200;

pub(super) fn run(transaction: &mut Transaction) -> BoxFuture<'_, Result<()>> {
    Box::pin(async move {
        let mut last_id: i64 = 0;
        loop {
            let select = sql("SELECT id, warnings FROM spooled_files WHERE id > $1 ORDER BY id LIMIT $2");
            let rows = select.bind(&last_id).bind(&FILES_AT_ONCE).all(&mut *transaction).await?;
            if rows.is_empty() {
                return Ok(());
            }
            for row in rows {
                last_id = row.get("id")?;
                match row.json::<StoredWarnings>("warnings") {
                    // Most files have none, and an empty list means the same in both versions.
                    Ok(warnings) if warnings.messages.is_empty() => {}
                    Ok(warnings) => {
                        let update = sql("UPDATE spooled_files SET warnings = $2 WHERE id = $1");
                        update.bind(&last_id).bind(json(&warnings)).run(transaction).await?;
                    }
                    // One damaged row must not keep the service from all the other files.
                    Err(error) => {
                        tracing::warn!(id = last_id, %error, "a spooled file's warnings are left as they are")
                    }
                }
            }
        }
    })
}
