//! Rows as people save them: choosing the reader for a file's form.

use std::io::Read;

use greenbar_ccsid::DecodingReader;
use greenbar_dds::DatabaseFormat;
use greenbar_input::{Error, FormKind, HEAD_BYTES, InputForm, StatedInput, read_head, unreadable_kind};
use greenbar_message::{Code, Message, OptionName};

use crate::delimited::DialectSample;
use crate::fixed::FixedColumns;
use crate::padded_lines::PaddedLines;
use crate::recognise::{self, starts_as_json, whole_lines};
use crate::{RowSource, TableBuilder, TableOptions, delimited, json, physical, workbook};

/// The rows of a file, in the form that the user has stated or else in the one that it seems to have.
pub struct RowFile<'a> {
    /// The file's bytes.
    pub input: &'a mut dyn Read,
    /// What the user has said about them.
    pub stated: StatedInput,
    /// The options that the user gave for this run, without a plan's. Those that do not suit the form are warned of.
    pub given: &'a TableOptions,
}

impl RowSource for RowFile<'_> {
    fn read_into(mut self, table: &mut TableBuilder<'_>) -> Result<(), Error> {
        let head = read_head(&mut self.input)?;
        let is_workbook = workbook::is_workbook(&head);
        let layout = table.request.layout();
        let form = match (self.stated.from, layout) {
            (Some(form), _) => Some(form),
            (None, _) if is_workbook => Some(InputForm::Xlsx),
            (None, Some(layout)) => recognise::form_with_layout(&head, layout, self.stated, table.request)?,
            (None, None) => None,
        };
        let Some(form) = form else { return self.read_text(&head, None, table) };
        match form {
            InputForm::Csv | InputForm::Tsv | InputForm::Fixed | InputForm::Json => {
                self.read_text(&head, Some(form), table)
            }
            InputForm::Xlsx if is_workbook => self.read_workbook(&head, table),
            InputForm::Xlsx => {
                Err(no_table(&head).unwrap_or(Error::refused(Code::InvalidInput, "the data is not an xlsx workbook")))
            }
            InputForm::Buffers => self.read_records(&head, layout.ok_or_else(|| has_no_rows(form))?, table),
            InputForm::Text | InputForm::Fcfc | InputForm::Prtctl | InputForm::Machine | InputForm::Scs => {
                Err(has_no_rows(form))
            }
        }
    }
}

impl RowFile<'_> {
    fn warn_of_unused(&self, form: InputForm, table: &mut TableBuilder<'_>) {
        self.given.warn_of_unused(self.stated, form, true, table.warnings);
    }

    fn read_records(self, head: &[u8], format: &DatabaseFormat, table: &mut TableBuilder<'_>) -> Result<(), Error> {
        self.warn_of_unused(InputForm::Buffers, table);
        physical::read(head, self.input, format, self.stated, table)
    }

    fn read_workbook(self, head: &[u8], table: &mut TableBuilder<'_>) -> Result<(), Error> {
        self.warn_of_unused(InputForm::Xlsx, table);
        workbook::read(head, self.input, table)
    }

    /// Reads JSON, delimited text or fixed-width text.
    fn read_text(self, raw_head: &[u8], form: Option<InputForm>, table: &mut TableBuilder<'_>) -> Result<(), Error> {
        no_table(raw_head).map_or(Ok(()), Err)?;
        let RowFile { input, mut stated, given } = self;
        let mut input: Box<dyn Read> = Box::new(raw_head.chain(input));
        let may_be_json =
            form.map_or_else(|| recognise::starts_with_bracket(raw_head, stated), |form| form == InputForm::Json);
        if !may_be_json && let Some(lines) = PaddedLines::of(raw_head, stated)? {
            input = Box::new(lines.ended(input));
            // The option is taken, so that it is not reported as unused.
            if stated.record_length.take().is_none() {
                let words =
                    format!("the text has no line ends, and was cut every {} bytes; to be sure, give ", lines.length);
                table.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::RECORD_LENGTH));
            }
        }
        let mut text = DecodingReader::new(input, stated.encoding).map_err(Error::reading)?;
        let whole_head = read_head(&mut text)?;
        let head = whole_head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&whole_head);
        if form.is_none() && recognise::is_binary(head) {
            let words = "the data is not text: for fixed-length records, name their physical file with ";
            return Err(Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::LAYOUT)));
        }
        let request = table.request;
        let mut warn_of_unused = |form| given.warn_of_unused(stated, form, true, table.warnings);
        if form.map_or_else(|| starts_as_json(head), |form| form == InputForm::Json) {
            warn_of_unused(InputForm::Json);
            json::read(head.chain(&mut text), table)?;
        } else {
            let lines = whole_lines(head, whole_head.len() == HEAD_BYTES);
            let sample = DialectSample::best(lines, (form == Some(InputForm::Tsv)).then_some('\t'), request);
            if form.map_or_else(|| recognise::has_aligned_header(&sample, request), |form| form == InputForm::Fixed) {
                warn_of_unused(InputForm::Fixed);
                let columns = FixedColumns::of(lines, request)?;
                if stated.from.is_none() && !columns.are_sure() {
                    let words = "the lines were cut at the widths of the fields; to be sure, give ";
                    table.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::FROM).then(" fixed"));
                }
                columns.read(head, &mut text, table)?;
            } else {
                warn_of_unused(InputForm::Csv);
                delimited::read(head, &mut text, sample.dialect, table)?;
            }
        }
        table.warnings.extend(text.guess().warning());
        Ok(())
    }
}

/// The refusal of a form that holds no rows.
fn has_no_rows(form: InputForm) -> Error {
    let forms = InputForm::names_of(&[FormKind::Table, FormKind::Objects]);
    let message = Message::new(Code::InvalidOption, format!("rows cannot come from {form}: use {forms}, or "));
    Error::Refused(message.then_option(OptionName::LAYOUT).then(" for fixed-length records"))
}

/// The refusal of a file that is plainly no text.
fn no_table(head: &[u8]) -> Option<Error> {
    let name = unreadable_kind(head).or_else(|| workbook::is_workbook(head).then(|| "a workbook".to_owned()))?;
    Some(Error::refused(Code::InvalidInput, format!("the data is {name}, not rows of text")))
}
