//! Copying one table's rows to another store, whatever is wrong with some of them.
//!
//! SQLite holds any value in any column, and the target may not. A damaged value is copied as one that the target can
//! hold and that no reader takes for sound, so the row is damaged there as it was here.

use std::collections::BTreeSet;

use sha2::{Digest as _, Sha256};

use super::dialect::SqlDialect;
use super::table::{SchemaColumn, SchemaTable};
use super::{Query, SqlRow, Transaction};
use crate::sql_value::{SqlType, SqlValue};
use crate::{DEFAULT_QUEUE, Id, Result, row_check};

/// How many rows one statement reads or writes, of small ones.
const ROWS_AT_ONCE: u32 = 500;
/// The same, of rows that hold pages or a file's state.
const CHUNKS_AT_ONCE: u32 = 16;

/// The number of a table's rows and their checksum. Their order does not count, since the two databases read them in
/// different orders.
#[derive(Default, PartialEq)]
pub(super) struct TableChecksum {
    pub(super) rows: u64,
    sum: u128,
}

/// The damage that a copy has met.
#[derive(Default)]
pub(super) struct CopiedDamage {
    /// What each damaged row stands for.
    pub(super) subjects: BTreeSet<String>,
    /// The spooled files whose copies differ from them.
    pub(super) altered_files: Vec<Id>,
}

/// Reads a table a few rows at a time.
struct TableScan<'a> {
    table: &'a SchemaTable,
    /// Where the last row that was read stands in the order of reading.
    last: Option<Vec<SqlValue>>,
}

impl SchemaTable {
    /// Copies the rows, and gives the checksum of what it wrote.
    pub(super) async fn copy(
        &self,
        source: &mut Transaction,
        target: &mut Transaction,
        damage: &mut CopiedDamage,
    ) -> Result<TableChecksum> {
        let columns = self.names(0..self.columns.len());
        let mut checksum = TableChecksum::default();
        let mut scan = TableScan { table: self, last: None };
        while let Some(rows) = scan.next_rows(source).await? {
            let mut insert = Query::composed(format!("INSERT INTO {} ({columns}) VALUES ", self.name));
            let rows_before = checksum.rows;
            for row in &rows {
                if let Some(values) = self.values_to_copy(row, damage)? {
                    insert.push(if checksum.rows == rows_before { "" } else { ", " });
                    checksum.add(&values);
                    insert.values(values);
                }
            }
            if checksum.rows > rows_before {
                insert.run(target).await?;
            }
        }
        Ok(checksum)
    }

    /// The checksum of what the table holds.
    pub(super) async fn checksum(&self, store: &mut Transaction) -> Result<TableChecksum> {
        let mut checksum = TableChecksum::default();
        let mut scan = TableScan { table: self, last: None };
        while let Some(rows) = scan.next_rows(store).await? {
            for row in &rows {
                let values = self.columns.iter().map(|column| row.value(&column.name, column.kind));
                checksum.add(&values.collect::<Result<Vec<_>>>()?);
            }
        }
        Ok(checksum)
    }

    /// Gives none for a row that is part of something that is not there, and so can never be reached.
    fn values_to_copy(&self, row: &SqlRow, damage: &mut CopiedDamage) -> Result<Option<Vec<SqlValue>>> {
        let mut values = Vec::new();
        let mut is_altered = false;
        let mut is_left_out = false;
        for column in &self.columns {
            let read = row.value(&column.name, column.kind).ok();
            let read = read.filter(|value| column.is_nullable || !matches!(value, SqlValue::Null(_)));
            let is_orphan = column.parent.is_some() && row.get::<bool>(&orphan_flag(column))?;
            is_altered |= is_orphan || read.is_none();
            match &column.parent {
                _ if !is_orphan => values.push(read.unwrap_or_else(|| stand_in(row, column))),
                _ if column.is_nullable => values.push(SqlValue::Null(column.kind)),
                Some((parent, _)) if parent == "queues" && self.name == "spooled_files" => {
                    values.push(SqlValue::Text(DEFAULT_QUEUE.to_owned()));
                }
                _ => is_left_out = true,
            }
        }
        if is_altered && self.name == "spooled_files" {
            damage.altered_files.push(row.get("id")?);
        }
        let altered = || is_altered.then(|| row_check::subject(&self.name, row));
        damage.subjects.extend(row_check::damaged_subject(&self.name, row).or_else(altered));
        Ok((!is_left_out).then_some(values))
    }
}

/// What is copied in place of a value that is not of its column's type.
fn stand_in(row: &SqlRow, column: &SchemaColumn) -> SqlValue {
    match column.kind {
        // This is no count, flag or time.
        SqlType::Integer => SqlValue::Integer(i64::MIN),
        // With the mark at its start, the text is neither JSON nor a known word.
        SqlType::Text => SqlValue::Text(format!("{}{}", char::REPLACEMENT_CHARACTER, row.legible_text(&column.name))),
        SqlType::Bytes => SqlValue::Bytes(Vec::new()),
    }
}

/// The name under which a scan says whether a foreign key refers to nothing.
fn orphan_flag(column: &SchemaColumn) -> String {
    format!("{}_is_orphan", column.name)
}

impl TableScan<'_> {
    /// Gives none after the last row.
    async fn next_rows(&mut self, store: &mut Transaction) -> Result<Option<Vec<SqlRow>>> {
        let SchemaTable { name: table, columns, key, .. } = self.table;
        // A key may be damaged, and could then not say where to go on. SQLite's own row number cannot be.
        let is_sqlite = store.dialect() == SqlDialect::Sqlite;
        let order = if is_sqlite { "rowid".to_owned() } else { self.table.names(key.iter().copied()) };
        let mut select = Query::composed(format!("SELECT *{}", if is_sqlite { ", rowid AS row_place" } else { "" }));
        for column in columns {
            let Some((parent, parent_key)) = &column.parent else { continue };
            let child = format!("{table}.{}", column.name);
            select.push_composed(&format!(
                ", CAST(CASE WHEN {child} IS NULL OR EXISTS (SELECT 1 FROM {parent} WHERE {parent}.{parent_key} = {child})
                 THEN 0 ELSE 1 END AS BIGINT) AS {}",
                orphan_flag(column)
            ));
        }
        select.push_composed(&format!(" FROM {table}"));
        if let Some(last) = self.last.take() {
            select.push_composed(&format!(" WHERE ({order}) > ")).values(last);
        }
        let at_once = match table.as_str() {
            "blobs" => 1,
            _ if columns.iter().any(|column| column.kind == SqlType::Bytes) => CHUNKS_AT_ONCE,
            _ => ROWS_AT_ONCE,
        };
        select.push_composed(&format!(" ORDER BY {order} LIMIT {at_once}"));
        let rows = select.all(store).await?;
        let Some(last) = rows.last() else { return Ok(None) };
        self.last = Some(if is_sqlite {
            vec![last.value("row_place", SqlType::Integer)?]
        } else {
            key.iter().map(|index| last.value(&columns[*index].name, columns[*index].kind)).collect::<Result<_>>()?
        });
        Ok(Some(rows))
    }
}

impl TableChecksum {
    fn add(&mut self, row: &[SqlValue]) {
        let mut hash = Sha256::new();
        for value in row {
            let (tag, number, bytes) = match value {
                SqlValue::Null(_) => (0, 0, &[][..]),
                SqlValue::Integer(integer) => (1, *integer, &[][..]),
                SqlValue::Text(text) => (1, text.len() as i64, text.as_bytes()),
                SqlValue::Bytes(bytes) => (1, bytes.len() as i64, &bytes[..]),
            };
            for part in [&[tag], &number.to_le_bytes()[..], bytes] {
                hash.update(part);
            }
        }
        let share = hash.finalize().iter().take(16).fold(0, |share, byte| share << 8 | u128::from(*byte));
        self.sum = self.sum.wrapping_add(share);
        self.rows += 1;
    }
}
