//! Storing content that no file has yet.
//!
//! An upload commits its chunks in short transactions, under a key that nothing refers to, so a slow sender keeps
//! nobody waiting and nobody sees half a file. The transaction that publishes the file stores the rest. For a small
//! upload, that is the only transaction.

use std::collections::HashSet;
use std::io::{self, Read};
use std::sync::Arc;

use greenbar_page::{ChunkWriter, Digest, Page, Resource, Sink};
use sha2::{Digest as _, Sha256};
use tokio::task::JoinHandle;

use crate::credential::random;
use crate::limits::UPLOAD_TIMEOUT;
use crate::sql_value::SqlValue;
use crate::store::{Transaction, blob, sql};
use crate::{Error, Result, Spooler};

/// How many bytes are gathered for one transaction.
const BATCH_BYTES: usize = 1 << 20;
/// The size of a part of PCL or PDF that is kept as it came.
const PART_BYTES: u64 = 256 << 10;

/// Content on its way into the store. Dropping it unpublished discards what it has stored.
pub(crate) struct Upload {
    spooler: Spooler,
    pub(crate) key: String,
    /// The number of the last page that it has been given.
    pub(crate) last_page: u64,
    /// The size of the content so far.
    pub(crate) bytes: u64,
    /// Whether a page holds bytes that the sender addressed to the printer.
    pub(crate) has_printer_data: bool,
    writer: ChunkWriter,
    batch: UploadBatch,
    known_resources: HashSet<Digest>,
    /// The batch that is being stored while the next is gathered.
    storing: Option<JoinHandle<Result<()>>>,
    /// Whether the store may have a row for it in `loose_contents`.
    is_loose: bool,
}

#[derive(Default)]
struct UploadBatch {
    chunks: Vec<(u64, Vec<u8>)>,
    resources: Vec<Arc<Resource>>,
    bytes: usize,
}

impl UploadBatch {
    async fn store(self, transaction: &mut Transaction, key: &str) -> Result<()> {
        for (first_page, data) in self.chunks {
            let insert = sql("INSERT INTO chunks (content, first_page, data) VALUES ($1, $2, $3)");
            insert.bind(key).bind(&first_page).bind(SqlValue::Bytes(data)).run(transaction).await?;
        }
        for resource in self.resources {
            blob::hold(transaction, key, &resource.digest().to_string(), resource.name(), resource.bytes()).await?;
        }
        Ok(())
    }
}

impl Upload {
    pub(crate) fn new(spooler: &Spooler) -> Result<Self> {
        // Keys that rise with time keep the index of chunks compact.
        let key = format!("{:011x}{:016x}", jiff::Timestamp::now().as_millisecond(), u64::from_le_bytes(random()?));
        Ok(Self {
            spooler: spooler.clone(),
            key,
            last_page: 0,
            bytes: 0,
            has_printer_data: false,
            writer: ChunkWriter::default(),
            batch: UploadBatch::default(),
            known_resources: HashSet::new(),
            storing: None,
            is_loose: false,
        })
    }

    /// Takes PCL or a PDF as it is, in parts that each end with their checksum. Blocks.
    pub(crate) fn copy(&mut self, mut input: impl Read) -> Result<()> {
        for number in 1.. {
            let mut part = Vec::new();
            if input.by_ref().take(PART_BYTES).read_to_end(&mut part).map_err(Error::from_io)? == 0 {
                break;
            }
            self.bytes += part.len() as u64;
            part.extend(Sha256::digest(&part));
            self.add(number, part)?;
        }
        Ok(())
    }

    /// Packs the last pages, and waits for what is being stored. Blocks.
    pub(crate) fn finish(&mut self) -> Result<()> {
        self.seal()?;
        self.wait()?;
        self.require_free_space()
    }

    /// Makes a finished upload the content of the new file that the transaction stores under its key.
    pub(crate) async fn publish(&mut self, transaction: &mut Transaction) -> Result<()> {
        self.claim(transaction).await?;
        std::mem::take(&mut self.batch).store(transaction, &self.key).await
    }

    /// Adds a finished upload's pages to the content of an open file.
    pub(crate) async fn append(&mut self, transaction: &mut Transaction, content: &str) -> Result<()> {
        self.claim(transaction).await?;
        if self.is_loose {
            let chunks = sql("UPDATE chunks SET content = $2 WHERE content = $1");
            chunks.bind(&self.key).bind(content).run(transaction).await?;
            blob::hold_same(transaction, &self.key, content).await?;
            blob::release(transaction, &self.key).await?;
        }
        std::mem::take(&mut self.batch).store(transaction, content).await
    }

    /// Keeps housekeeping from sweeping the stored chunks. Fails if it has already begun to.
    async fn claim(&self, transaction: &mut Transaction) -> Result<()> {
        let delete = sql("DELETE FROM loose_contents WHERE content = $1 AND keep_until > 0").bind(&self.key);
        if self.is_loose && delete.run(transaction).await? == 0 {
            return Err(timed_out());
        }
        Ok(())
    }

    fn seal(&mut self) -> Result<()> {
        let Some(chunk) = self.writer.seal().map_err(|error| Error::Limit(error.to_string()))? else { return Ok(()) };
        for resource in chunk.resources {
            if self.known_resources.insert(resource.digest()) {
                self.batch.bytes += resource.bytes().len();
                self.batch.resources.push(resource);
            }
        }
        self.bytes += chunk.bytes.len() as u64;
        self.add(chunk.first_page, chunk.bytes)
    }

    fn add(&mut self, first_page: u64, data: Vec<u8>) -> Result<()> {
        self.batch.bytes += data.len();
        self.batch.chunks.push((first_page, data));
        if self.batch.bytes < BATCH_BYTES {
            return Ok(());
        }
        self.wait()?;
        self.require_free_space()?;
        // The first batch notes that the content belongs to no file yet, and each later one puts off its sweeping.
        let keep = if std::mem::replace(&mut self.is_loose, true) {
            sql("UPDATE loose_contents SET keep_until = {now} + $2 WHERE content = $1 AND keep_until > 0")
        } else {
            sql("INSERT INTO loose_contents (content, keep_until) VALUES ($1, {now} + $2)")
        };
        let spooler = self.spooler.clone();
        let key = self.key.clone();
        let batch = std::mem::take(&mut self.batch);
        self.storing = Some(self.spooler.runtime().spawn(async move {
            let mut transaction = spooler.database().begin().await?;
            if keep.bind(&key).bind(&UPLOAD_TIMEOUT).run(&mut transaction).await? == 0 {
                return Err(timed_out());
            }
            batch.store(&mut transaction, &key).await?;
            transaction.commit().await
        }));
        Ok(())
    }

    fn require_free_space(&self) -> Result<()> {
        self.spooler.block_on(self.spooler.make_free_space(self.batch.bytes))
    }

    fn wait(&mut self) -> Result<()> {
        self.storing.take().map_or(Ok(()), |storing| self.spooler.block_on(storing)?)
    }
}

impl Sink for Upload {
    fn page(&mut self, page: Page) -> io::Result<()> {
        self.spooler.settings().check_page(page.number).map_err(Error::into_io)?;
        self.last_page = page.number;
        self.has_printer_data |= page.marks.iter().any(|mark| matches!(mark, greenbar_page::Mark::PrinterData(_)));
        self.writer.push(&page)?;
        if self.writer.is_full() {
            self.seal().map_err(Error::into_io)?;
        }
        Ok(())
    }
}

impl Drop for Upload {
    /// Has the stored chunks swept now. A published upload has no row in `loose_contents`, so nothing happens to it. If
    /// the update fails, the chunks are swept when the row's time runs out.
    fn drop(&mut self) {
        if !self.is_loose {
            return;
        }
        let spooler = self.spooler.clone();
        let storing = self.storing.take();
        let abandon = sql("UPDATE loose_contents SET keep_until = 0 WHERE content = $1").bind(&self.key);
        self.spooler.runtime().spawn(async move {
            // A batch that is still being stored would otherwise put off the sweeping again.
            if let Some(storing) = storing {
                let _ = storing.await;
            }
            if spooler.database().run(abandon).await.is_ok_and(|rows| rows > 0) {
                spooler.shared.housekeeping_due.notify_one();
            }
        });
    }
}

fn timed_out() -> Error {
    let minutes = UPLOAD_TIMEOUT.as_secs() / 60;
    Error::GivenUp(format!(
        "the upload was discarded, since it stored nothing for {minutes} minutes or the clock was set forward; send it again"
    ))
}
