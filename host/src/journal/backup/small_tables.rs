//! The tables that change, and so are read in one go: the state, the devices and the keys.

use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use crate::journal::Result;

/// For each row, the statement that inserts it and its values.
pub(in crate::journal) struct SmallTables(Vec<(String, Vec<Value>)>);

impl SmallTables {
    pub(in crate::journal) fn read(source: &Connection, tables: &[&str]) -> Result<Self> {
        let mut inserts = Vec::new();
        for table in tables {
            // Format version 1 lacks some.
            if !source.table_exists(None, *table)? {
                continue;
            }
            let mut query = source.prepare(&format!("SELECT * FROM {table} ORDER BY rowid"))?;
            let names: Vec<_> = query.column_names().map(|name| format!("\"{name}\"")).collect();
            let marks = vec!["?"; names.len()].join(", ");
            let insert = format!("INSERT INTO {table} ({}) VALUES ({marks})", names.join(", "));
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
