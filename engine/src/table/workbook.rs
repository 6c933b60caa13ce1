//! Excel workbooks.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, BufRead, BufReader, Read, Seek};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use jiff::civil::{Date, Time};
use tempfile::SpooledTempFile;

use super::header::{self, SEARCHED_ROWS, Sheet};
use super::spool::scratch_error;
use super::{Builder, Gaps, Kind, Row, Type, date, number, trimmed};
use crate::{Error, limits};

type Workbook = Xlsx<BufReader<SpooledTempFile>>;

fn damaged(error: impl Display) -> Error {
    Error::refused(format!("the data is not a readable xlsx workbook: {error}"))
}

pub(super) fn read(input: impl Read, builder: &mut Builder<'_>) -> Result<(), Error> {
    let mut file = SpooledTempFile::new(4 << 20);
    if io::copy(&mut input.take(limits::WORKBOOK_BYTES + 1), &mut file).map_err(Error::reading)?
        > limits::WORKBOOK_BYTES
    {
        return Err(too_large("the workbook", limits::WORKBOOK_BYTES));
    }
    let mut file = BufReader::new(file);
    check_unpacked_size(&mut file)?;
    file.rewind().map_err(scratch_error)?;
    let mut workbook = Xlsx::new(file).map_err(damaged)?;
    let name = choose_sheet(&mut workbook, builder)?;
    let mut merges = Merges::new(workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?);
    let keep_blanks = builder.request.options.keep_blanks;
    let mut sheet = Sheet::new(builder, false);
    // A shared string or a merged cell is stored once, however many rows have it.
    let mut size = 0;
    for_each_row(&mut workbook, &name, keep_blanks, |row| {
        let row = merges.fill(row);
        size += (row.size() + row.len()) as u64;
        if size > limits::WORKBOOK_BYTES {
            return Err(too_large("the sheet", limits::WORKBOOK_BYTES));
        }
        sheet.push(row).map(|()| true)
    })?;
    sheet.finish()?;
    if let Some(row) = merges.number_left_alone {
        builder
            .warnings
            .add(format!("a number in merged cells, as in row {row}, counts in the first of its rows only"));
    }
    Ok(())
}

fn too_large(what: &str, limit: u64) -> Error {
    Error::Limit(format!("{what} unpacks to more than the limit of {} MiB: save the data as CSV", limit >> 20))
}

/// Unpacks every part once and keeps nothing, since the sizes that a zip file states may be false.
fn check_unpacked_size(file: impl Read + Seek) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(file).map_err(damaged)?;
    let stated = (0..archive.len()).map(|index| archive.by_index_raw(index).map_or(0, |part| part.size()));
    if stated.fold(0, u64::saturating_add) > limits::WORKBOOK_BYTES {
        return Err(too_large("the workbook", limits::WORKBOOK_BYTES));
    }
    let (mut in_all, mut in_memory) = (0, 0);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        let mut part = BufReader::new(part);
        // Sheets are read as a stream, but for their merged cells, and pictures not at all. The rest is held in memory.
        let is_xml =
            name.ends_with(".xml") || name.ends_with(".rels") || part.fill_buf().map_err(damaged)?.starts_with(b"<");
        let is_held = is_xml && !name.contains("worksheets");
        let mut since_tag = 0;
        while let piece @ [_, ..] = part.fill_buf().map_err(damaged)? {
            let length = piece.len();
            since_tag = memchr::memrchr(b'<', piece).map_or(since_tag + length, |at| length - at);
            in_all += length as u64;
            let merges = memchr::memmem::find_iter(piece, b"mergeCell ").count() * size_of::<Dimensions>();
            in_memory += if is_held { length } else { merges } as u64;
            if in_all > limits::WORKBOOK_BYTES {
                return Err(too_large("the workbook", limits::WORKBOOK_BYTES));
            } else if in_memory > limits::WORKBOOK_STRINGS_BYTES {
                return Err(too_large(
                    "the workbook's table of strings or of merged cells",
                    limits::WORKBOOK_STRINGS_BYTES,
                ));
            } else if is_xml && since_tag > limits::RECORD_BYTES {
                return Err(too_large("one cell", limits::RECORD_BYTES as u64));
            }
            part.consume(length);
        }
    }
    Ok(())
}

/// The sheet that was asked for, or else the first visible one with the best header.
fn choose_sheet(workbook: &mut Workbook, builder: &mut Builder<'_>) -> Result<String, Error> {
    let request = builder.request;
    if let Some(wanted) = &request.options.sheet {
        let names = workbook.sheet_names();
        let found = names.iter().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase()).cloned();
        return found
            .ok_or_else(|| Error::refused(format!("the workbook has no sheet {wanted}; it has {}", names.join(", "))));
    }
    let mut scores = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
            let mut sample = Vec::new();
            for_each_row(workbook, &sheet.name, false, |row| {
                let is_above = request.options.header_row.is_some_and(|header| row.number < header);
                sample.extend((!row.is_blank() && !is_above).then(|| row.clone()));
                Ok(sample.len() < SEARCHED_ROWS)
            })?;
            scores.push((header::best(&sample, request).map(|(_, (expected, _))| expected), sheet.name));
        }
    }
    let best = scores.iter().map(|(score, _)| *score).max().flatten();
    let mut equals = scores.into_iter().filter(|(score, _)| *score == best).map(|(_, name)| name);
    let name = equals.next().ok_or_else(|| damaged("it has no visible sheet"))?;
    if let Some(other) = equals.next().filter(|_| best.is_some()) {
        builder
            .warnings
            .add(format!("only sheet {name} was read, though {other} fits as well: choose one with --sheet"));
    }
    Ok(name)
}

/// Hands over each row that has a cell, for as long as `take` gives true.
fn for_each_row(
    workbook: &mut Workbook,
    sheet: &str,
    keep_blanks: bool,
    mut take: impl FnMut(&Row) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut row, mut gaps) = (Row::default(), Gaps::default());
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (number, column) = (u64::from(cell.pos.0) + 1, cell.pos.1 as usize);
        if cell.value == DataRef::Empty && cell.formula.is_none() {
            continue;
        }
        if number != row.number {
            if row.len() > 0 && !take(&row)? {
                return Ok(());
            }
            row.start(number);
        }
        if column >= limits::TABLE_COLUMNS {
            return Err(super::too_many_columns());
        } else if column < row.len() || row.size() > limits::RECORD_BYTES {
            return Err(damaged(format!("the cells of row {number} are out of order or too long")));
        }
        gaps.fill(&mut row, column)?;
        push_value(&cell.value, keep_blanks, &mut row);
    }
    take(&row).map(drop)
}

fn push_value(value: &DataRef<'_>, keep_blanks: bool, row: &mut Row) {
    let mut push_text = |text: &str| row.push(Kind::TEXT, trimmed(text, keep_blanks));
    match value {
        DataRef::SharedString(text) => push_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => push_text(text),
        DataRef::Int(number) => row.push(Kind::Value(Type::Number), &number.to_string()),
        DataRef::Float(number) => push_number(*number, row),
        DataRef::Bool(truth) => row.push(Kind::Value(Type::Truth), if *truth { "1" } else { "0" }),
        DataRef::DateTime(serial) => match moment(serial) {
            Some((kind, plain)) => row.push(Kind::Value(kind), &plain),
            None => row.push(Kind::Fault, "the cell is formatted as a date or a time of day, but is neither"),
        },
        DataRef::Error(error) => row.push(Kind::Fault, &format!("the cell has the error {error}")),
        DataRef::Empty => row.push(Kind::Fault, "the cell has a formula with no result: open the workbook and save it"),
    }
}

/// Excel means 15 digits. Those beyond are the noise of binary arithmetic.
fn push_number(value: f64, row: &mut Row) {
    let rounded = format!("{value:.14e}").parse().unwrap_or(value);
    let value = if value.fract() == 0.0 { value } else { rounded };
    let mut plain = String::new();
    if number::write_plain(&format!("{value:e}"), &mut plain) {
        row.push(Kind::Value(Type::Number), &plain);
    } else {
        row.push(Kind::Fault, "the cell's number is not finite");
    }
}

fn moment(serial: &ExcelDateTime) -> Option<(Type, String)> {
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let time = Time::new(hour as i8, minute as i8, second as i8, i32::from(milli) * 1_000_000).ok()?;
    let (kind, day) = match serial.as_f64() {
        0.0..1.0 => (Type::Time, Date::ZERO),
        1.0..2_958_466.0 if !serial.is_duration() => {
            let kind = if time == Time::midnight() { Type::Date } else { Type::Timestamp };
            (kind, Date::new(year as i16, month as i8, day as i8).ok()?)
        }
        _ => return None,
    };
    let mut plain = String::new();
    date::write_plain(kind, day, time, &mut plain);
    Some((kind, plain))
}

/// Cells merged over several rows, whose label belongs to each of those rows.
struct Merges {
    /// The regions not reached yet, the first last.
    ahead: Vec<Dimensions>,
    /// By column: the last row of the region, and its value.
    open: BTreeMap<usize, (u64, Kind, String)>,
    filled: Row,
    /// A merged number is not repeated, since that would change a total.
    number_left_alone: Option<u64>,
}

impl Merges {
    fn new(mut ahead: Vec<Dimensions>) -> Merges {
        ahead.retain(|region| region.end.0 > region.start.0);
        ahead.sort_by_key(|region| std::cmp::Reverse(region.start));
        Merges { ahead, open: BTreeMap::new(), filled: Row::default(), number_left_alone: None }
    }

    fn fill<'a>(&'a mut self, row: &'a Row) -> &'a Row {
        self.open.retain(|_, (last, ..)| *last >= row.number);
        while let Some(region) = self.ahead.pop_if(|region| u64::from(region.start.0) < row.number) {
            let column = region.start.1 as usize;
            if row.kind(column) == Kind::Value(Type::Number) {
                self.number_left_alone.get_or_insert(row.number);
            } else if u64::from(region.start.0) + 1 == row.number && column < row.len() {
                self.open.insert(column, (u64::from(region.end.0) + 1, row.kind(column), row.text(column).to_owned()));
            }
        }
        let Some((&last, _)) = self.open.last_key_value() else { return row };
        self.filled.start(row.number);
        for column in 0..row.len().max(last + 1) {
            match self.open.get(&column) {
                Some((_, kind, text)) => self.filled.push(*kind, text),
                None => self.filled.push(row.kind(column), row.text(column)),
            }
        }
        &self.filled
    }
}
