//! OpenDocument spreadsheets.
//!
//! They are read here as a stream. The library that reads xlsx would hold every sheet whole, with each repeated cell
//! written out, and does not give the text that a cell shows.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};

use calamine::{CellErrorType, DataRef, Dimensions, ExcelDateTime, ExcelDateTimeType};
use greenbar_input::Error;
use greenbar_input::limits::RECORD_BYTES;
use jiff::SignedDuration;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use tempfile::SpooledTempFile;
use zip::ZipArchive;

use super::{SheetCell, SheetEntry, TakeCell, Workbook, scratch_file, too_large, unreadable};
use crate::limits::{
    REPEATED_CELLS, TABLE_COLUMNS, WORKBOOK_BYTES, WORKBOOK_STRINGS_BYTES, long_row, too_many_columns,
};
use crate::scratch::scratch_error;

/// What the name of a sheet or a style, or a merged region, counts as besides its text.
const ENTRY_BYTES: u64 = 256;

fn damaged(cause: impl Display) -> Error {
    unreadable("ods", cause)
}

pub(super) struct OdsWorkbook {
    /// The XML of all sheets, unpacked so that each can be read without those before it.
    content: SpooledTempFile,
    /// Each sheet, and where it starts in the XML.
    sheets: Vec<(SheetEntry, u64)>,
    has_merges: bool,
}

/// A cell of a row that may be repeated.
struct RowCell {
    column: u32,
    repeats: u32,
    rows_spanned: u32,
    /// The bytes of its text, with any repeated blanks written out.
    text_bytes: u64,
    value: DataRef<'static>,
    shown: Option<String>,
}

impl OdsWorkbook {
    /// Opens a file that has been surveyed, so that its XML is within the limits.
    pub fn open(file: impl Read + Seek) -> Result<OdsWorkbook, Error> {
        let mut archive = ZipArchive::new(file).map_err(damaged)?;
        let mut content = scratch_file();
        io::copy(&mut archive.by_name("content.xml").map_err(damaged)?, &mut content).map_err(damaged)?;
        let mut xml = XmlStream::at(&mut content, 0)?;
        let mut sheets = Vec::new();
        let mut has_merges = false;
        let mut style = String::new();
        let mut hidden_styles = HashSet::new();
        let mut held = 0;
        loop {
            let start = xml.reader.buffer_position();
            let element = match xml.next()? {
                Event::Start(element) => element,
                Event::Eof => break,
                _ => continue,
            };
            match element.local_name().into_inner() {
                "style" => style = attribute(&element, "name").unwrap_or_default(),
                "table-properties" if attribute(&element, "display").is_some_and(|display| display == "false") => {
                    held += ENTRY_BYTES + style.len() as u64;
                    hidden_styles.insert(style.clone());
                }
                "table" => {
                    let name = attribute(&element, "name").unwrap_or_default();
                    let is_visible =
                        attribute(&element, "style-name").is_none_or(|style| !hidden_styles.contains(&style));
                    held += ENTRY_BYTES + name.len() as u64;
                    sheets.push((SheetEntry { name, is_visible }, start));
                }
                "covered-table-cell" => has_merges = true,
                _ => {}
            }
            check_held(held)?;
        }
        Ok(OdsWorkbook { content, sheets, has_merges })
    }

    /// Hands over the index of each row that has cells, and those cells, for as long as `take` gives true.
    fn for_each_row(
        &mut self,
        sheet: usize,
        mut take: impl FnMut(u32, &[RowCell]) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut xml = XmlStream::at(&mut self.content, self.sheets[sheet].1)?;
        // This is the start of the sheet itself.
        xml.next()?;
        let mut row = 0_u32;
        let mut repeated = 0;
        let mut text_bytes = 0;
        loop {
            let repeats = match xml.next()? {
                Event::Start(element) if element.local_name().into_inner() == "table-row" => {
                    count(&element, "number-rows-repeated")
                }
                Event::Start(element) if element.local_name().into_inner() == "table" => return Ok(()),
                Event::End(element) if element.local_name().into_inner() == "table" => return Ok(()),
                Event::Eof => return Err(damaged("a sheet does not end")),
                _ => continue,
            };
            let cells = xml.cells(u64::from(row) + 1)?;
            let width: u64 = cells.iter().map(|cell| u64::from(cell.repeats)).sum();
            repeated += width * u64::from(repeats) - cells.len() as u64;
            if repeated > REPEATED_CELLS {
                return Err(Error::limit(format!("the sheet repeats more than the limit of {REPEATED_CELLS} cells")));
            }
            // Blanks are trimmed before a row's size is counted, but take time all the same.
            let row_bytes: u64 = cells.iter().map(|cell| cell.text_bytes * u64::from(cell.repeats)).sum();
            text_bytes += row_bytes * u64::from(repeats);
            if text_bytes > WORKBOOK_BYTES {
                return Err(too_large("the sheet", WORKBOOK_BYTES));
            }
            let end = row.saturating_add(repeats);
            for index in (row..end).take_while(|_| !cells.is_empty()) {
                if !take(index, &cells)? {
                    return Ok(());
                }
            }
            row = end;
        }
    }
}

fn check_held(bytes: u64) -> Result<(), Error> {
    if bytes > WORKBOOK_STRINGS_BYTES {
        return Err(too_large("the workbook's list of sheets and merged cells", WORKBOOK_STRINGS_BYTES));
    }
    Ok(())
}

impl Workbook for OdsWorkbook {
    fn sheets(&self) -> Vec<SheetEntry> {
        self.sheets.iter().map(|(entry, _)| entry.clone()).collect()
    }

    fn merges(&mut self, sheet: usize) -> Result<Vec<Dimensions>, Error> {
        let mut regions = Vec::new();
        if self.has_merges {
            self.for_each_row(sheet, |row, cells| {
                for cell in cells.iter().filter(|cell| cell.rows_spanned > 1) {
                    let last_row = row.saturating_add(cell.rows_spanned - 1);
                    regions.push(Dimensions { start: (row, cell.column), end: (last_row, cell.column) });
                }
                check_held(size_of_val(&regions[..]) as u64).map(|()| true)
            })?;
        }
        Ok(regions)
    }

    fn for_each_cell(&mut self, sheet: usize, take: TakeCell<'_>) -> Result<(), Error> {
        self.for_each_row(sheet, |row, cells| {
            for cell in cells {
                for column in cell.column..cell.column + cell.repeats {
                    if !take(SheetCell { row, column, value: &cell.value, shown: cell.shown.as_deref() })? {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        })
    }
}

struct XmlStream<R> {
    reader: quick_xml::Reader<R>,
    buffer: Vec<u8>,
}

impl<'f> XmlStream<BufReader<&'f mut SpooledTempFile>> {
    fn at(file: &'f mut SpooledTempFile, start: u64) -> Result<Self, Error> {
        file.seek(SeekFrom::Start(start)).map_err(scratch_error)?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(file));
        reader.config_mut().expand_empty_elements = true;
        Ok(XmlStream { reader, buffer: Vec::new() })
    }
}

impl<R: BufRead> XmlStream<R> {
    fn next(&mut self) -> Result<Event<'_>, Error> {
        self.buffer.clear();
        self.reader.read_event_into(&mut self.buffer).map_err(damaged)
    }

    /// The cells that are not empty in the row that has just started.
    fn cells(&mut self, row_number: u64) -> Result<Vec<RowCell>, Error> {
        let mut cells = Vec::new();
        let mut column = 0_u32;
        let mut size = 0;
        loop {
            let element = match self.next()? {
                Event::Start(element) => element.into_owned(),
                Event::End(_) | Event::Eof => return Ok(cells),
                _ => continue,
            };
            let text = self.text(row_number)?;
            let text_bytes = text.len() as u64;
            size += text.len();
            let repeats = count(&element, "number-columns-repeated");
            let end = column.saturating_add(repeats);
            if let Some((value, shown)) = value_of(&element, text) {
                if end as usize > TABLE_COLUMNS {
                    return Err(too_many_columns().at(row_number, None));
                } else if size > RECORD_BYTES {
                    return Err(long_row(row_number, ""));
                }
                cells.push(RowCell {
                    column,
                    repeats,
                    rows_spanned: count(&element, "number-rows-spanned"),
                    text_bytes,
                    value,
                    shown,
                });
            }
            column = end;
        }
    }

    /// The text of the paragraphs in the cell that has just started. Those of a note or a drawing lie deeper.
    fn text(&mut self, row_number: u64) -> Result<String, Error> {
        let mut text = String::new();
        let mut depth = 0;
        let mut paragraphs = 0;
        let mut is_in_paragraph = false;
        loop {
            match self.next()? {
                Event::Start(element) => {
                    match element.local_name().into_inner() {
                        "p" if depth == 0 => {
                            text.extend((paragraphs > 0).then_some('\n'));
                            paragraphs += 1;
                            is_in_paragraph = true;
                        }
                        _ if !is_in_paragraph => {}
                        "s" => text.push_str(&" ".repeat((count(&element, "c") as usize).min(RECORD_BYTES + 1))),
                        "tab" => text.push('\t'),
                        "line-break" => text.push('\n'),
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth > 0 => {
                    depth -= 1;
                    is_in_paragraph &= depth > 0;
                }
                Event::End(_) | Event::Eof => return Ok(text),
                _ if !is_in_paragraph => {}
                Event::Text(piece) => text.push_str(&piece.xml10_content()),
                Event::CData(piece) => text.push_str(&piece),
                Event::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                    Some(character) => text.push(character),
                    None => text.push_str(resolve_predefined_entity(&name).unwrap_or_default()),
                },
                _ => {}
            }
            if text.len() > RECORD_BYTES {
                return Err(long_row(row_number, ""));
            }
        }
    }
}

/// The value of a cell and how it is shown, unless it is empty.
fn value_of(cell: &BytesStart<'_>, text: String) -> Option<(DataRef<'static>, Option<String>)> {
    if is_error(cell) {
        return Some((DataRef::Error(text.parse().unwrap_or(CellErrorType::Value)), None));
    }
    let typed = match attribute(cell, "value-type").as_deref() {
        Some("float" | "percentage" | "currency") => {
            attribute(cell, "value").and_then(|value| value.parse().ok()).map(DataRef::Float)
        }
        Some("date") => attribute(cell, "date-value").map(DataRef::DateTimeIso),
        Some("time") => {
            attribute(cell, "time-value").and_then(|value| value.parse().ok()).map(|length: SignedDuration| {
                let days = length.as_secs_f64() / SignedDuration::from_hours(24).as_secs_f64();
                DataRef::DateTime(ExcelDateTime::new(days, ExcelDateTimeType::TimeDelta, false))
            })
        }
        Some("boolean") => attribute(cell, "boolean-value").map(|value| DataRef::Bool(value == "true")),
        Some(_) => attribute(cell, "string-value").filter(|_| text.is_empty()).map(DataRef::String),
        None => attribute(cell, "formula").filter(|_| text.is_empty()).map(|_| DataRef::Empty),
    };
    let text = Some(text).filter(|text| !text.is_empty());
    match typed {
        Some(value) => Some((value, text)),
        None => text.map(|text| (DataRef::String(text), None)),
    }
}

/// Whether a cell's formula failed. LibreOffice says so in a second `value-type`, of its own namespace.
fn is_error(cell: &BytesStart<'_>) -> bool {
    let mut attributes = cell.attributes();
    let mut types = attributes
        .with_checks(false)
        .map_while(Result::ok)
        .filter(|it| it.key.local_name().into_inner() == "value-type");
    types.any(|it| it.normalized_value(XmlVersion::Implicit1_0).is_ok_and(|value| value == "error"))
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    // Looking for attributes that are given twice would take long if there were many.
    let found =
        attributes.with_checks(false).map_while(Result::ok).find(|it| it.key.local_name().into_inner() == name)?;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(Into::into)
}

/// An attribute that counts something, and is 1 if it is left out.
fn count(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}
