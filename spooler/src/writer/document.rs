//! Reading a spooled file's pages for one document, and rendering them. All of this blocks.

use std::io::{self, Write};
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use greenbar_delivery::{DeliveryFailure, DocumentLabels, DocumentSender};
use greenbar_page::{Page, Setup, Sink};
use greenbar_render::{Document, Format, RenderOptions};

use super::STORE_RETRY_WAIT;
use super::output::WriterOutput;
use super::parts::{PageStretch, SplitFile, SplitPart};
use crate::{Error, Result, SpooledFileContent, Spooler, Work};

/// The command that switches from any printer language to PJL, which can reconfigure the printer.
const UNIVERSAL_EXIT: &[u8] = b"\x1B%-12345X";

/// A file's content, read for a delivery that may be given up.
pub(super) struct DocumentSource {
    pub content: SpooledFileContent,
    pub spooler: Spooler,
    pub work: Work,
}

/// How to render one document.
pub(super) struct RenderRequest {
    pub format: Format,
    pub options: RenderOptions,
    pub separators: Vec<Page>,
    /// FIDELITY(*ABSOLUTE): a picture that cannot be drawn refuses the document.
    pub requires_pictures: bool,
    /// Present if the destination takes pages as they come. When it is set, the document ends with the current page.
    pub stop: Option<Arc<AtomicBool>>,
}

/// A document that was rendered to its end.
#[derive(Default)]
pub(super) struct RenderedDocument {
    pub last_page: u64,
    pub warnings: Vec<String>,
}

type PageVisitor<'a> = &'a mut dyn FnMut(Page, bool) -> Result<ControlFlow<()>>;

impl DocumentSource {
    /// Finds the parts of the file's pages up to `last_page`.
    pub fn divide(&self, mut split_file: SplitFile, last_page: u64) -> Result<SplitFile> {
        self.visit(&SplitPart::whole(1..=last_page), &mut |page, _| split_file.add(page).map(ControlFlow::Continue))?;
        Ok(split_file)
    }

    /// Notes in `labels` the fields on the part's first page, or on all of its pages. Gives the first page's setup.
    pub fn read_labels(
        &self,
        part: &SplitPart,
        key: Option<&str>,
        all_pages: bool,
        labels: &mut DocumentLabels,
    ) -> Result<Setup> {
        let mut setup = None;
        self.visit(part, &mut |page, is_shared| {
            note_fields(&page, key.filter(|_| is_shared), labels);
            setup.get_or_insert(page.setup);
            Ok(if all_pages { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        })?;
        Ok(setup.unwrap_or_default())
    }

    pub fn render(
        &self,
        part: &SplitPart,
        rendering: RenderRequest,
        sender: &mut DocumentSender,
    ) -> Result<RenderedDocument> {
        let RenderRequest { format, options, separators, requires_pictures, stop } = rendering;
        let output = WriterOutput::new(sender, &self.spooler, self.work.clone());
        let mut document = Document::new(format, &options, output)?.with_memory(self.work.memory_source());
        if requires_pictures {
            document = document.requiring_pictures();
        }
        separators.into_iter().try_for_each(|page| document.page(page)).map_err(Error::from_io)?;
        let last_page = match stop {
            Some(stop) => self.render_page_by_page(part, &mut document, &stop)?,
            None => self.render_all(part, &mut document)?,
        };
        Ok(RenderedDocument {
            last_page,
            warnings: document.finish()?.warnings.iter().map(ToString::to_string).collect(),
        })
    }

    /// Gives the number of the last page.
    fn render_all(&self, part: &SplitPart, document: &mut Document<WriterOutput>) -> Result<u64> {
        let mut last_page = 0;
        self.visit(part, &mut |page, _| {
            last_page = page.number;
            document.page(page).map(ControlFlow::Continue).map_err(Error::from_io)
        })?;
        Ok(last_page)
    }

    /// Sends each page before it renders the next, until `stop` is set. Gives the number of the last page.
    fn render_page_by_page(
        &self,
        part: &SplitPart,
        document: &mut Document<WriterOutput>,
        stop: &AtomicBool,
    ) -> Result<u64> {
        let send = |document: &mut Document<WriterOutput>, whole_page: u64| -> Result<ControlFlow<()>> {
            document.get_mut().end_page(whole_page)?;
            Ok(if stop.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let mut last_page = 0;
        loop {
            let mut unsent_page = None;
            self.visit(&part.after(last_page), &mut |page, _| {
                last_page = page.number;
                // With several pages to a side, the last few may be waiting for the rest of their side.
                let whole_page = last_page.saturating_sub(page.setup.multi_up.saturating_sub(1).into());
                document.page(page).map_err(Error::from_io)?;
                if self.work.holds_memory() {
                    // Ending the visit gives the memory back before the printer is waited for.
                    unsent_page = Some(whole_page);
                    return Ok(ControlFlow::Break(()));
                }
                send(document, whole_page)
            })?;
            let Some(whole_page) = unsent_page else { return Ok(last_page) };
            if send(document, whole_page)?.is_break() {
                return Ok(last_page);
            }
        }
    }

    /// Whether a file that was kept as it came holds [`UNIVERSAL_EXIT`].
    pub fn has_universal_exit(&self) -> Result<bool> {
        let mut search = UniversalExitSearch::default();
        self.content.raw(&mut search).map(|()| search.is_found)
    }

    /// Gives the visitor each page of the part, and says whether other parts share it.
    fn visit(&self, part: &SplitPart, visitor: PageVisitor) -> Result<()> {
        let mut flow = ControlFlow::Continue(());
        for PageStretch { pages, shared } in &part.stretches {
            self.visit_with_retries(pages.clone(), &mut |page| {
                let page = match shared {
                    None => Some(page),
                    Some(splitter) => {
                        let shares =
                            (**splitter).clone().divide(page).map_err(|why| Error::Refused(why.to_string()))?;
                        shares.into_iter().find(|(value, _)| *value == part.value).map(|(_, page)| page)
                    }
                };
                flow = page.map_or(Ok(flow), |page| visitor(page, shared.is_some()))?;
                Ok(flow)
            })?;
            if flow.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Waits out a database that is away, since a document that broke off would have to be printed again.
    fn visit_with_retries(
        &self,
        pages: RangeInclusive<u64>,
        visitor: &mut dyn FnMut(Page) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (mut next, last) = pages.into_inner();
        loop {
            let outcome = self.content.visit(&self.work, next..=last, &mut |page| {
                next += 1;
                visitor(page)
            });
            match outcome {
                Err(Error::Unavailable(_)) if self.work.check_wanted().is_ok() => std::thread::sleep(STORE_RETRY_WAIT),
                outcome => return outcome,
            }
        }
    }
}

/// Notes a page's fields in the labels. `key` is the field to split by, given if several documents share the page. Then
/// only the fields in the same write as the key are noted, since the others may belong to another document.
fn note_fields(page: &Page, key: Option<&str>, labels: &mut DocumentLabels) {
    let origins = || page.runs.iter().filter_map(|run| run.origin);
    let key_writes: Option<Vec<u64>> = key.map(|key| {
        let key = page.catalog.named(key);
        let keys = origins().filter(|origin| key.contains(&origin.field) && !page.str(origin.value).trim().is_empty());
        keys.map(|origin| origin.write).collect()
    });
    for origin in origins().filter(|origin| key_writes.as_ref().is_none_or(|writes| writes.contains(&origin.write))) {
        let names = page.catalog.get(origin.field).into_iter().flat_map(|field| [&field.name, &field.alias]);
        names.flatten().for_each(|name| labels.note_field(name, page.str(origin.value).trim()));
    }
}

/// What an error in reading or rendering means for the delivery.
pub(super) fn delivery_failure(error: Error) -> DeliveryFailure {
    match error {
        Error::Io(error) if error.kind() == io::ErrorKind::InvalidInput => {
            DeliveryFailure::BadDocument(error.to_string())
        }
        Error::ShortOfMemory => DeliveryFailure::Unavailable("the service is short of memory".to_owned()),
        Error::Unavailable(_) | Error::Full(_) | Error::Io(_) => DeliveryFailure::Unavailable(error.to_string()),
        _ => DeliveryFailure::BadDocument(error.to_string()),
    }
}

/// Looks for [`UNIVERSAL_EXIT`] in what is written to it.
#[derive(Default)]
struct UniversalExitSearch {
    matched: usize,
    is_found: bool,
}

impl Write for UniversalExitSearch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for &byte in bytes {
            // The command's first byte occurs nowhere else in it, so after a mismatch only this byte can start a match.
            let goes_on = UNIVERSAL_EXIT.get(self.matched) == Some(&byte);
            self.matched = if goes_on { self.matched + 1 } else { usize::from(byte == UNIVERSAL_EXIT[0]) };
            self.is_found |= self.matched == UNIVERSAL_EXIT.len();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
