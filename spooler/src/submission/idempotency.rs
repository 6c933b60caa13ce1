//! Keys that make a repeated submission, or a repeated close, harmless.

use std::collections::BTreeMap;

use greenbar_run::OptionShape;
use serde_json::Value;

use super::{PrinterFileChoice, Receipt, Submission};
use crate::limits::{IDEMPOTENCY_KEY_LIFE, TEXT_LENGTH, check_text};
use crate::store::{QueryExecutor, Transaction, json, sql};
use crate::stored::StoredReceipt;
use crate::{Caller, Error, Id, Name, Result, Spooler};

/// One user's key.
pub(super) struct IdempotencyKey {
    owner: Name,
    text: String,
}

/// The submission that a key was first used for.
pub(super) struct EarlierSubmission {
    fingerprint: String,
    receipt: Receipt,
}

impl IdempotencyKey {
    pub(super) fn new(caller: &Caller, text: &str) -> Result<Self> {
        check_text("Idempotency-Key", text, TEXT_LENGTH)?;
        if text.is_empty() {
            return Err(Error::Refused("Idempotency-Key is empty".to_owned()));
        }
        Ok(Self { owner: caller.user.clone(), text: text.to_owned() })
    }

    /// The key of a numbered close. Its tabs keep it apart from those that users choose, which can have none.
    pub(super) fn of_close(caller: &Caller, id: Id, sequence: u64) -> Self {
        Self { owner: caller.user.clone(), text: format!("close\t{id}\t{sequence}") }
    }

    pub(super) async fn earlier(&self, executor: impl Into<QueryExecutor<'_>>) -> Result<Option<EarlierSubmission>> {
        let select = sql("SELECT fingerprint, reply FROM idempotency_keys
             WHERE owner = $1 AND idempotency_key = $2 AND expires_at > {now}");
        let Some(row) = select.bind(&self.owner).bind(&self.text).optional(executor).await? else { return Ok(None) };
        let receipt = row.json::<StoredReceipt>("reply")?.try_into()?;
        Ok(Some(EarlierSubmission { fingerprint: row.get("fingerprint")?, receipt }))
    }

    /// Uses the key in the transaction that stores the file. Gives false if another submission has got to it first.
    pub(super) async fn claim(
        &self,
        transaction: &mut Transaction,
        fingerprint: &str,
        receipt: &Receipt,
    ) -> Result<bool> {
        let insert = sql("INSERT INTO idempotency_keys (owner, idempotency_key, fingerprint, reply, expires_at)
             VALUES ($1, $2, $3, $4, {now} + $5)
             ON CONFLICT (owner, idempotency_key) DO UPDATE SET fingerprint = $3, reply = $4, expires_at = {now} + $5
             WHERE idempotency_keys.expires_at <= {now}");
        let reply = StoredReceipt::from(receipt.clone());
        let insert = insert.bind(&self.owner).bind(&self.text).bind(fingerprint).bind(json(&reply));
        Ok(insert.bind(&IDEMPOTENCY_KEY_LIFE).run(transaction).await? == 1)
    }

    /// The submission that got to the key first, once that is on disk.
    pub(super) async fn winner(&self, spooler: &Spooler) -> Result<EarlierSubmission> {
        let mut transaction = spooler.database().begin().await?;
        let earlier = self.earlier(&mut transaction).await?;
        transaction.commit().await?;
        earlier.ok_or_else(|| Error::Unavailable("a submission with the same key has just failed".to_owned()))
    }
}

impl EarlierSubmission {
    /// The answer to a repeated close of a file that has gone: the file as it was when it closed.
    pub(super) fn repeat_close(self, fingerprint: &str) -> Result<Receipt> {
        if self.fingerprint != fingerprint {
            return Err(Error::Refused(format!(
                "this sequence was used for another call, which closed spooled file {}",
                self.receipt.file.id
            )));
        }
        Ok(Receipt { is_repeat: true, ..self.receipt })
    }

    /// The answer to a repeat: the file as it is now, or as it was made if it has gone.
    pub(super) async fn repeat(self, spooler: &Spooler, caller: &Caller, fingerprint: &str) -> Result<Receipt> {
        if self.fingerprint != fingerprint {
            return Err(Error::Refused(format!(
                "this Idempotency-Key was used for spooled file {}, with another body or other options; use a new key",
                self.receipt.file.id
            )));
        }
        let file = match spooler.files().get(caller, self.receipt.file.id).await {
            Err(Error::NotFound(_)) => self.receipt.file,
            found => found?,
        };
        Ok(Receipt { file, position: self.receipt.position, is_repeat: true })
    }
}

/// What a submission asks for, as the bytes that its fingerprint covers.
///
/// A key must outlive an upgrade, so these bytes never change: a JSON object of the parameters that were given, in
/// alphabetical order, and then the job and whether the file stays open.
pub(super) fn fingerprinted_options(submission: &Submission) -> Vec<u8> {
    let Submission { printer_file, options, job, open, idempotency_key: _ } = submission;
    let PrinterFileChoice { printer_file, library, libraries } = printer_file;
    let mut given = BTreeMap::new();
    for (name, text) in [("printer_file", printer_file), ("library", library), ("libraries", libraries)] {
        given.extend(text.clone().map(|text| (name, Value::String(text))));
    }
    for (option, text) in options.joined() {
        let value = match option.shape {
            OptionShape::Switch => text.parse::<bool>().ok().map(Value::from),
            OptionShape::Number { .. } => text.parse::<u64>().ok().map(Value::from),
            OptionShape::Text | OptionShape::File | OptionShape::Names | OptionShape::Attributes => None,
        };
        given.insert(option.name, value.unwrap_or(Value::String(text)));
    }
    serde_json::to_vec(&(given, job, open)).unwrap_or_default()
}
