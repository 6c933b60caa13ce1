//! How to read input that comes as rows.

use clap::Args;
use greenbar_rows::{DateOrder, DecimalMark, Delimiter, TableOptions};

/// What settles a table that can be read in more than one way.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Rows")]
pub struct TableArguments {
    /// What stands before the decimals: point or comma [default: what the column shows]
    #[arg(long, value_name = "MARK")]
    pub decimal_mark: Option<DecimalMark>,
    /// The order in dates such as 01/02/26: dmy, mdy or ymd [default: what the column shows]
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// The character between cells, or tab [default: a comma, semicolon, tab or bar, as the header shows]
    #[arg(long, value_name = "CHARACTER")]
    pub delimiter: Option<Delimiter>,
    /// The sheet of a workbook [default: the one whose header suits best]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The row, from 1, that names the columns [default: the one that looks most like a header]
    #[arg(long, value_name = "ROW", value_parser = clap::value_parser!(u64).range(1..))]
    pub header_row: Option<u64>,
    /// Keep the blanks at the start of a cell
    #[arg(long)]
    pub keep_blanks: bool,
}

impl TableArguments {
    /// The options, with no database file.
    pub fn resolve(&self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.decimal_mark, options.date_order) = (self.decimal_mark, self.date_order);
        (options.delimiter, options.sheet) = (self.delimiter, self.sheet.clone());
        (options.header_row, options.keep_blanks) = (self.header_row, self.keep_blanks);
        options
    }
}
