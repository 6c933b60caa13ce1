//! Excel workbooks.

mod merges;
mod package;

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use greenbar_input::Error;
use greenbar_message::{Code, Message, OptionName};
use jiff::civil::{Date, Time};
use tempfile::SpooledTempFile;

use super::header::{self, HeaderFinder, SEARCHED_ROWS};
use super::limited_reader::LimitedReader;
use super::scratch::scratch_error;
use super::{CellKind, GapCounter, Row, TableBuilder, ValueType, date, number, trimmed};
use crate::limits::{TABLE_COLUMNS, WORKBOOK_BYTES, too_many_columns};
use merges::MergedCells;

/// The first bytes of a zip file.
pub(super) const SIGNATURE: &[u8] = b"PK\x03\x04";

type OpenWorkbook<'a> = Xlsx<LimitedReader<'a, BufReader<SpooledTempFile>>>;

fn damaged(error: impl Display) -> Error {
    Error::refused(Code::InvalidInput, format!("the data is not a readable xlsx workbook: {error}"))
}

fn too_large(what: &str, limit: u64) -> Error {
    Error::limit(format!("{what} unpacks to more than the limit of {} MiB: save the data as CSV", limit >> 20))
}

pub(super) fn read(input: impl Read, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
    let mut file = SpooledTempFile::new(4 << 20);
    let length = io::copy(&mut input.take(WORKBOOK_BYTES + 1), &mut file).map_err(Error::reading)?;
    if length > WORKBOOK_BYTES {
        return Err(too_large("the workbook", WORKBOOK_BYTES));
    }
    let mut file = BufReader::new(file);
    let has_merges = package::inspect(&mut file)?.has_merges;
    file.rewind().map_err(scratch_error)?;
    // An honest workbook has no part read more than three times. The allowance stops one whose many sheets all point to
    // the same large part.
    let allowance = Cell::new(4 * length + (16 << 10));
    let read = Xlsx::new(LimitedReader { inner: file, allowance: &allowance })
        .map_err(damaged)
        .and_then(|workbook| read_sheet(workbook, has_merges, builder));
    read.map_err(|error| if allowance.get() == 0 { damaged("its sheets are not stored apart") } else { error })
}

fn read_sheet(mut workbook: OpenWorkbook<'_>, has_merges: bool, builder: &mut TableBuilder<'_>) -> Result<(), Error> {
    let name = choose_sheet(&mut workbook, builder)?;
    let regions = if has_merges { workbook.merge_cells_by_sheet_name(&name).map_err(damaged)? } else { Vec::new() };
    let mut merges = MergedCells::new(regions);
    let keep_blanks = builder.request.options.keep_blanks;
    let mut sheet = HeaderFinder::new(builder, false);
    // A shared string or a merged cell is stored once however many rows have it, so the size of the rows is counted
    // too.
    let mut size = 0;
    for_each_row(&mut workbook, &name, keep_blanks, |row, gaps| {
        let row = merges.fill(row, gaps)?;
        size += (row.size() + row.len()) as u64;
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
fn choose_sheet(workbook: &mut OpenWorkbook<'_>, builder: &mut TableBuilder<'_>) -> Result<String, Error> {
    let request = builder.request;
    if let Some(wanted) = &request.options.sheet {
        let names = workbook.sheet_names();
        let found = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase()).cloned();
        return found.ok_or_else(|| {
            Error::refused(Code::Missing, format!("the workbook has no sheet {wanted}; it has {}", names.join(", ")))
        });
    }
    let mut scores = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let mut sample = Vec::new();
            for_each_row(workbook, &sheet.name, false, |row, _| {
                sample.extend((!header::is_left_out(row, request)).then(|| row.clone()));
                Ok(sample.len() < SEARCHED_ROWS)
            })?;
            scores.push((header::best(&sample, request).map(|(_, (expected, _))| expected), sheet.name));
        }
    }
    let best = scores.iter().map(|(score, _)| *score).max().flatten();
    let mut equals = scores.into_iter().filter(|(score, _)| *score == best).map(|(_, name)| name);
    let name = equals.next().ok_or_else(|| damaged("it has no visible sheet"))?;
    if let Some(other) = equals.next().filter(|_| best.is_some()) {
        let words = format!("only sheet {name} was read, though {other} fits as well: choose one with ");
        builder.warnings.add(Message::new(Code::Guessed, words).then_option(OptionName::SHEET));
    }
    Ok(name)
}

/// Hands over each row that has a cell, for as long as `take` gives true.
fn for_each_row(
    workbook: &mut OpenWorkbook<'_>,
    sheet: &str,
    keep_blanks: bool,
    mut take: impl FnMut(&Row, &mut GapCounter) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut row = Row::default();
    let mut gaps = GapCounter::default();
    let unreadable = |error| match error {
        XlsxError::ColumnNumberOverflow => too_many_columns(),
        other => damaged(other),
    };
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(unreadable)? {
        let number = u64::from(cell.pos.0) + 1;
        let column = cell.pos.1 as usize;
        if cell.value == DataRef::Empty && cell.formula.is_none() {
            continue;
        }
        if number != row.number {
            if !row.is_empty() && !take(&row, &mut gaps)? {
                return Ok(());
            }
            row.start(number);
        }
        if column >= TABLE_COLUMNS {
            return Err(too_many_columns().at(number, None));
        } else if column < row.len() {
            return Err(damaged(format!("the cells of row {number} are out of order")).at(number, None));
        }
        gaps.fill(&mut row, column)?;
        push_value(&cell.value, keep_blanks, &mut row);
        row.check()?;
    }
    take(&row, &mut gaps).map(drop)
}

fn push_value(value: &DataRef<'_>, keep_blanks: bool, row: &mut Row) {
    let mut push_text = |text: &str| row.push(CellKind::TEXT, trimmed(text, keep_blanks));
    match value {
        DataRef::SharedString(text) => push_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => push_text(text),
        DataRef::Int(number) => row.push(CellKind::Value(ValueType::Number), &number.to_string()),
        DataRef::Float(number) => push_number(*number, row),
        DataRef::Bool(truth) => row.push(CellKind::Value(ValueType::Truth), if *truth { "1" } else { "0" }),
        DataRef::DateTime(serial) => match moment(serial) {
            Some((kind, plain)) => row.push(CellKind::Value(kind), &plain),
            None => row.push(CellKind::Fault, "the cell is formatted as a date or a time of day, but is neither"),
        },
        DataRef::Error(error) => row.push(CellKind::Fault, &format!("the cell has the error {error}")),
        DataRef::Empty => {
            row.push(CellKind::Fault, "the cell has a formula with no result: open the workbook and save it")
        }
    }
}

/// Adds a number, rounded to the 15 digits that Excel shows. Any further digits are only errors of binary arithmetic.
fn push_number(value: f64, row: &mut Row) {
    let rounded = format!("{value:.14e}").parse().unwrap_or(value);
    let value = if value.fract() == 0.0 { value } else { rounded };
    let mut plain = String::new();
    if number::write_plain(&format!("{value:e}"), &mut plain) {
        row.push(CellKind::Value(ValueType::Number), &plain);
    } else {
        row.push(CellKind::Fault, "the cell's number is not finite");
    }
}

fn moment(serial: &ExcelDateTime) -> Option<(ValueType, String)> {
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let time = Time::new(hour as i8, minute as i8, second as i8, i32::from(milli) * 1_000_000).ok()?;
    let (kind, day) = match serial.as_f64() {
        0.0..1.0 => (ValueType::Time, Date::ZERO),
        1.0..2_958_466.0 if !serial.is_duration() => {
            let kind = if time == Time::midnight() { ValueType::Date } else { ValueType::Timestamp };
            (kind, Date::new(year as i16, month as i8, day as i8).ok()?)
        }
        _ => return None,
    };
    let mut plain = String::new();
    date::write_plain(kind, day, time, &mut plain);
    Some((kind, plain))
}
