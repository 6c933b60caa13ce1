//! Rows from a source that is not a file.

use greenbar_input::{Error, Warnings};
use greenbar_rows::{CellKind, Row, RowSource, Table, TableBuilder, TableOptions, TableRequest, ValueType};

struct Amounts(&'static [&'static str]);

impl RowSource for Amounts {
    fn read_into(self, table: &mut TableBuilder<'_>) -> Result<(), Error> {
        table.add_column("Amount", None)?;
        let mut row = Row::default();
        for (number, amount) in (1..).zip(self.0) {
            row.start(number);
            row.push(CellKind::TEXT, amount);
            table.push(&row)?;
        }
        Ok(())
    }
}

#[test]
fn the_cells_of_any_source_are_surveyed_before_they_are_read() {
    let mut warnings = Warnings::default();
    let request = TableRequest {
        options: &TableOptions::default(),
        names: Default::default(),
        printer_file: None,
        is_stream: false,
    };
    let Table { columns, rows } = Table::load(Amounts(&["1.234", "0,5"]), request, &mut warnings).unwrap();
    let reader = columns.reader(0, ValueType::Number, None, &mut warnings).unwrap();
    let mut amounts = Vec::new();
    let take = |row: Row| {
        let mut plain = String::new();
        reader.read(&row, &mut plain, &mut warnings).map(|()| amounts.push(plain))
    };
    rows.for_each(take).unwrap();
    assert_eq!(amounts, ["1234", "0.5"]);
}
