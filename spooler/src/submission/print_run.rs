//! One run of the engine, with all that it needs from the store.

use std::io::{self, Read};
use std::sync::Arc;

use greenbar_dds::{Attributes, LibraryObject, PrinterFile};
use greenbar_engine::{LayoutSettings, PageLanguage};
use greenbar_page::{Page, Sink};
use greenbar_report::ReportPlan;

use super::Layout;
use super::input::Input;
use crate::content::Upload;
use crate::large_request::PageGauge;
use crate::library::{Compiled, SearchList, library_list};
use crate::{Caller, DataStream, Error, Name, Result, SpooledFile, Spooler};

/// How much of the input shows whether it is PCL or a PDF.
const HEAD_BYTES: u64 = 1024;

/// A run that is ready for its input.
pub struct PrintRun {
    pub(super) spooler: Spooler,
    pub(super) job: LayoutSettings,
    /// With none, the input is already laid out, or is a physical file to list.
    pub(super) file: Option<Arc<PrinterFile>>,
    /// The stored printer file that `file` is, if it is one.
    pub(super) stored: Option<Arc<Compiled>>,
    pub(super) library: SearchList,
    plan: Option<ReportPlan>,
}

impl Spooler {
    /// Finds what a layout names, as far as the caller may use it.
    pub async fn print_run(&self, caller: &Caller, layout: &Layout) -> Result<PrintRun> {
        let named = layout.named_libraries()?;
        let Some(printer_file) = &layout.printer_file else {
            return PrintRun::new(self, layout, None, SearchList::new(self, caller, library_list(&named)?)).await;
        };
        let (libraries, name) = match printer_file.split_once('/') {
            Some((library, name)) if !library.starts_with('*') => (vec![Name::new(library)?], name),
            Some((_, name)) => (library_list(&named)?, name),
            None => (library_list(&named)?, printer_file.as_str()),
        };
        let stored = self.printer_files().compiled(caller, &libraries, &Name::new(name)?).await?;
        let library = SearchList::new(self, caller, library_list(named.iter().chain(&stored.inputs.libraries))?);
        let mut run = PrintRun::new(self, layout, Some(stored.file.clone()), library).await?;
        // Edit words are read with the currency symbol, so another symbol makes another file.
        let symbol = run.job.attributes.get("CURSYM");
        let stored = match symbol.filter(|symbol| stored.file.attributes.get("CURSYM").as_ref() != Some(symbol)) {
            Some(symbol) => {
                let mut inputs = stored.inputs.clone();
                inputs.attributes.apply(&super::read_attributes(&format!("CURSYM({symbol})"))?);
                inputs.compiled(self).await?
            }
            None => stored,
        };
        (run.file, run.stored) = (Some(stored.file.clone()), Some(stored));
        Ok(run)
    }
}

impl PrintRun {
    pub(crate) async fn new(
        spooler: &Spooler,
        layout: &Layout,
        file: Option<Arc<PrinterFile>>,
        library: SearchList,
    ) -> Result<Self> {
        let mut run = Self::plain(spooler, layout.job(&spooler.settings().time_zone)?, file, library);
        if let Some(name) = &layout.plan {
            if run.file.is_none() {
                return Err(Error::Refused("plan needs a printer_file".to_owned()));
            }
            let LibraryObject { file_name, bytes, .. } = run.library.plan(name).await?;
            run.plan =
                Some(ReportPlan::parse(&bytes).map_err(|error| Error::Refused(format!("{file_name}: {error}")))?);
        }
        if layout.layout.is_none() && layout.view.is_none() {
            return Ok(run);
        }
        let (physical, logical) = (layout.layout.clone(), layout.view.clone());
        let compile = move || {
            let compiled = |name: String| run.library.database_file(&name, &run.job.attributes).map(Arc::new);
            let files = (physical.map(compiled).transpose()?, logical.map(compiled).transpose()?);
            (run.job.table.layout, run.job.table.view) = files;
            Ok(run)
        };
        tokio::task::spawn_blocking(compile).await?
    }

    pub(super) fn plain(
        spooler: &Spooler,
        job: LayoutSettings,
        file: Option<Arc<PrinterFile>>,
        library: SearchList,
    ) -> Self {
        Self { spooler: spooler.clone(), job, file, stored: None, library, plan: None }
    }

    /// The name of the printer file, if there is one.
    pub fn name(&self) -> Option<&str> {
        self.file.as_ref().map(|file| file.name.as_str())
    }

    /// A record stream that writes every format of the printer file, with plausible values.
    pub fn sample(&self) -> Option<String> {
        self.file.as_deref().map(|file| greenbar_engine::sample(file, self.job.now))
    }

    /// Runs the input into a sink, with nothing spooled, and gives the warnings. Blocks.
    pub fn execute(&self, input: impl Read, sink: &mut dyn Sink) -> Result<Vec<String>> {
        let (settings, mut gauge) = (self.spooler.settings(), PageGauge::default());
        let mut bounded = |page: Page| {
            settings.check_page(page.number).map_err(Error::into_io)?;
            if gauge.is_large(&page) {
                self.library.acquire_permit()?;
            }
            sink.page(page)
        };
        Input::new(input, settings, None).read_with(|input| self.lay_out(input, &mut bounded))
    }

    /// The printer file's attributes, under those of this run.
    pub(super) fn attributes(&self) -> Attributes {
        self.file
            .as_ref()
            .map_or_else(|| self.job.attributes.clone(), |file| file.attributes.with(&self.job.attributes))
    }

    /// The spooled file that this run will make, as far as that is known before it.
    pub(super) fn describe(&self, owner: &Name) -> Result<SpooledFile> {
        let inputs = self.stored.as_ref().map(|stored| &stored.inputs);
        let zone = &self.spooler.settings().time_zone;
        let name = inputs.map(|inputs| inputs.name.clone()).or_else(|| self.name().map(Name::lossy));
        let mut file = SpooledFile::described(&self.attributes(), name.as_ref(), owner, zone)?;
        file.printer_file = inputs.map(|inputs| format!("{}/{}", inputs.library, inputs.name));
        Ok(file)
    }

    /// Stores the input's pages, or the input itself if it is PCL or a PDF. Blocks.
    pub(super) fn store(&self, mut input: impl Read, upload: &mut Upload) -> Result<(DataStream, Vec<String>)> {
        let mut head = Vec::new();
        if self.file.is_none() && self.job.from.is_none() && !self.takes_rows() {
            input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        }
        let finished = PageLanguage::recognise(&head);
        let input = io::Cursor::new(head).chain(input);
        let data_stream = match finished {
            Some(PageLanguage::Pdf) => DataStream::Pdf,
            Some(PageLanguage::Pcl) => DataStream::Pcl,
            None => return Ok((DataStream::Pages, self.lay_out(input, upload)?)),
        };
        upload.copy(input).map(|()| (data_stream, Vec::new()))
    }

    /// Whether the input is plain rows, and neither a record stream nor laid out.
    pub(super) fn takes_rows(&self) -> bool {
        self.plan.is_some() || self.job.table.layout.is_some() || self.job.table.view.is_some()
    }

    fn lay_out(&self, input: impl Read, sink: &mut dyn Sink) -> Result<Vec<String>> {
        let (job, library) = (&self.job, &self.library);
        let summary = self.gauged(input, sink, |input, sink| match (&self.file, self.takes_rows()) {
            (Some(file), false) => greenbar_engine::print(file, job, library, input, sink),
            (Some(file), true) => greenbar_report::report(file, self.plan.as_ref(), job, library, input, sink),
            (None, false) => greenbar_convert::convert(job, library, input, sink),
            (None, true) => greenbar_report::list(job, library, input, sink),
        })?;
        Ok(summary.warnings.iter().map(|warning| warning.for_command_line()).collect())
    }

    /// An outcome of the engine, unless a resource was refused or could not be read on the way to it.
    pub(super) fn checked<T>(&self, outcome: Result<T, greenbar_engine::Error>) -> Result<T> {
        self.library.check()?;
        Ok(outcome?)
    }
}
