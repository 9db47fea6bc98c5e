//! The table of receipts. Rows are only ever added.

use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension, params_from_iter};
use tillseal_core::rksv::register::{Issued, Purpose, RegisterError, State};
use tillseal_core::rksv::{AesKey, ChainValue, Counter, Receipt, ReceiptKind};

use super::rows::{Table, checksum};
use super::{JournalError, Result};

pub(super) static RECEIPTS: Table = Table {
    name: "receipts",
    columns: &[
        "jws",
        "receipt_id",
        "time",
        "serial",
        "purposes",
        "time_held",
        "preceding",
        "request_id",
        "record",
    ],
    is_row: |entry| entry.text("jws").is_some_and(|jws| jws.starts_with("eyJ")),
};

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
    let mut values: Vec<Value> = vec![
        issued.receipt.to_jws().into(),
        fields.receipt_id.to_string().into(),
        fields.time.to_string().into(),
        fields.serial.to_string().into(),
        purposes.join(" ").into(),
        issued.time_held.into(),
        (extras.preceding as i64).into(),
        extras.request_id.map(String::from).into(),
        extras.record.map(String::from).into(),
    ];
    values.push(checksum(&values).into());
    let mut insert = connection.prepare_cached(
        "INSERT INTO receipts (jws, receipt_id, time, serial, purposes, time_held, preceding, request_id, record, checksum)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    insert.execute(params_from_iter(values))?;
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

/// Fails unless the receipts bear out a state that was stored without a digest. Cancellations and
/// training receipts have no counter, and an imported one may be wrong, so it goes back until a
/// counter and the amounts after it give the state's total.
pub(super) fn check_total(connection: &Connection, state: &State, key: &AesKey) -> Result<()> {
    let mut query = connection.prepare("SELECT jws FROM receipts ORDER BY position DESC")?;
    let mut total = state.total_cents();
    for (age, jws) in query.query_map([], |row| row.get::<_, String>(0))?.enumerate() {
        // Other software has made it, and nothing can be told from it.
        let Ok(receipt) = jws?.parse::<Receipt>() else { return Ok(()) };
        let fields = receipt.fields();
        let is_as_stated =
            fields.register_id == *state.register_id() && Some(fields.time) == state.last_time();
        if age == 0 && !is_as_stated {
            return Err(JournalError::Damaged);
        }
        if let Counter::Encrypted(counter) = &fields.counter
            && key.decrypt(&fields.register_id, &fields.receipt_id, counter) == total
        {
            return Ok(());
        }
        if fields.kind() != ReceiptKind::Training {
            total = total.saturating_sub(fields.amounts.total());
        }
    }
    if total == 0 { Ok(()) } else { Err(JournalError::Damaged) }
}

/// Whether the journal began with a take-over. Its own first receipt has a purpose: the start.
pub(super) fn are_imported(connection: &Connection) -> Result<bool> {
    let sql = "SELECT purposes = '' FROM receipts WHERE position = 1";
    Ok(connection.query_one(sql, [], |row| row.get(0))?)
}

/// Whether this very receipt is stored. An imported one that repeats a number is not found by it.
pub(super) fn holds(connection: &Connection, jws: &str) -> Result<bool> {
    let receipt = jws.parse::<Receipt>().ok();
    let number = receipt.as_ref().map(|receipt| receipt.fields().receipt_id.as_str());
    let sql = match number {
        Some(_) => {
            "SELECT 1 FROM receipts WHERE (receipt_id = ? OR receipt_id IS NULL) AND jws = ?"
        }
        None => "SELECT 1 FROM receipts WHERE ? IS NULL AND jws = ?",
    };
    Ok(connection.prepare_cached(sql)?.exists((number, jws))?)
}

pub(super) fn first_jws(connection: &Connection) -> Result<Option<String>> {
    let sql = "SELECT jws FROM receipts ORDER BY position LIMIT 1";
    Ok(connection.query_one(sql, [], |row| row.get(0)).optional()?)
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
