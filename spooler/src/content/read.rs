//! Reading a spooled file's pages, a chunk at a time.

use std::io::Write;
use std::ops::{ControlFlow, RangeInclusive};

use greenbar_page::{Page, Sink, StoredError};

use super::checked_part;
use super::page_reader::PageReader;
use crate::access::require;
use crate::store::{SqlRow, sql};
use crate::{Caller, DataStream, Error, Id, Result, SpooledFile, SpooledFiles, Spooler, Work, spooled_file};

/// How many chunks one query reads.
const CHUNKS_AT_ONCE: u32 = 8;

/// A stored chunk of more bytes than this is read alone. Ordinary pages fill one to 256 KiB before it is packed.
const LARGE_CHUNK_BYTES: u64 = 384 << 10;

/// The content of one spooled file, as it was when this was made.
///
/// Its methods block, so call them within [`Work::run`]. They hold no database connection while the sink or the writer
/// works.
pub struct SpooledFileContent {
    pub(super) spooler: Spooler,
    file: SpooledFile,
}

/// A row of the table of chunks.
pub(super) struct StoredChunk {
    pub first_page: u64,
    pub bytes: u64,
    /// None if the chunk is larger than the query allowed.
    pub data: Option<Vec<u8>>,
    /// Where the last chunk of the same content starts. None if that cannot be read.
    last_start: Option<u64>,
}

impl SpooledFiles<'_> {
    /// The content of a file that the caller may view.
    pub async fn content(self, caller: &Caller, id: Id) -> Result<SpooledFileContent> {
        let (file, queue) = self.get_with_queue(caller, id).await?;
        require(caller.may_view(&file.owner, &queue), || {
            format!("queue {} shows the content of spooled file {id} only to its owner", queue.name)
        })?;
        file.require_known_content()?;
        Ok(SpooledFileContent::new(self.spooler, file))
    }
}

impl SpooledFileContent {
    pub(crate) fn new(spooler: &Spooler, file: SpooledFile) -> Self {
        Self { spooler: spooler.clone(), file }
    }

    /// The file whose content this is.
    pub fn file(&self) -> &SpooledFile {
        &self.file
    }

    /// Gives the sink those of these pages that the file has. Any page costs what the first does.
    pub fn pages(&self, work: &Work, numbers: RangeInclusive<u64>, sink: &mut dyn Sink) -> Result<()> {
        self.visit(work, numbers, &mut |page| sink.page(page).map(ControlFlow::Continue).map_err(Error::from_io))
    }

    /// Copies PCL or a PDF that was kept as it came.
    pub fn raw(&self, output: &mut dyn Write) -> Result<()> {
        if self.file.bytes == 0 {
            return self.require_no_chunks();
        }
        let mut next = 1;
        let mut copied = 0;
        while copied < self.file.bytes {
            let stored = self.chunks(next, next, 1, LARGE_CHUNK_BYTES)?.pop().filter(|part| part.first_page == next);
            let stored = stored.ok_or_else(|| self.lost())?;
            let data = stored.data.ok_or_else(|| self.lost())?;
            let bytes = checked_part(&data).ok_or_else(|| self.damaged("a part does not match its checksum"))?;
            copied += bytes.len() as u64;
            let is_last_part = stored.last_start == Some(next);
            if copied > self.file.bytes || (copied == self.file.bytes && !is_last_part) {
                return Err(self.longer_than_recorded());
            }
            output.write_all(bytes).map_err(Error::from_io)?;
            next += 1;
        }
        Ok(())
    }

    /// Refuses a closed file whose content does not end with its last page, for a caller that reads none of its pages.
    pub(crate) fn check_end(&self, work: &Work) -> Result<()> {
        self.visit(work, self.file.pages..=self.file.pages, &mut |_| Ok(ControlFlow::Break(())))
    }

    /// Gives the visitor each page until it breaks off. No memory stays granted afterwards.
    pub(crate) fn visit(
        &self,
        work: &Work,
        numbers: RangeInclusive<u64>,
        visitor: &mut dyn FnMut(Page) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        if self.file.data_stream != DataStream::Pages {
            let id = self.file.id;
            let stream = self.file.data_stream;
            return Err(Error::Refused(format!(
                "spooled file {id} is kept as it came, so it can be had only whole, as {stream}"
            )));
        }
        let mut reader = PageReader::new(self, work);
        let mut next = (*numbers.start()).max(1);
        let last = (*numbers.end()).min(self.file.pages);
        // A row has no checksum, so only the content can show that its number of pages has become too small. An open
        // file may have grown since its row was read.
        let must_end = !self.file.open && last == self.file.pages;
        if must_end && last == 0 {
            return self.require_no_chunks();
        }
        while next <= last {
            let started_at = next;
            for stored in self.chunks(next, last, CHUNKS_AT_ONCE, LARGE_CHUNK_BYTES)? {
                let first_page = stored.first_page;
                let has_chunk_past_last = stored.last_start.is_none_or(|start| start > last);
                let chunk = reader.open(stored)?;
                let chunk_pages = first_page..first_page + chunk.page_count() as u64;
                if must_end && (has_chunk_past_last || chunk_pages.contains(&(last + 1))) {
                    return Err(self.longer_than_recorded());
                }
                while next <= last && chunk_pages.contains(&next) {
                    if visitor(reader.page(&chunk, (next - first_page) as usize)?)?.is_break() {
                        return Ok(());
                    }
                    next += 1;
                }
            }
            // No chunk had the next page.
            if next == started_at {
                return Err(self.lost());
            }
        }
        Ok(())
    }

    /// The chunk that holds page `first`, and some of those that follow, up to `count` in all.
    pub(super) fn chunks(&self, first: u64, last: u64, count: u32, most_bytes: u64) -> Result<Vec<StoredChunk>> {
        let select = sql("SELECT first_page, CAST(length(data) AS BIGINT) AS bytes,
             CASE WHEN length(data) <= $5 THEN data END AS data,
             (SELECT MAX(first_page) FROM chunks WHERE content = $1) AS last_start
             FROM chunks WHERE content = $1 AND first_page <= $3
             AND first_page >= (SELECT MAX(first_page) FROM chunks WHERE content = $1 AND first_page <= $2)
             ORDER BY first_page LIMIT $4");
        let select = select.bind(&self.file.hidden.content).bind(&first).bind(&last).bind(&count).bind(&most_bytes);
        let rows = self.spooler.block_on(select.all(self.spooler.database()))?;
        let chunk = |row: &SqlRow| {
            Ok(StoredChunk {
                first_page: row.get("first_page")?,
                bytes: row.get("bytes")?,
                data: row.get("data")?,
                last_start: row.get("last_start").ok(),
            })
        };
        rows.iter().map(chunk).collect()
    }

    /// Refuses a file that has content although its row says that it is empty.
    fn require_no_chunks(&self) -> Result<()> {
        let select = sql("SELECT first_page FROM chunks WHERE content = $1 LIMIT 1").bind(&self.file.hidden.content);
        match self.spooler.block_on(select.optional(self.spooler.database()))? {
            Some(_) => Err(self.longer_than_recorded()),
            None => Ok(()),
        }
    }

    fn longer_than_recorded(&self) -> Error {
        let recorded = match self.file.data_stream {
            DataStream::Pages => format!("page count of {}", self.file.pages),
            DataStream::Pcl | DataStream::Pdf => format!("byte count of {}", self.file.bytes),
        };
        self.damaged(&format!("its content goes on past the {recorded} in its record"))
    }

    /// Explains a missing part: the file was deleted while it was being read, or else it is damaged.
    pub(super) fn lost(&self) -> Error {
        match self.spooler.block_on(SpooledFile::load(self.spooler.database(), self.file.id)) {
            Ok(_) => self.damaged("a part is missing"),
            Err(Error::NotFound(_)) => spooled_file::missing(self.file.id),
            Err(other) => other,
        }
    }

    pub(super) fn unreadable(&self, error: StoredError) -> Error {
        match error {
            StoredError::Damaged(cause) => self.damaged(&cause),
            other => self.damaged(&other.to_string()),
        }
    }

    pub(super) fn damaged(&self, cause: &str) -> Error {
        Error::Damaged(format!("spooled file {}: {cause}", self.file.id))
    }
}
