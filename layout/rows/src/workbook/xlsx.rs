//! Workbooks in Excel's present form.

use std::cell::Cell;
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{Read, Seek};
use std::ops::RangeInclusive;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use greenbar_input::Error;

use super::number_formats::NumberFormats;
use super::package::PackageSurvey;
use super::{SheetCell, SheetEntry, TakeCell, Workbook, unreadable};
use crate::limited_reader::LimitedReader;
use crate::limits::too_many_columns;

pub(super) fn damaged(cause: impl Display) -> Error {
    unreadable("xlsx", cause)
}

fn bad_cell(error: XlsxError) -> Error {
    match error {
        XlsxError::ColumnNumberOverflow => too_many_columns(),
        other => damaged(other),
    }
}

/// Opens a file of `length` bytes that has been surveyed, and lets `read` use it.
pub(super) fn with_workbook(
    file: impl Read + Seek,
    length: u64,
    survey: PackageSurvey,
    read: impl FnOnce(&mut dyn Workbook) -> Result<(), Error>,
) -> Result<(), Error> {
    // An honest workbook has no part read more than five times. The allowance stops one whose many sheets all point to
    // the same large part.
    let allowance = Cell::new(6 * length + (16 << 10));
    let outcome = Xlsx::new(LimitedReader { inner: file, allowance: &allowance }).map_err(damaged).and_then(|file| {
        let formats = NumberFormats::new(file.has_1904_epoch());
        read(&mut XlsxWorkbook { file, survey, formats })
    });
    outcome.map_err(|error| if allowance.get() == 0 { damaged("its sheets are not stored apart") } else { error })
}

struct XlsxWorkbook<R> {
    file: Xlsx<R>,
    survey: PackageSurvey,
    formats: NumberFormats,
}

impl<R: Read + Seek> XlsxWorkbook<R> {
    fn name(&self, sheet: usize) -> String {
        self.file.sheets_metadata()[sheet].name.clone()
    }

    /// For each column, the rows from the first to the last that has a formula with no result. The library tells either
    /// a cell's formula or its format, so these take a pass of their own.
    fn unfinished_formulas(&mut self, name: &str) -> Result<HashMap<u32, RangeInclusive<u32>>, Error> {
        let mut rows: HashMap<u32, RangeInclusive<u32>> = HashMap::new();
        if !self.survey.has_unfinished_formulas {
            return Ok(rows);
        }
        let mut cells = self.file.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(bad_cell)? {
            if cell.value == DataRef::Empty && cell.formula.is_some() {
                let (row, column) = cell.pos;
                rows.entry(column).and_modify(|rows| *rows = *rows.start()..=row).or_insert(row..=row);
            }
        }
        Ok(rows)
    }
}

impl<R: Read + Seek> Workbook for XlsxWorkbook<R> {
    fn sheets(&self) -> Vec<SheetEntry> {
        let sheets = self.file.sheets_metadata().iter().map(|sheet| SheetEntry {
            name: sheet.name.clone(),
            is_visible: sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible,
        });
        sheets.collect()
    }

    fn merges(&mut self, sheet: usize) -> Result<Vec<Dimensions>, Error> {
        if !self.survey.has_merges {
            return Ok(Vec::new());
        }
        self.file.merge_cells_by_sheet_name(&self.name(sheet)).map_err(damaged)
    }

    fn for_each_cell(&mut self, sheet: usize, take: TakeCell<'_>) -> Result<(), Error> {
        let name = self.name(sheet);
        let unfinished = self.unfinished_formulas(&name)?;
        let mut cells = self.file.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(bad_cell)? {
            let (row, column) = cell.get_position();
            let value = cell.get_value();
            if *value == DataRef::Empty && !unfinished.get(&column).is_some_and(|rows| rows.contains(&row)) {
                continue;
            }
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            let shown = format.and_then(|format| self.formats.shown(value, format.format_id?, &format.format_code));
            if !take(SheetCell { row, column, value, shown: shown.as_deref() })? {
                break;
            }
        }
        Ok(())
    }
}
