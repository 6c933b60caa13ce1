//! A run in the service: it takes its files from the store, and keeps to the service's limits.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use greenbar_dds::{Attributes, DatabaseFile, PrinterFile};
use greenbar_engine::PageLanguage;
use greenbar_message::OptionName;
use greenbar_page::{Page, Sink};
use greenbar_render::Format;
use greenbar_run::{
    DocumentSettings, Finder, LayoutSummary, PreparedRun, RunRequest, Surroundings, Task, TypedOptions,
};

use super::{PrinterFileChoice, Submissions};
use crate::content::Upload;
use crate::library::{Compiled, CompiledDraft, SearchList};
use crate::parameters::{refuse_attribute_file, refuse_stream_file};
use crate::{Caller, DataStream, Error, Name, Result, SpooledFile, Spooler, Work};

/// How much of the input shows whether it is PCL or a PDF.
const HEAD_BYTES: u64 = 1024;

/// What a document is called if it has no printer file.
const PLAIN_TITLE: &str = "output";

/// A run that is ready for its input.
pub struct ServiceRun {
    pub(super) spooler: Spooler,
    pub(super) prepared: PreparedRun,
    /// The options as they were typed, which an open file stores.
    pub(super) options: TypedOptions,
    /// The stored printer file that the run uses. A draft is not stored.
    pub(super) stored: Option<Arc<Compiled>>,
    pub(super) library: SearchList,
}

impl Submissions<'_> {
    /// Checks the options and finds what they name, as far as the caller may use it. The run keeps the work, and so must
    /// not be kept while a client is waited for.
    pub async fn prepare(
        self,
        caller: &Caller,
        choice: &PrinterFileChoice,
        options: TypedOptions,
        work: &Work,
    ) -> Result<ServiceRun> {
        let (mut stored, library) = choice.find(self.spooler, caller, work).await?;
        let request = checked_request(stored.as_ref().map(|stored| stored.file.name.as_str()), &options)?;
        if let Some(compiled) = &stored
            && let Some(overrides) = request.attributes_to_recompile(&compiled.file)
        {
            let mut inputs = compiled.inputs.clone();
            inputs.attributes.apply(&overrides);
            stored = Some(inputs.compiled(self.spooler).await?);
        }
        let file = stored.as_ref().map(|stored| Arc::clone(&stored.file));
        let run = self.prepare_request(request, options, file, library).await?;
        Ok(ServiceRun { stored, ..run })
    }

    /// As [`Submissions::prepare`], with a draft as the printer file.
    pub async fn prepare_draft(self, draft: CompiledDraft, options: TypedOptions) -> Result<ServiceRun> {
        let file = draft.compilation.file.ok_or(Error::Compile(draft.compilation.diagnostics))?;
        self.prepare_with_file(Arc::new(file), draft.library, options).await
    }

    pub(super) async fn prepare_with_file(
        self,
        file: Arc<PrinterFile>,
        library: SearchList,
        options: TypedOptions,
    ) -> Result<ServiceRun> {
        self.prepare_request(checked_request(Some(&file.name), &options)?, options, Some(file), library).await
    }

    async fn prepare_request(
        self,
        request: RunRequest,
        options: TypedOptions,
        printer_file: Option<Arc<PrinterFile>>,
        library: SearchList,
    ) -> Result<ServiceRun> {
        let reads_the_store = request.named_files().next().is_some();
        let spooler = self.spooler.clone();
        let work = library.work.clone();
        let prepare = move || {
            let zone = &spooler.settings().time_zone;
            let surroundings =
                Surroundings { printer_file, zone, default_format: Format::Text, default_title: PLAIN_TITLE };
            let prepared = request.prepare(surroundings, &library)?;
            Ok(ServiceRun { spooler, prepared, options, stored: None, library })
        };
        // Reading a resource blocks. Most runs name none, and are spared the change of thread.
        if reads_the_store { work.run(prepare).await } else { prepare() }
    }
}

/// Checks a sender's options, which may name no path on the server.
fn checked_request(printer_file: Option<&str>, options: &TypedOptions) -> Result<RunRequest> {
    options.values_of(&OptionName::ATTRS).try_for_each(|text| refuse_attribute_file(&text.to_string_lossy()))?;
    let request = RunRequest::new(Task::implied(printer_file.is_some(), options), options, printer_file)?;
    refuse_stream_file(&request.options().attrs)?;
    Ok(request)
}

/// A name in an option is only ever compared with the names of resources, and never becomes a path.
impl Finder for SearchList {
    type Error = Error;

    fn plan(&self, name: &Path) -> Result<(String, Arc<[u8]>)> {
        self.report_plan(&name.to_string_lossy()).map(|plan| (plan.file_name, plan.bytes))
    }

    fn database_file(&self, name: &Path, attributes: &Attributes) -> Result<DatabaseFile> {
        self.compile_database_file(&name.to_string_lossy(), attributes)
    }
}

impl ServiceRun {
    /// The work that the run belongs to.
    pub fn work(&self) -> &Work {
        &self.library.work
    }

    /// The name of the document's file, without its extension.
    pub fn file_stem(&self) -> &str {
        self.prepared.printer_file().map_or(PLAIN_TITLE, |file| &file.name)
    }

    /// The document that the options ask for.
    pub fn document_settings(&self) -> &DocumentSettings {
        self.prepared.document_settings()
    }

    /// A record stream that writes every format of the printer file, with plausible values.
    pub fn sample(&self) -> Option<String> {
        self.prepared.printer_file().map(|file| greenbar_engine::sample(file, self.prepared.settings().now))
    }

    /// Runs the input into a sink, with nothing spooled. Blocks.
    pub fn execute(&self, input: impl Read, sink: &mut dyn Sink) -> Result<LayoutSummary> {
        let settings = self.spooler.settings();
        let mut bounded = |page: Page| {
            settings.check_page(page.number).map_err(Error::into_io)?;
            sink.page(page)
        };
        self.lay_out(input, &mut bounded)
    }

    /// The spooled file that this run will make, as far as that is known before it.
    pub(super) fn describe(&self, owner: &Name) -> Result<SpooledFile> {
        let inputs = self.stored.as_ref().map(|stored| &stored.inputs);
        let name_of_draft = || self.prepared.printer_file().map(|file| Name::lossy(&file.name));
        let name = inputs.map(|inputs| inputs.name.clone()).or_else(name_of_draft);
        let zone = &self.spooler.settings().time_zone;
        let mut file = SpooledFile::described(&self.prepared.attributes(), name.as_ref(), owner, zone)?;
        file.printer_file = inputs.map(|inputs| format!("{}/{}", inputs.library, inputs.name));
        Ok(file)
    }

    /// Stores the input's pages, or the input itself if it is PCL or a PDF. Blocks.
    pub(super) fn store(&self, mut input: impl Read, upload: &mut Upload) -> Result<(DataStream, LayoutSummary)> {
        let mut head = Vec::new();
        // A sender who names a printer file or a form wants pages, whatever the input looks like.
        if self.prepared.task() == Task::Convert && self.prepared.settings().from.is_none() {
            input.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(Error::scratch)?;
        }
        let language = PageLanguage::recognise(&head);
        let input = io::Cursor::new(head).chain(input);
        let data_stream = match language {
            Some(PageLanguage::Pdf) => DataStream::Pdf,
            Some(PageLanguage::Pcl) => DataStream::Pcl,
            None => return Ok((DataStream::Pages, self.lay_out(input, upload)?)),
        };
        upload.copy(self.work().while_wanted(input))?;
        Ok((data_stream, LayoutSummary::default()))
    }

    fn lay_out(&self, input: impl Read, sink: &mut dyn Sink) -> Result<LayoutSummary> {
        self.gauged(input, sink, |input, sink| self.prepared.lay_out(&self.library, input, sink))
    }

    /// An outcome of the layout, unless a resource was refused or could not be read on the way to it.
    pub(super) fn checked<T>(&self, outcome: Result<T, impl Into<greenbar_run::Error>>) -> Result<T> {
        self.library.check()?;
        Ok(outcome.map_err(Into::<greenbar_run::Error>::into)?)
    }
}
