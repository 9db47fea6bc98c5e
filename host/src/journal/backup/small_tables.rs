//! The tables that change, and so are read in one go: the state, the devices and the keys.

use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use crate::journal::{JournalError, Result};

/// For each row, the statement that inserts it and its values.
pub(in crate::journal) struct SmallTables(Vec<(String, Vec<Value>)>);

impl SmallTables {
    /// Fails unless each table has the columns that it has in `sound`, a new journal. SQLite keeps a
    /// table's definition as text, in which damage can rename the table or hide a column.
    pub(in crate::journal) fn read(
        source: &Connection,
        sound: &Connection,
        tables: &[&str],
    ) -> Result<Self> {
        let mut inserts = Vec::new();
        for table in tables {
            let names = columns(sound, table)?;
            if columns(source, table)? != names {
                return Err(JournalError::Damaged);
            }
            let marks = vec!["?"; names.len()].join(", ");
            let insert = format!("INSERT INTO {table} VALUES ({marks})");
            let mut query = source.prepare(&format!("SELECT * FROM {table} ORDER BY rowid"))?;
            let mut rows = query.query([])?;
            while let Some(row) = rows.next()? {
                let values = (0..names.len()).map(|index| row.get(index));
                inserts.push((insert.clone(), values.collect::<rusqlite::Result<_>>()?));
            }
        }
        Ok(Self(inserts))
    }

    pub(in crate::journal) fn copy(&self, to: &Connection) -> Result<()> {
        for (insert, values) in &self.0 {
            to.execute(insert, params_from_iter(values))?;
        }
        Ok(())
    }
}

/// Not from a statement's column names, for which rusqlite panics if they are not UTF-8.
fn columns(connection: &Connection, table: &str) -> rusqlite::Result<Vec<String>> {
    let mut query = connection.prepare("SELECT name FROM pragma_table_info(?)")?;
    query.query_map([table], |row| row.get(0))?.collect()
}
