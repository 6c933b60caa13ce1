//! Rows as an xlsx workbook, with real numbers and dates. Rows wait in temporary files, not in memory.

use std::io::{self, Seek};

use greenbar_message::{Code, OptionName};
use greenbar_page::ValueKind;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Worksheet, XlsxError};

use crate::Error;
use crate::format_info::FormatInfo;
use crate::limits::WORKBOOK_FORMATS;
use crate::renderer::DocumentOutput;
use crate::table::{RecordTable, RowWriter, TableRenderer};

pub(super) const INFO: FormatInfo = FormatInfo {
    name: "xlsx",
    label: "Excel",
    summary: "The fields’ values",
    extension: "xlsx",
    other_extensions: &[],
    media_type: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    is_binary: true,
    holds_one_page: false,
    is_printer_language: false,
    prints_page_by_page: false,
    is_attachment: true,
    holds_copies: false,
    options: &[OptionName::FORMAT],
    start: |options| Ok(TableRenderer::boxed(XlsxRowWriter::default(), options)),
};

/// A spreadsheet's own limits: rows in a sheet, columns, digits that a number keeps, decimals that it shows.
const SHEET_ROWS: u32 = 1_048_576;
const SHEET_COLUMNS: usize = 16_384;
const EXACT_DIGITS: usize = 15;
const SHOWN_DECIMALS: u8 = 30;

struct XlsxRowWriter {
    book: rust_xlsxwriter::Workbook,
    /// The sheet that each table is filling.
    sheets: Vec<OpenWorksheet>,
    sheet_rows: u32,
}

impl Default for XlsxRowWriter {
    fn default() -> XlsxRowWriter {
        XlsxRowWriter { book: rust_xlsxwriter::Workbook::new(), sheets: Vec::new(), sheet_rows: SHEET_ROWS }
    }
}

struct OpenWorksheet {
    index: usize,
    /// 1 for a table's first sheet, 2 for the one that continues it.
    part: usize,
    next_row: u32,
    formats: Vec<Format>,
}

impl XlsxRowWriter {
    fn add_sheet(&mut self, table: &RecordTable, part: usize) -> Result<OpenWorksheet, XlsxError> {
        let index = self.book.worksheets().len();
        let sheet = self.book.add_worksheet_with_constant_memory()?;
        // Excel keeps the name "History" for itself.
        let is_bare = part == 1 && !table.name.eq_ignore_ascii_case("history");
        sheet.set_name(if is_bare { table.name.clone() } else { format!("{} ({part})", table.name) })?;
        sheet.set_freeze_panes(1, 0)?;
        let heading = Format::new().set_bold();
        for (column, (name, kind)) in (0..).zip(&table.columns) {
            sheet.set_column_width(
                column,
                if matches!(kind, ValueKind::Text | ValueKind::Timestamp) { 22 } else { 14 },
            )?;
            sheet.write_string_with_format(0, column, name, &heading)?;
        }
        Ok(OpenWorksheet {
            index,
            part,
            next_row: 1,
            formats: table.columns.iter().map(|(_, kind)| format(*kind)).collect(),
        })
    }
}

impl RowWriter for XlsxRowWriter {
    fn begin(&mut self, tables: &[RecordTable], _: &mut DocumentOutput) -> Result<(), Error> {
        if tables.len() > WORKBOOK_FORMATS {
            return Err(Error::TooLarge(format!(
                "{} record formats pass the limit of {WORKBOOK_FORMATS} for a workbook; ask for one of them, or for CSV",
                tables.len()
            )));
        }
        for table in tables {
            if table.columns.len() > SHEET_COLUMNS {
                let name = &table.name;
                return Err(Error::TooLarge(format!(
                    "{name} has more fields than a sheet's {SHEET_COLUMNS}; ask for CSV"
                )));
            }
            let sheet = self.add_sheet(table, 1).map_err(failure)?;
            self.sheets.push(sheet);
        }
        Ok(())
    }

    fn row(
        &mut self,
        tables: &[RecordTable],
        table: usize,
        values: &[String],
        _: &mut DocumentOutput,
    ) -> Result<(), Error> {
        if self.sheets[table].next_row == self.sheet_rows {
            self.sheets[table] = self.add_sheet(&tables[table], self.sheets[table].part + 1).map_err(failure)?;
        }
        let OpenWorksheet { index, next_row, formats, .. } = &mut self.sheets[table];
        let sheet = self.book.worksheet_from_index(*index).map_err(failure)?;
        for (column, value) in values.iter().enumerate().filter(|(_, value)| !value.is_empty()) {
            let kind = tables[table].columns[column].1;
            cell(sheet, (*next_row, column as u16), value, kind, &formats[column]).map_err(failure)?;
        }
        *next_row += 1;
        Ok(())
    }

    fn finish(&mut self, _: &[RecordTable], out: &mut DocumentOutput) -> Result<(), Error> {
        // A fixed date keeps the bytes the same from run to run.
        let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(failure)?;
        self.book.set_properties(&DocProperties::new().set_creation_datetime(&date));
        // A workbook is a zip file, whose writer must be able to seek.
        let mut file = tempfile::tempfile()?;
        self.book.save_to_writer(&mut file).map_err(failure)?;
        file.rewind()?;
        io::copy(&mut file, out.bytes)?;
        Ok(())
    }
}

fn format(kind: ValueKind) -> Format {
    Format::new().set_num_format(match kind {
        ValueKind::Text | ValueKind::Float => return Format::new(),
        ValueKind::Number { decimals: 0 } => "0".into(),
        ValueKind::Number { decimals } => format!("0.{}", "0".repeat(decimals.min(SHOWN_DECIMALS).into())),
        ValueKind::Date => "yyyy-mm-dd".into(),
        ValueKind::Time => "hh:mm:ss".into(),
        ValueKind::Timestamp => "yyyy-mm-dd hh:mm:ss".into(),
    })
}

/// Writes a value as its kind, or as text if a spreadsheet cannot hold it exactly.
fn cell(sheet: &mut Worksheet, at: (u32, u16), value: &str, kind: ValueKind, format: &Format) -> Result<(), XlsxError> {
    let number = match kind {
        ValueKind::Text => None,
        ValueKind::Number { .. } if significant_digits(value) > EXACT_DIGITS => None,
        ValueKind::Number { .. } | ValueKind::Float => value.parse::<f64>().ok().filter(|number| number.is_finite()),
        // A spreadsheet would show hour 24 as the start of the next day, which 9999-12-31 does not have.
        ValueKind::Time | ValueKind::Timestamp if value.starts_with("24:") || value.contains("T24:") => None,
        ValueKind::Date | ValueKind::Time | ValueKind::Timestamp => {
            ExcelDateTime::parse_from_str(value).ok().map(|moment| moment.to_excel())
        }
    };
    match number {
        Some(number) => sheet.write_number_with_format(at.0, at.1, number, format).map(drop),
        None => sheet.write_string(at.0, at.1, value).map(drop),
    }
}

/// The digits of a plain decimal, without the zeros that lead it or end its fraction.
fn significant_digits(decimal: &str) -> usize {
    let decimal = if decimal.contains('.') { decimal.trim_end_matches('0') } else { decimal };
    decimal.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count()
}

fn failure(error: XlsxError) -> Error {
    match error {
        XlsxError::IoError(error) => Error::Io(error),
        error @ (XlsxError::TempFileError(..) | XlsxError::ZipError(_)) => Error::Io(io::Error::other(error)),
        error => {
            Error::unsuitable(Code::InvalidInput, format!("the workbook cannot hold these pages: {error}; ask for CSV"))
        }
    }
}

#[cfg(test)]
mod tests {
    use calamine::{Reader, Xlsx};

    use super::*;

    #[test]
    fn a_full_sheet_is_continued_on_another() {
        let tables =
            [RecordTable { name: "LINE".into(), columns: vec![("N".into(), ValueKind::Number { decimals: 0 })] }];
        let mut workbook = XlsxRowWriter { sheet_rows: 3, ..XlsxRowWriter::default() };
        let mut bytes = Vec::new();
        let out = &mut DocumentOutput {
            bytes: &mut bytes,
            warnings: &mut Default::default(),
            memory: &Default::default(),
            requires_pictures: false,
        };
        workbook.begin(&tables, out).unwrap();
        (1..=3).for_each(|number| workbook.row(&tables, 0, &[number.to_string()], out).unwrap());
        workbook.finish(&tables, out).unwrap();

        let sheets = Xlsx::new(io::Cursor::new(bytes)).unwrap().worksheets();
        let cells =
            |range: &calamine::Range<_>| range.rows().map(|row: &[calamine::Data]| row[0].to_string()).collect();
        let sheets: Vec<(&str, Vec<String>)> =
            sheets.iter().map(|(name, range)| (name.as_str(), cells(range))).collect();
        assert_eq!(format!("{sheets:?}"), r#"[("LINE", ["N", "1", "2"]), ("LINE (2)", ["N", "3"])]"#);
    }
}
