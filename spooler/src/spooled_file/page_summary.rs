//! The page of a file that was spooled before the store kept a summary of it.

use greenbar_engine::PageSummary;
use greenbar_page::Chunk;

use super::{DataStream, SpooledFile, SpooledFiles};
use crate::Result;
use crate::store::sql;

/// A first chunk that unpacks to more than this is not read only to describe its file.
const LARGEST_CHUNK_BYTES: u64 = 4 << 20;

impl SpooledFile {
    /// The page that its attributes give, if a printer file made it. Other output can set its own size.
    pub(super) fn page_of_attributes(&self) -> Option<PageSummary> {
        self.printer_file.as_ref()?;
        self.attributes.parse().ok().map(PageSummary::of_attributes)
    }
}

impl SpooledFiles<'_> {
    /// Gives a file that has no page summary that of its first page. This is too slow to do for each file of a list.
    pub async fn with_page_summary(self, mut file: SpooledFile) -> Result<SpooledFile> {
        if file.page_summary.is_some() || file.data_stream != DataStream::Pages {
            return Ok(file);
        }
        let select = sql("SELECT data FROM chunks WHERE content = $1 AND first_page = 1").bind(&file.hidden.content);
        if let Some(row) = select.optional(self.spooler.database()).await? {
            file.page_summary = row.get::<Vec<u8>>("data").ok().and_then(|chunk| first_page(&chunk, &file.attributes));
        }
        Ok(file)
    }
}

/// None if the page is damaged or needs a stored picture. The encoding that the input was read in was not kept.
fn first_page(chunk: &[u8], attributes: &str) -> Option<PageSummary> {
    Chunk::unpacked_bytes(chunk).ok().filter(|&bytes| bytes <= LARGEST_CHUNK_BYTES)?;
    let page = Chunk::open(chunk).ok()?.page(0, &|_| None).ok()?;
    let attributes: greenbar_dds::Attributes = attributes.parse().ok()?;
    Some(PageSummary::new(&page.setup, attributes.overflow_line(), None))
}
