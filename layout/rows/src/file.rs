//! Rows as people save them: recognising a file's form, and choosing its reader.

use std::collections::HashSet;
use std::io::Read;

use greenbar_ccsid::{DecodingReader, guess};
use greenbar_dds::{DatabaseField, DatabaseFormat};
use greenbar_input::{Error, FormKind, InputForm, StatedInput, read_head, unreadable_kind};
use greenbar_message::{Code, Message, OptionName};

use crate::{RowSource, TableBuilder, TableOptions, delimited, json, loose_name, only_format, physical, workbook};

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
        let is_workbook = head.starts_with(workbook::SIGNATURE);
        let layout = table.request.options.layout.as_deref().map(only_format).transpose()?;
        let Some(form) = self.stated.from else {
            return match layout {
                Some(format) if !names_its_columns(&head, format, self.stated) => {
                    self.read_records(&head, format, table)
                }
                _ if is_workbook => self.read_workbook(&head, table),
                _ => self.read_text(&head, table),
            };
        };
        match form {
            InputForm::Csv | InputForm::Tsv | InputForm::Json => self.read_text(&head, table),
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
        workbook::read(head.chain(self.input), table)
    }

    /// Reads JSON or delimited text.
    fn read_text(self, raw_head: &[u8], table: &mut TableBuilder<'_>) -> Result<(), Error> {
        no_table(raw_head).map_or(Ok(()), Err)?;
        let RowFile { input, stated, given } = self;
        let mut text = DecodingReader::new(raw_head.chain(input), stated.encoding).map_err(Error::reading)?;
        let whole_head = read_head(&mut text)?;
        let head = whole_head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&whole_head);
        let is_binary = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        if stated.from.is_none() && head.iter().filter(is_binary).count() > 4 + head.len() / 20 {
            let words = "the data is not text: for fixed-length records, name their physical file with ";
            return Err(Error::Refused(Message::new(Code::InvalidInput, words).then_option(OptionName::LAYOUT)));
        }
        if stated.from.map_or_else(|| starts_as_json(head), |form| form == InputForm::Json) {
            given.warn_of_unused(stated, InputForm::Json, true, table.warnings);
            json::read(head.chain(&mut text), table)?;
        } else {
            given.warn_of_unused(stated, InputForm::Csv, true, table.warnings);
            let delimiter = table.request.options.delimiter.map(|delimiter| delimiter.0);
            let of_form = (stated.from == Some(InputForm::Tsv)).then_some(b'\t');
            delimited::read(head, &mut text, delimiter.or(of_form), table)?;
        }
        table.warnings.extend(text.guess().warning());
        Ok(())
    }
}

fn starts_as_json(head: &[u8]) -> bool {
    // JSON under a comment or a Markdown fence counts, so that JSON's parser refuses it and names the line.
    let is_remark = |line: &&[u8]| [&b"#"[..], b"//", b"```"].iter().any(|start| line.starts_with(start));
    let remarks: usize = head.split_inclusive(|&byte| byte == b'\n').take_while(is_remark).map(<[u8]>::len).sum();
    match head[remarks..].trim_ascii_start() {
        [b'{', ..] => true,
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [b'{' | b'[' | b']', ..]),
        _ => false,
    }
}

/// The refusal of a form that holds no rows.
fn has_no_rows(form: InputForm) -> Error {
    let forms = InputForm::names_of(&[FormKind::Table, FormKind::Objects]);
    let message = Message::new(Code::InvalidOption, format!("rows cannot come from {form}: use {forms}, or "));
    Error::Refused(message.then_option(OptionName::LAYOUT).then(" for fixed-length records"))
}

/// Whether data that comes with a layout is a workbook, JSON or text under a header, and so not the file's records.
fn names_its_columns(head: &[u8], format: &DatabaseFormat, stated: StatedInput) -> bool {
    let start = &head[..head.len().min(4 << 10)];
    let text = stated.encoding.unwrap_or_else(|| guess(start).encoding).decode(start);
    let words: HashSet<String> = text.split([',', ';', '\t', '|', '"', '\r', '\n']).map(loose_name).collect();
    let is_named = |field: &&DatabaseField| {
        [&field.name].into_iter().chain(&field.alias).any(|name| words.contains(&loose_name(name)))
    };
    head.starts_with(workbook::SIGNATURE)
        || format.fields.iter().filter(is_named).count() >= format.fields.len().clamp(1, 2)
}

/// The refusal of a file that is plainly no table.
fn no_table(head: &[u8]) -> Option<Error> {
    if head.starts_with(b"\xD0\xCF\x11\xE0") {
        return Some(Error::refused(
            Code::InvalidInput,
            "the data is an old .xls workbook, or has a password: save it as plain xlsx or CSV",
        ));
    }
    unreadable_kind(head)
        .map(|name| Error::refused(Code::InvalidInput, format!("the data is {name}, not rows of text")))
}
