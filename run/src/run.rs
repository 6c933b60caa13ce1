//! A run that is ready for its input.

use std::io::Read;
use std::sync::Arc;

use greenbar_dds::{Attributes, Library, PrinterFile};
use greenbar_engine::{LayoutSettings, LayoutSummary};
use greenbar_message::{Code, Message};
use greenbar_page::Sink;
use greenbar_report::{DraftPlan, ReportPlan};

use crate::{DocumentSettings, Error, Task};

/// All that a run needs but its input and the objects that it prints, such as pictures and fonts.
pub struct PreparedRun {
    pub(crate) task: Task,
    pub(crate) printer_file: Option<Arc<PrinterFile>>,
    pub(crate) plan: Option<ReportPlan>,
    pub(crate) settings: LayoutSettings,
    pub(crate) document: DocumentSettings,
    /// What was found before the input: CL commands for other files, and options that mean nothing to the task.
    pub(crate) warnings: Vec<Message>,
}

impl PreparedRun {
    /// Makes every page of the input, and gives each to the sink as soon as it is finished.
    ///
    /// # Errors
    /// The input is refused or passes a limit, or it or the sink fails. Some pages may have gone to the sink.
    pub fn lay_out(
        &self,
        library: &dyn Library,
        input: &mut dyn Read,
        sink: &mut dyn Sink,
    ) -> Result<LayoutSummary, Error> {
        let settings = &self.settings;
        let mut summary = match self.task {
            Task::Print => greenbar_engine::print(self.needed_printer_file()?, settings, library, input, sink),
            Task::Report => {
                greenbar_report::report(self.needed_printer_file()?, self.plan.as_ref(), settings, library, input, sink)
            }
            Task::List => greenbar_report::list(settings, library, input, sink),
            Task::Convert => greenbar_convert::convert(settings, library, input, sink),
        }?;
        summary.warnings.splice(..0, self.warnings.iter().cloned());
        Ok(summary)
    }

    /// Writes a first report plan for the rows of the input, and no report.
    ///
    /// # Errors
    /// The run has no printer file, or the input is refused.
    pub fn draft_plan(&self, library: &dyn Library, input: &mut dyn Read) -> Result<DraftPlan, Error> {
        Ok(greenbar_report::draft_plan(self.needed_printer_file()?, &self.settings, library, input)?)
    }

    /// The document that the options ask for. A run that is spooled has no use for it.
    pub fn document_settings(&self) -> &DocumentSettings {
        &self.document
    }

    /// What was found before the input, for a caller that drives the engine itself. [`PreparedRun::lay_out`] gives it too.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// What the run does.
    pub fn task(&self) -> Task {
        self.task
    }

    /// The printer file, if the task has one.
    pub fn printer_file(&self) -> Option<&PrinterFile> {
        self.printer_file.as_deref()
    }

    /// What the options ask of the layout, for a caller that drives the engine itself, as an open file does.
    pub fn settings(&self) -> &LayoutSettings {
        &self.settings
    }

    /// The printer file's attributes, with those of this run laid over them.
    pub fn attributes(&self) -> Attributes {
        match self.printer_file() {
            Some(file) => file.attributes.with(&self.settings.attributes),
            None => self.settings.attributes.clone(),
        }
    }

    /// The printer file, for work that cannot do without one.
    ///
    /// # Errors
    /// The run has none.
    pub fn needed_printer_file(&self) -> Result<&PrinterFile, Error> {
        self.printer_file().ok_or_else(|| Error::Usage(Message::new(Code::InvalidOption, "this needs a printer file")))
    }
}
