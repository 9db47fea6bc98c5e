//! A table of receipts or records, and its rows.
//!
//! A reader keeps sales waiting, so the rows come in short pieces. They are only ever added, so those
//! up to the end that was noted first belong together all the same.

use std::ops::RangeInclusive;

use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, ErrorCode, Row, params_from_iter};

use super::checksum::checksum;
use crate::journal::damage::Damage;
use crate::journal::error::{Result, readable};
use crate::journal::store::Store;

/// A piece ends after so many rows or bytes.
const PIECE_ROWS: usize = 500;
const PIECE_BYTES: usize = 4 << 20;

/// A table whose rows are only ever added.
pub(in crate::journal) struct Table {
    pub name: &'static str,
    /// Those between `position` and `checksum`, which format version 1 lacks.
    pub columns: &'static [&'static str],
    /// Tells its rows from those of other tables with as many columns.
    pub is_row: fn(&Entry) -> bool,
}

/// A row of a [`Table`], with whatever values it has now.
pub(in crate::journal) struct Entry {
    pub position: i64,
    table: &'static Table,
    values: Vec<Value>,
    checksum: Value,
    /// A text in it is not UTF-8.
    is_garbled: bool,
}

impl Table {
    /// Adds a row at the end, with its checksum.
    pub(in crate::journal) fn add(&self, to: &Connection, values: &[Value]) -> Result<()> {
        Ok(self.insert(to, &Value::Null, values, &checksum(values).into())?)
    }

    fn insert(
        &self,
        to: &Connection,
        position: &Value,
        values: &[Value],
        checksum: &Value,
    ) -> rusqlite::Result<()> {
        let sql = format!("INSERT INTO {} VALUES (?, {}?)", self.name, "?, ".repeat(values.len()));
        let values = [position].into_iter().chain(values).chain([checksum]);
        to.prepare_cached(&sql)?.execute(params_from_iter(values))?;
        Ok(())
    }

    /// Where the table ends, by the journal's own count or else by its rows.
    pub(in crate::journal) fn last_position(&self, source: &Store) -> Result<Option<i64>> {
        let sql = format!("SELECT ifnull(max(position), 0) FROM {}", self.name);
        match source.rows() {
            Some(rows) => Ok(rows.try_into().ok()),
            None => readable(source.query_one(&sql, [], |row| row.get(0)).map_err(Into::into)),
        }
    }

    /// Reads rows with consecutive positions, from the first at or after `first`. What was read before
    /// a failure stays in `piece`.
    pub(super) fn read_piece(
        &'static self,
        source: &Store,
        first: i64,
        piece: &mut Vec<Entry>,
    ) -> Result<()> {
        let sql = format!("SELECT * FROM {} WHERE position >= ? ORDER BY position", self.name);
        let mut query = source.prepare_cached(&sql)?;
        let (mut rows, mut bytes) = (query.query([first])?, 0);
        while let Some(row) = rows.next()? {
            let position = position_of(row)?;
            let follows = |before: &Entry| before.position.checked_add(1) == Some(position);
            if position < first || !piece.last().is_none_or(follows) {
                break;
            }
            let entry = Entry::read(self, row)?;
            bytes += entry.size();
            piece.push(entry);
            if piece.len() >= PIECE_ROWS || bytes >= PIECE_BYTES {
                break;
            }
        }
        Ok(())
    }

    /// Reads the rows at one end of `positions`, without any search for those that damage hides.
    pub(in crate::journal) fn piece(
        &'static self,
        source: &Store,
        positions: RangeInclusive<i64>,
        newest_first: bool,
    ) -> Result<Vec<Entry>> {
        let (name, order) = (self.name, if newest_first { "DESC" } else { "ASC" });
        let sql = format!(
            "SELECT * FROM {name} WHERE position BETWEEN ? AND ? ORDER BY position {order}"
        );
        let mut query = source.prepare_cached(&sql)?;
        let mut rows = query.query(positions.into_inner())?;
        let (mut piece, mut bytes) = (Vec::new(), 0);
        while piece.len() < PIECE_ROWS
            && bytes < PIECE_BYTES
            && let Some(row) = rows.next()?
        {
            let entry = Entry::read(self, row)?;
            bytes += entry.size();
            piece.push(entry);
        }
        Ok(piece)
    }
}

/// Not with `Row::get`, which panics if damage has put a column with a garbled name first.
fn position_of(row: &Row<'_>) -> rusqlite::Result<i64> {
    Ok(row.get_ref(0)?.as_i64()?)
}

impl Entry {
    fn read(table: &'static Table, row: &Row<'_>) -> Result<Self> {
        let values: Vec<_> = (1..).map_while(|index| row.get_ref(index).ok()).collect();
        Ok(Self::new(table, position_of(row)?, &values))
    }

    /// The bytes in its texts and blobs.
    pub(in crate::journal) fn size(&self) -> usize {
        let size = |value| ValueRef::from(value).as_bytes().map_or(0, <[u8]>::len);
        self.values.iter().map(size).sum()
    }

    /// `values` are those after the position.
    pub(super) fn new(table: &'static Table, position: i64, values: &[ValueRef<'_>]) -> Self {
        let mut is_garbled = false;
        let mut value = |index| match values.get(index).copied().unwrap_or(ValueRef::Null) {
            ValueRef::Text(bytes) => {
                is_garbled |= str::from_utf8(bytes).is_err();
                Value::Text(String::from_utf8_lossy(bytes).into())
            }
            other => other.try_into().unwrap_or(Value::Null),
        };
        let checksum = value(table.columns.len());
        let values = (0..table.columns.len()).map(value).collect();
        Self { position, table, values, checksum, is_garbled }
    }

    /// Whether it is as it was stored. None if it was stored without a checksum.
    pub(in crate::journal) fn is_intact(&self) -> Option<bool> {
        match &self.checksum {
            _ if self.is_garbled => Some(false),
            Value::Null => None,
            stored => Some(*stored == Value::Integer(checksum(&self.values))),
        }
    }

    fn value(&self, column: &str) -> Option<&Value> {
        self.values.get(self.table.columns.iter().position(|name| *name == column)?)
    }

    pub(in crate::journal) fn text(&self, column: &str) -> Option<&str> {
        str::from_utf8(self.bytes(column)?).ok()
    }

    /// One flipped bit turns a text into a blob.
    pub(in crate::journal) fn bytes(&self, column: &str) -> Option<&[u8]> {
        ValueRef::from(self.value(column)?).as_bytes().ok()
    }

    pub(in crate::journal) fn integer(&self, column: &str) -> Option<i64> {
        ValueRef::from(self.value(column)?).as_i64().ok()
    }

    /// Adds it to another journal, as it is. False if the table refuses its values.
    pub(in crate::journal) fn copy(&self, to: &Connection) -> Result<bool> {
        match self.table.insert(to, &self.position.into(), &self.values, &self.checksum) {
            Err(error) if error.sqlite_error_code() == Some(ErrorCode::ConstraintViolation) => {
                Ok(false)
            }
            inserted => Ok(inserted.map(|()| true)?),
        }
    }

    /// The damage that it is, if it is not intact.
    pub(in crate::journal) fn changed(&self, number: Option<String>) -> Damage {
        Damage::Changed { position: self.position.unsigned_abs(), number }
    }
}
