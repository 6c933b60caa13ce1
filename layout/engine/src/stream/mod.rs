//! Streams of records: a reader for each form that a program's writes can come in.

mod buffers;
mod json;
mod table;

use std::io::Read;

use greenbar_dds::{Library, PrinterFile};
use greenbar_input::{Error, FormKind, InputForm};
use greenbar_message::Code;
use greenbar_page::Sink;

use crate::{LayoutSettings, LayoutSummary, Printer};

/// Runs a whole record stream through a printer file.
///
/// # Errors
/// The first record that is refused, a limit, or a failure of the input or the sink. Pages may have gone to the sink.
pub fn print(
    file: &PrinterFile,
    settings: &LayoutSettings,
    library: &dyn Library,
    input: impl Read,
    sink: &mut dyn Sink,
) -> Result<LayoutSummary, Error> {
    let mut printer = Printer::open(file, settings, library)?;
    printer.feed(input, sink)?;
    printer.close(sink)
}

impl Printer<'_> {
    /// Writes every record of a stream. Each page goes to the sink as soon as the paper has left it.
    ///
    /// # Errors
    /// As for [`print()`].
    pub fn feed(&mut self, mut input: impl Read, sink: &mut dyn Sink) -> Result<(), Error> {
        match self.settings.from.unwrap_or(InputForm::Json) {
            form @ InputForm::Json => {
                self.warn_of_unused_options(form);
                json::read(self, &mut input, sink)
            }
            form @ InputForm::Buffers => {
                self.warn_of_unused_options(form);
                buffers::read(self, &mut input, sink)
            }
            InputForm::Csv | InputForm::Tsv | InputForm::Fixed | InputForm::Xlsx => table::read(self, &mut input, sink),
            form @ (InputForm::Text | InputForm::Fcfc | InputForm::Prtctl | InputForm::Machine | InputForm::Scs) => {
                let forms = InputForm::names_of(&[FormKind::Objects, FormKind::Table, FormKind::Buffers]);
                let words = format!("{form} is already laid out, and takes no printer file: records come as {forms}");
                Err(Error::refused(Code::InvalidOption, words))
            }
        }
    }

    /// For a form that is not read as a table. The reader of a table warns for itself.
    fn warn_of_unused_options(&mut self, form: InputForm) {
        self.settings.table.warn_of_unused(self.settings.stated_input(), form, false, &mut self.write_state.warnings);
    }
}
