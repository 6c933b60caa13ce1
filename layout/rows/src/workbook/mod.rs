//! Workbooks: xlsx, the older xls, and OpenDocument's ods.
//!
//! Each form only lists its sheets and hands over their cells. Choosing a sheet and making rows are the same for all.

mod cell;
mod merges;
mod number_formats;
mod ods;
mod package;
mod xls;
mod xlsx;

use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek};

use calamine::Dimensions;
use greenbar_input::Error;
use greenbar_message::{Code, Message, OptionName};
use tempfile::SpooledTempFile;

use crate::header::{self, HeaderFinder, SEARCHED_ROWS};
use crate::limits::{TABLE_COLUMNS, WORKBOOK_BYTES, too_many_columns};
use crate::scratch::scratch_error;
use crate::{GapCounter, Row, TableBuilder, TableOptions};
use cell::SheetCell;
use merges::MergedCells;

/// The first bytes of a zip file, which xlsx and ods are.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The first bytes of a compound file, which xls is.
const COMPOUND_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0";

/// Takes a cell, and tells whether to go on.
type TakeCell<'t> = &'t mut dyn FnMut(SheetCell<'_>) -> Result<bool, Error>;

/// A workbook of any form. A sheet is given by its index among [`Workbook::sheets`].
trait Workbook {
    fn sheets(&self) -> Vec<SheetEntry>;

    /// The regions of merged cells in a sheet.
    fn merges(&mut self, sheet: usize) -> Result<Vec<Dimensions>, Error>;

    /// Hands over the cells of a sheet that are not empty, row by row.
    fn for_each_cell(&mut self, sheet: usize, take: TakeCell<'_>) -> Result<(), Error>;
}

#[derive(Clone)]
struct SheetEntry {
    name: String,
    /// It is not hidden, and has cells and not a chart.
    is_visible: bool,
}

/// Whether a file that starts with these bytes can only be a workbook, if it has rows at all.
pub(crate) fn is_workbook(head: &[u8]) -> bool {
    head.starts_with(ZIP_SIGNATURE) || head.starts_with(COMPOUND_SIGNATURE)
}

/// The refusal of a workbook whose form has this extension.
fn unreadable(extension: &str, cause: impl Display) -> Error {
    Error::refused(Code::InvalidInput, format!("the data is not a readable {extension} workbook: {cause}"))
}

fn too_large(what: &str, limit: u64) -> Error {
    Error::limit(format!("{what} unpacks to more than the limit of {} MiB: save the data as CSV", limit >> 20))
}

fn scratch_file() -> SpooledTempFile {
    SpooledTempFile::new(4 << 20)
}

/// Reads a workbook that starts with `head` and goes on in `rest`.
pub(crate) fn read(head: &[u8], rest: impl Read, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
    let mut file = scratch_file();
    let length = io::copy(&mut head.chain(rest).take(WORKBOOK_BYTES + 1), &mut file).map_err(Error::reading)?;
    if length > WORKBOOK_BYTES {
        return Err(too_large("the workbook", WORKBOOK_BYTES));
    }
    file.rewind().map_err(scratch_error)?;
    let mut file = BufReader::new(file);
    if head.starts_with(COMPOUND_SIGNATURE) {
        return read_sheet(&mut xls::XlsWorkbook::open(file)?, builder);
    }
    let survey = package::inspect(&mut file)?;
    file.rewind().map_err(scratch_error)?;
    if survey.is_open_document {
        read_sheet(&mut ods::OdsWorkbook::open(file)?, builder)
    } else {
        xlsx::with_workbook(file, length, survey, |workbook| read_sheet(workbook, builder))
    }
}

fn read_sheet(workbook: &mut dyn Workbook, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
    let index = choose_sheet(workbook, builder)?;
    let mut merges = MergedCells::new(workbook.merges(index)?);
    let options = builder.request.options;
    let mut sheet = HeaderFinder::new(builder, false);
    // A shared string or a merged cell is stored once however many rows have it, so the size of the rows is counted
    // too.
    let mut size = 0;
    for_each_row(workbook, index, options, |row, gaps| {
        let row = merges.fill(row, gaps)?;
        size += (row.size() + row.shown_size() + row.len()) as u64;
        if size > WORKBOOK_BYTES {
            return Err(too_large("the sheet", WORKBOOK_BYTES));
        }
        sheet.push(row).map(|()| true)
    })?;
    sheet.finish()?;
    if let Some(row) = merges.number_left_alone {
        builder.warnings.warn(
            Code::Changed,
            format!("a number in merged cells, as in row {row}, counts in the first of its rows only"),
        );
    }
    Ok(())
}

/// The sheet that was asked for, or else the first visible one with the best header.
fn choose_sheet(workbook: &mut dyn Workbook, builder: &mut TableBuilder<'_>) -> Result<usize, Error> {
    let request = builder.request;
    let sheets = workbook.sheets();
    if let Some(wanted) = &request.options.sheet {
        let found = sheets.iter().position(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        return found.ok_or_else(|| {
            let names: Vec<&str> = sheets.iter().map(|sheet| sheet.name.as_str()).collect();
            Error::refused(Code::Missing, format!("the workbook has no sheet {wanted}; it has {}", names.join(", ")))
        });
    }
    let mut scores = Vec::new();
    for index in (0..sheets.len()).filter(|&index| sheets[index].is_visible) {
        let mut sample = Vec::new();
        for_each_row(workbook, index, request.options, |row, _| {
            sample.extend((!header::is_left_out(row, request)).then(|| row.clone()));
            Ok(sample.len() < SEARCHED_ROWS)
        })?;
        scores.push((header::best(&sample, request).map(|(_, (expected, _))| expected), index));
    }
    let best = scores.iter().map(|(score, _)| *score).max().flatten();
    let mut equals = scores.into_iter().filter(|(score, _)| *score == best).map(|(_, index)| index);
    let index = equals.next().ok_or_else(|| Error::refused(Code::InvalidInput, "the workbook has no visible sheet"))?;
    if let Some(other) = equals.next().filter(|_| best.is_some()) {
        let [name, other] = [index, other].map(|index| &sheets[index].name);
        let words = format!("only sheet {name} was read, though {other} fits as well: choose one with ");
        builder.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::SHEET));
    }
    Ok(index)
}

/// Hands over each row that has a cell, for as long as `take` gives true.
fn for_each_row(
    workbook: &mut dyn Workbook,
    sheet: usize,
    options: &TableOptions,
    mut take: impl FnMut(&Row, &mut GapCounter) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut row = Row::default();
    let mut gaps = GapCounter::default();
    let mut wants_more = true;
    workbook.for_each_cell(sheet, &mut |cell| {
        let number = u64::from(cell.row) + 1;
        let column = cell.column as usize;
        if number != row.number {
            wants_more = row.is_empty() || take(&row, &mut gaps)?;
            if !wants_more {
                return Ok(false);
            }
            row.start(number);
        }
        if column >= TABLE_COLUMNS {
            return Err(too_many_columns().at(number, None));
        } else if column < row.len() {
            let words = format!("the workbook is damaged: the cells of row {number} are out of order");
            return Err(Error::refused(Code::InvalidInput, words).at(number, None));
        }
        gaps.fill(&mut row, column)?;
        cell.push_to(&mut row, options);
        row.check().map(|()| true)
    })?;
    if wants_more { take(&row, &mut gaps).map(drop) } else { Ok(()) }
}
