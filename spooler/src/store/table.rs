//! What the schema says of each table, for whoever copies or checks all of them.

use sqlx::{Connection, SqliteConnection};

use super::dialect::SqlDialect;
use super::schema;
use crate::Result;
use crate::sql_value::SqlType;

/// One table of the schema. The names are the schema's own, so they can be part of a statement.
pub(super) struct SchemaTable {
    pub(super) name: String,
    pub(super) columns: Vec<SchemaColumn>,
    /// Indexes into `columns`, in the order of the primary key.
    pub(super) key: Vec<usize>,
    /// Whether the database counts up its `id`.
    pub(super) is_serial: bool,
}

pub(super) struct SchemaColumn {
    pub(super) name: String,
    pub(super) kind: SqlType,
    pub(super) is_nullable: bool,
    /// The table and the column that it refers to, if it is a foreign key.
    pub(super) parent: Option<(String, String)>,
}

/// The tables of a version in the order in which the schema makes them, so that each comes after those that it refers
/// to.
pub(super) async fn tables(version: u64) -> Result<Vec<SchemaTable>> {
    let mut model = SqliteConnection::connect("sqlite::memory:").await?;
    for script in schema::scripts(version) {
        sqlx::Executor::execute(&mut model, sqlx::AssertSqlSafe(SqlDialect::Sqlite.expand(script.into()))).await?;
    }
    let list = "SELECT name, sql LIKE '%AUTOINCREMENT%' FROM sqlite_schema
         WHERE type = 'table' AND name NOT LIKE 'sqlite%' ORDER BY rowid";
    let mut tables = Vec::new();
    for (name, is_serial) in sqlx::query_as::<_, (String, bool)>(list).fetch_all(&mut model).await? {
        let (columns, key) = describe(&mut model, &name).await?;
        tables.push(SchemaTable { name, columns, key, is_serial });
    }
    model.close().await?;
    Ok(tables)
}

/// A table's columns, and its key.
async fn describe(model: &mut SqliteConnection, table: &str) -> Result<(Vec<SchemaColumn>, Vec<usize>)> {
    let select = r#"SELECT name, type, "notnull", pk, "table", "to" FROM pragma_table_info($1)
         LEFT JOIN pragma_foreign_key_list($1) ON "from" = name ORDER BY cid"#;
    let select = sqlx::query_as::<_, (String, String, bool, i64, Option<String>, Option<String>)>(select).bind(table);
    let mut columns = Vec::new();
    let mut key = Vec::new();
    for (name, declared, is_required, place_in_key, parent_table, parent_column) in select.fetch_all(model).await? {
        if place_in_key > 0 {
            key.push((place_in_key, columns.len()));
        }
        let kind = match declared.as_str() {
            "TEXT" => SqlType::Text,
            "BYTEA" => SqlType::Bytes,
            _ => SqlType::Integer,
        };
        let is_nullable = !is_required && place_in_key == 0;
        columns.push(SchemaColumn { name, kind, is_nullable, parent: parent_table.zip(parent_column) });
    }
    key.sort_unstable();
    Ok((columns, key.into_iter().map(|(_, index)| index).collect()))
}

impl SchemaTable {
    /// The names of some columns, as a list for a statement.
    pub(super) fn names(&self, indexes: impl Iterator<Item = usize>) -> String {
        indexes.map(|index| self.columns[index].name.as_str()).collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    #[tokio::test]
    async fn every_table_has_a_key_to_be_read_by() {
        let tables = super::tables(super::schema::LATEST).await.unwrap();
        assert!(tables.iter().any(|table| table.name == "spooled_files" && table.is_serial));
        for table in tables {
            assert!(!table.key.is_empty(), "{} has no primary key", table.name);
        }
    }
}
