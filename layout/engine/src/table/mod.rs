//! Rows as people save them: delimited text, workbooks, JSON and the records of a physical file.
//!
//! A table is read twice. The first pass puts its rows aside and surveys each column, since one `1.234,50` in the last
//! row is what says how to read the `1.234` in the first. The second pass gives the rows to whoever asked.

pub(crate) mod binary;
mod builder;
mod columns;
pub(crate) mod date;
mod delimited;
mod header;
mod json;
pub(crate) mod number;
mod options;
mod physical;
mod rationed;
mod reading;
mod row;
mod sort;
mod spool;
mod survey;
mod view;
mod workbook;
pub(crate) mod writes;

use std::collections::HashSet;
use std::io::Read;

use greenbar_ccsid::{Reader, guess};
use greenbar_dds::{DatabaseField, DatabaseFormat, DatabaseKind};

use builder::Builder;
pub(crate) use columns::{Columns, loose};
pub use options::{DateOrder, DecimalMark, Delimiter, TableOptions};
pub(crate) use reading::Reading;
use row::Gaps;
pub(crate) use row::{Kind, Row, Type};
pub(crate) use sort::{Sorter, push_key};
use spool::Replay;
pub(crate) use view::only_format;

use crate::convert::read_head;
use crate::foreign::foreign;
use crate::{Error, Form, Job, Warnings};

/// What the reader of a table is looking for.
pub(crate) struct Request<'a> {
    pub options: &'a TableOptions,
    /// The [`loose`] names of the columns that it could use, by which the header is found.
    pub names: HashSet<String>,
    /// The rows are a program's writes, which may be short and may be totals.
    pub is_stream: bool,
}

/// A table that has been read once.
pub(crate) struct Table {
    pub columns: Columns,
    pub rows: Rows,
}

/// The rows of a table, waiting for their second reading.
pub(crate) struct Rows {
    pub count: u64,
    replay: Replay,
}

impl Rows {
    pub fn for_each(mut self, mut take: impl FnMut(Row) -> Result<(), Error>) -> Result<(), Error> {
        let mut bytes = Vec::new();
        while self.replay.next(&mut bytes)? {
            take(spool::decode(&bytes)?)?;
        }
        Ok(())
    }
}

impl Table {
    /// Reads the input in the job's form, or in the one that it seems to have.
    pub fn load(
        mut input: impl Read,
        job: &Job,
        mut request: Request<'_>,
        warnings: &mut Warnings,
    ) -> Result<Table, Error> {
        let options = request.options;
        let view = options.view.as_deref().map(only_format).transpose()?;
        let layout = options.layout.as_deref().map(only_format).transpose()?;
        if let Some(file) = options.layout.as_ref().filter(|file| file.kind != DatabaseKind::Physical) {
            return Err(Error::refused(format!("{} is a logical file: give it with --view, not --layout", file.name)));
        }
        request.names.extend(layout.iter().flat_map(|format| &format.fields).map(|field| loose(&field.name)));
        let mut builder = Builder::new(&request);
        let head = read_head(&mut input)?;
        let is_records = layout.is_some_and(|format| {
            job.from.map_or_else(|| !names_its_columns(&head, format, job), |form| form == Form::Buffers)
        });
        match (job.from, layout) {
            (_, Some(format)) if is_records => {
                job.warn_of_unused(Form::Buffers, true, &mut builder.warnings);
                physical::read(&head, input, format, job, &mut builder)?
            }
            (None | Some(Form::Xlsx), _) if head.starts_with(workbook::SIGNATURE) => {
                job.warn_of_unused(Form::Xlsx, true, &mut builder.warnings);
                workbook::read(head.chain(input), &mut builder)?
            }
            (None | Some(Form::Csv | Form::Tsv | Form::Json), _) => read_text(&head, input, job, &mut builder)?,
            (Some(Form::Xlsx), _) => {
                return Err(no_table(&head).unwrap_or(Error::refused("the data is not an xlsx workbook")));
            }
            (Some(form), _) => {
                return Err(Error::refused(format!(
                    "rows cannot come from {form}: use csv, tsv, xlsx or json, or --layout for fixed-length records"
                )));
            }
        }
        let table = builder.finish(warnings)?;
        match layout {
            Some(physical) if view.is_some() || !is_records => view::apply(table, physical, view, &request, warnings),
            _ => Ok(table),
        }
    }
}

/// Whether data that comes with a layout is a workbook, JSON or text under a header, and so not the file's records.
fn names_its_columns(head: &[u8], format: &DatabaseFormat, job: &Job) -> bool {
    let start = &head[..head.len().min(4 << 10)];
    let text = job.encoding.unwrap_or_else(|| guess(start).encoding).decode(start);
    let words: HashSet<String> = text.split([',', ';', '\t', '|', '"', '\r', '\n']).map(loose).collect();
    let is_named =
        |field: &&DatabaseField| [&field.name].into_iter().chain(&field.alias).any(|name| words.contains(&loose(name)));
    head.starts_with(workbook::SIGNATURE)
        || format.fields.iter().filter(is_named).count() >= format.fields.len().clamp(1, 2)
}

/// The refusal of a file that is plainly no table.
fn no_table(head: &[u8]) -> Option<Error> {
    if head.starts_with(b"\xD0\xCF\x11\xE0") {
        return Some(Error::refused(
            "the data is an old .xls workbook, or has a password: save it as plain xlsx or CSV",
        ));
    }
    foreign(head).map(|name| Error::refused(format!("the data is {name}, not rows of text")))
}

fn read_text(raw_head: &[u8], rest: impl Read, job: &Job, builder: &mut Builder<'_>) -> Result<(), Error> {
    no_table(raw_head).map_or(Ok(()), Err)?;
    let mut text = Reader::new(raw_head.chain(rest), job.encoding).map_err(Error::reading)?;
    let whole_head = read_head(&mut text)?;
    let head = whole_head.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&whole_head);
    let is_binary = |byte: &&u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    if job.from.is_none() && head.iter().filter(is_binary).count() > 4 + head.len() / 20 {
        return Err(Error::refused(
            "the data is not text: for fixed-length records, name their physical file with --layout",
        ));
    }
    // JSON under a comment or a Markdown fence is refused as JSON, which names the line.
    let is_remark = |line: &&[u8]| [&b"#"[..], b"//", b"```"].iter().any(|start| line.starts_with(start));
    let remarks: usize = head.split_inclusive(|&byte| byte == b'\n').take_while(is_remark).map(<[u8]>::len).sum();
    let is_json = match head[remarks..].trim_ascii_start() {
        [b'{', ..] => true,
        [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [b'{' | b'[' | b']', ..]),
        _ => false,
    };
    if job.from.map_or(is_json, |form| form == Form::Json) {
        job.warn_of_unused(Form::Json, true, &mut builder.warnings);
        json::read(head.chain(&mut text), builder)?;
    } else {
        job.warn_of_unused(Form::Csv, true, &mut builder.warnings);
        let delimiter = builder.request.options.delimiter.map(|delimiter| delimiter.0);
        delimited::read(head, &mut text, delimiter.or((job.from == Some(Form::Tsv)).then_some(b'\t')), builder)?;
    }
    builder.warnings.extend(text.guess().warning().map(|warning| warning.for_command_line()));
    Ok(())
}

/// A cell without the blanks and invisible characters around it, DOS's end of file among them.
fn trimmed(text: &str, keep_blanks: bool) -> &str {
    let is_invisible = |character: char| matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}' | '\0');
    text.trim_end_matches(|character: char| character.is_whitespace() || is_invisible(character))
        .trim_start_matches(|character: char| (character.is_whitespace() && !keep_blanks) || is_invisible(character))
}
