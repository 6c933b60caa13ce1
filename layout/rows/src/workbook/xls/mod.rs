//! Workbooks in the form of Excel 97 to 2003, which IBM's client still writes.
//!
//! The library that reads xlsx reads these too. But it copies a shared string into each cell that has it, so that a
//! small file can fill the memory, and it does not give a cell's format.

mod records;

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{Read, Seek};

use calamine::{CellErrorType, DataRef, Dimensions};
use greenbar_input::Error;
use greenbar_message::Code;

use super::number_formats::NumberFormats;
use super::{SheetCell, SheetEntry, TakeCell, Workbook, too_large, unreadable};
use crate::limits::{WORKBOOK_STRINGS_BYTES, XLS_BYTES};
use records::{RecordData, Records};

// The types of the records that are read.
const FORMULA: u16 = 0x0006;
const END: u16 = 0x000A;
const DATE_SYSTEM: u16 = 0x0022;
const PASSWORD: u16 = 0x002F;
const SHEET: u16 = 0x0085;
const SHORT_NUMBERS: u16 = 0x00BD;
const CELL_STYLE: u16 = 0x00E0;
const MERGED_CELLS: u16 = 0x00E5;
const SHARED_STRINGS: u16 = 0x00FC;
const SHARED_STRING: u16 = 0x00FD;
const NUMBER: u16 = 0x0203;
const OWN_STRING: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_STRING: u16 = 0x0207;
const SHORT_NUMBER: u16 = 0x027E;
const NUMBER_FORMAT: u16 = 0x041E;
const BEGINNING: u16 = 0x0809;

/// What a string or a sheet counts as besides its text.
const ENTRY_BYTES: u64 = 48;

fn damaged(cause: impl Display) -> Error {
    unreadable(".xls", cause)
}

fn cut_short() -> Error {
    damaged("a record is cut short")
}

fn not_supported() -> Error {
    let words = "the data is a workbook that has a password or is older than Excel 97: save it as plain xlsx or CSV";
    Error::refused(Code::InvalidInput, words)
}

/// What the sheets of a workbook have in common.
#[derive(Default)]
struct SharedParts {
    /// Each sheet, and where its records start.
    sheets: Vec<(SheetEntry, usize)>,
    strings: Vec<String>,
    /// The number of each style's format.
    styles: Vec<u16>,
    /// The formats that are not built in.
    format_codes: HashMap<u16, String>,
    is_1904: bool,
    /// The bytes that all this takes in memory.
    held: u64,
}

impl SharedParts {
    /// Takes in one record. Gives `None` if it is too short.
    fn add(&mut self, kind: u16, mut data: RecordData<'_>) -> Option<()> {
        match kind {
            DATE_SYSTEM => self.is_1904 = data.u16()? == 1,
            CELL_STYLE => {
                let _font = data.u16()?;
                self.styles.push(data.u16()?);
            }
            NUMBER_FORMAT => _ = self.format_codes.insert(data.u16()?, data.string()?),
            SHEET => {
                let start = data.u32()? as usize;
                let [state, sheet_type, length] = data.bytes()?;
                let name = data.string_of(length.into())?;
                self.held += ENTRY_BYTES + name.len() as u64;
                self.sheets.push((SheetEntry { name, is_visible: state & 3 == 0 && sheet_type == 0 }, start));
            }
            SHARED_STRINGS => {
                let _uses = data.u32()?;
                let count = data.u32()? as usize;
                while self.strings.len() < count && self.held <= WORKBOOK_STRINGS_BYTES && data.go_on().is_some() {
                    let string = data.string()?;
                    self.held += ENTRY_BYTES + string.len() as u64;
                    self.strings.push(string);
                }
            }
            _ => {}
        }
        Some(())
    }

    /// The number and the code of a style's format.
    fn format(&self, style: u16) -> (u32, &str) {
        let id = self.styles.get(usize::from(style)).copied().unwrap_or(0);
        let own = self.format_codes.get(&id).map(String::as_str);
        (id.into(), own.or(ssfmt::format_code_from_id(id.into())).unwrap_or_default())
    }
}

pub(super) struct XlsWorkbook {
    stream: Vec<u8>,
    shared: SharedParts,
    /// Where each sheet starts, in order.
    starts: Vec<usize>,
    formats: NumberFormats,
}

impl XlsWorkbook {
    pub fn open(file: impl Read + Seek) -> Result<XlsWorkbook, Error> {
        let mut compound = cfb::CompoundFile::open(file).map_err(damaged)?;
        if compound.is_stream("EncryptedPackage") || (compound.is_stream("Book") && !compound.is_stream("Workbook")) {
            return Err(not_supported());
        }
        let mut stream = Vec::new();
        compound
            .open_stream("Workbook")
            .and_then(|it| it.take(XLS_BYTES + 1).read_to_end(&mut stream))
            .map_err(damaged)?;
        if stream.len() as u64 > XLS_BYTES {
            return Err(too_large("the workbook", XLS_BYTES));
        }
        let mut shared = SharedParts::default();
        for (kind, data) in Records(&stream).take_while(|(kind, _)| *kind != END) {
            if kind == PASSWORD {
                return Err(not_supported());
            }
            shared.add(kind, data).ok_or_else(cut_short)?;
            if shared.held > WORKBOOK_STRINGS_BYTES {
                return Err(too_large("the workbook's table of strings", WORKBOOK_STRINGS_BYTES));
            }
        }
        let mut starts: Vec<usize> = shared.sheets.iter().map(|(_, start)| *start).collect();
        starts.sort_unstable();
        if !starts.is_sorted_by(|one, next| one < next) || starts.last().is_some_and(|&last| last > stream.len()) {
            return Err(damaged("its sheets are not stored apart"));
        }
        Ok(XlsWorkbook { formats: NumberFormats::new(shared.is_1904), stream, shared, starts })
    }

    /// The bytes of a sheet, which end where the next one starts.
    fn range(&self, sheet: usize) -> std::ops::Range<usize> {
        let start = self.shared.sheets[sheet].1;
        let next = self.starts.get(self.starts.partition_point(|&other| other <= start));
        start..next.copied().unwrap_or(self.stream.len())
    }
}

/// Hands over the records of a sheet for as long as `take` gives true, without those of the charts inside it.
fn for_each_record<'s>(
    sheet: &'s [u8],
    mut take: impl FnMut(u16, RecordData<'s>) -> Result<bool, Error>,
) -> Result<(), Error> {
    let mut depth = 0;
    for (kind, data) in Records(sheet) {
        match kind {
            BEGINNING => depth += 1,
            END if depth <= 1 => return Ok(()),
            END => depth -= 1,
            _ if depth == 1 && !take(kind, data)? => return Ok(()),
            _ => {}
        }
    }
    Err(damaged("a sheet does not end"))
}

/// A cell as its record has it.
struct StoredCell<'s> {
    row: u16,
    column: u16,
    style: u16,
    value: DataRef<'s>,
}

/// Adds the cells of one record. `formula` is a cell whose text will follow in a record of its own.
fn add_cells<'s>(
    kind: u16,
    mut data: RecordData<'_>,
    strings: &'s [String],
    formula: &mut Option<StoredCell<'s>>,
    cells: &mut Vec<StoredCell<'s>>,
) -> Option<()> {
    if kind == FORMULA_STRING {
        let value = DataRef::String(data.string()?);
        cells.extend(formula.take().map(|cell| StoredCell { value, ..cell }));
        return Some(());
    } else if !matches!(
        kind,
        FORMULA | SHORT_NUMBERS | SHARED_STRING | NUMBER | OWN_STRING | TRUTH_OR_ERROR | SHORT_NUMBER
    ) {
        return Some(());
    }
    let row = data.u16()?;
    let column = data.u16()?;
    let style = data.u16()?;
    let value = match kind {
        SHARED_STRING => DataRef::SharedString(strings.get(data.u32()? as usize)?),
        OWN_STRING => DataRef::String(data.string()?),
        NUMBER => DataRef::Float(f64::from_le_bytes(data.bytes()?)),
        SHORT_NUMBER | SHORT_NUMBERS => DataRef::Float(data.short_number()?),
        TRUTH_OR_ERROR => match data.bytes()? {
            [truth, 0] => DataRef::Bool(truth != 0),
            [error, _] => DataRef::Error(error_of(error)),
        },
        // A result that is no number has two bytes at its end that no number has.
        _ => match data.bytes::<8>()? {
            [0, .., 0xFF, 0xFF] => {
                *formula = Some(StoredCell { row, column, style, value: DataRef::Empty });
                return Some(());
            }
            [1, _, truth, .., 0xFF, 0xFF] => DataRef::Bool(truth != 0),
            [2, _, error, .., 0xFF, 0xFF] => DataRef::Error(error_of(error)),
            [.., 0xFF, 0xFF] => DataRef::SharedString(""),
            number => DataRef::Float(f64::from_le_bytes(number)),
        },
    };
    cells.push(StoredCell { row, column, style, value });
    // Each further number takes six bytes, and the record ends in two more.
    while kind == SHORT_NUMBERS && data.left() >= 8 {
        let column = cells.last()?.column.checked_add(1)?;
        cells.push(StoredCell { row, column, style: data.u16()?, value: DataRef::Float(data.short_number()?) });
    }
    Some(())
}

fn error_of(code: u8) -> CellErrorType {
    match code {
        0x00 => CellErrorType::Null,
        0x07 => CellErrorType::Div0,
        0x17 => CellErrorType::Ref,
        0x1D => CellErrorType::Name,
        0x24 => CellErrorType::Num,
        0x2A => CellErrorType::NA,
        _ => CellErrorType::Value,
    }
}

impl Workbook for XlsWorkbook {
    fn sheets(&self) -> Vec<SheetEntry> {
        self.shared.sheets.iter().map(|(entry, _)| entry.clone()).collect()
    }

    fn merges(&mut self, sheet: usize) -> Result<Vec<Dimensions>, Error> {
        let mut regions = Vec::new();
        for_each_record(&self.stream[self.range(sheet)], |kind, mut data| {
            let count = if kind == MERGED_CELLS { data.u16().ok_or_else(cut_short)? } else { 0 };
            for _ in 0..count {
                let mut next = || data.u16().map(u32::from).ok_or_else(cut_short);
                let [first_row, last_row, first_column, last_column] = [next()?, next()?, next()?, next()?];
                regions.push(Dimensions { start: (first_row, first_column), end: (last_row, last_column) });
            }
            Ok(true)
        })?;
        Ok(regions)
    }

    fn for_each_cell(&mut self, sheet: usize, take: TakeCell<'_>) -> Result<(), Error> {
        let mut formula = None;
        let mut cells = Vec::new();
        for_each_record(&self.stream[self.range(sheet)], |kind, data| {
            add_cells(kind, data, &self.shared.strings, &mut formula, &mut cells).ok_or_else(cut_short)?;
            for StoredCell { row, column, style, mut value } in cells.drain(..) {
                let (id, code) = self.shared.format(style);
                if let DataRef::Float(number) = value {
                    value = self.formats.typed(number, id, code);
                }
                let shown = self.formats.shown(&value, id, code);
                if !take(SheetCell { row: row.into(), column: column.into(), value: &value, shown: shown.as_deref() })?
                {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}
