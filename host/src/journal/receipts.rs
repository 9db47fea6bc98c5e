//! The table of receipts. Rows are only ever added.

use rusqlite::{Connection, OptionalExtension, params};
use tillseal_core::rksv::register::{Issued, Purpose, RegisterError, State};
use tillseal_core::rksv::{ChainValue, Row};

use super::{JournalError, Result};

/// What belongs to the requested receipt of a booking.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub preceding: usize,
    pub request_id: Option<&'a str>,
    pub record: Option<&'a str>,
}

pub(super) fn add(connection: &Connection, issued: &Issued, extras: &Extras<'_>) -> Result<()> {
    let fields = issued.receipt.fields();
    let purposes: Vec<&str> = issued.purposes.iter().map(|purpose| purpose.as_str()).collect();
    let mut insert = connection.prepare_cached(
        "INSERT INTO receipts (jws, receipt_id, time, serial, purposes, time_held, preceding, request_id, record)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    insert.execute(params![
        issued.receipt.to_jws(),
        fields.receipt_id.as_str(),
        fields.time.to_string(),
        fields.serial.as_str(),
        purposes.join(" "),
        issued.time_held,
        extras.preceding as i64,
        extras.request_id,
        extras.record,
    ])?;
    Ok(())
}

/// A receipt of other software, with whatever faults it has.
pub(super) fn add_imported(connection: &Connection, jws: &str, row: &Row) -> Result<()> {
    let mut insert = connection.prepare_cached(
        "INSERT INTO receipts (jws, receipt_id, time, serial)
         VALUES (?1, (SELECT ?2 WHERE NOT EXISTS (SELECT 1 FROM receipts WHERE receipt_id = ?2)), ?3, ?4)",
    )?;
    insert.execute(params![
        jws,
        row.receipt_id,
        row.time.map(|time| time.to_string()),
        row.serial
    ])?;
    Ok(())
}

/// The JWS of the receipt with this number.
pub(super) fn jws_of(connection: &Connection, receipt_id: &str) -> Result<Option<String>> {
    let mut query = connection.prepare_cached("SELECT jws FROM receipts WHERE receipt_id = ?")?;
    Ok(query.query_one([receipt_id], |row| row.get(0)).optional()?)
}

/// Fails if the table does not end where the state does, which only another program can bring about.
pub(super) fn check_last(connection: &Connection, state: &State) -> Result<()> {
    let last = last_jws(connection)?.map(|jws| ChainValue::after_jws(&jws));
    if last == Some(state.next_chain_value()) { Ok(()) } else { Err(JournalError::Tampered) }
}

pub(super) fn last_jws(connection: &Connection) -> Result<Option<String>> {
    let mut query =
        connection.prepare_cached("SELECT jws FROM receipts ORDER BY position DESC LIMIT 1")?;
    Ok(query.query_one([], |row| row.get(0)).optional()?)
}

pub(super) enum Which<'a> {
    Request(&'a str),
    Number(&'a str),
    Last,
}

/// A receipt, after those that its booking had to make first. Empty if there is none.
pub(super) fn booking(connection: &Connection, which: &Which<'_>) -> Result<Vec<Issued>> {
    let (condition, value) = match which {
        Which::Request(id) => ("request_id = ?", *id),
        Which::Number(id) => ("receipt_id = ?", *id),
        Which::Last => ("position = (SELECT max(position) FROM receipts) AND ? = ''", ""),
    };
    let mut query = connection.prepare_cached(&format!(
        "SELECT jws, purposes, time_held
         FROM receipts, (SELECT position AS last, preceding AS before FROM receipts WHERE {condition})
         WHERE position BETWEEN last - before AND last ORDER BY position"
    ))?;
    let rows = query.query_map([value], |row| <(String, String, bool)>::try_from(row))?;
    rows.map(|row| {
        let (jws, purposes, time_held) = row?;
        let mut issued = Issued::new(jws.parse().map_err(RegisterError::from)?);
        issued.purposes = purposes.split(' ').filter_map(Purpose::from_name).collect();
        issued.time_held = time_held;
        Ok(issued)
    })
    .collect()
}
