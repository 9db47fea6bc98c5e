//! The rows of an INSIKA journal.

use rusqlite::types::Value;
use rusqlite::{Connection, OptionalExtension, Params, Row, params_from_iter};
use tillseal_core::insika::{Record, State};

use crate::journal::rows::checksum;
use crate::journal::{JournalError, Result};

const COLUMNS: &str = "is_report, request, response, items, profile";

/// The state, and the request id of any order in it.
pub(super) fn load_state(connection: &Connection) -> Result<(State, Option<String>)> {
    let mut query = connection.prepare_cached("SELECT state, request_id FROM tim")?;
    let (state, request_id): (String, _) = query.query_one([], |row| row.try_into())?;
    Ok((State::from_json(state.as_bytes()).map_err(damaged)?, request_id))
}

/// Stores the state, and with it the record that moved it on, inside the caller's transaction.
pub(super) fn save(
    connection: &Connection,
    state: &State,
    record: Option<&Record>,
    request_id: Option<&str>,
) -> Result<()> {
    save_state(connection, state, request_id)?;
    let Some(record) = record else { return Ok(()) };
    let mut values: Vec<Value> = vec![
        record.is_report().into(),
        record.sequence().into(),
        record.time().map(|time| time.date().to_string()).into(),
        record.request().to_vec().into(),
        record.response().to_vec().into(),
        record.items().map(<[u8]>::to_vec).into(),
        record.profile().map(String::from).into(),
        request_id.map(String::from).into(),
    ];
    values.push(checksum(&values).into());
    let mut insert = connection.prepare_cached(
        "INSERT INTO records (is_report, number, date, request, response, items, profile, request_id, checksum)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
    )?;
    insert.execute(params_from_iter(values))?;
    Ok(())
}

pub(super) fn save_state(
    connection: &Connection,
    state: &State,
    request_id: Option<&str>,
) -> Result<()> {
    let mut update = connection.prepare_cached("UPDATE tim SET state = ?1, request_id = ?2")?;
    update.execute((state.to_json(), request_id.filter(|_| state.is_pending())))?;
    Ok(())
}

/// The record that was made for a request id.
pub(super) fn of_request(connection: &Connection, id: &str) -> Result<Option<Record>> {
    if connection.prepare_cached("SELECT 1 FROM gaps WHERE request_id = ?1")?.exists([id])? {
        return Err(JournalError::RequestGivenUp(id.into()));
    }
    find(connection, "WHERE request_id = ?1", [id])
}

/// The first record that `condition` selects.
pub(super) fn find(
    connection: &Connection,
    condition: &str,
    values: impl Params,
) -> Result<Option<Record>> {
    let mut query =
        connection.prepare_cached(&format!("SELECT {COLUMNS} FROM records {condition}"))?;
    query.query_row(values, |row| Ok(record(row))).optional()?.transpose()
}

/// Reads the [`COLUMNS`].
fn record(row: &Row<'_>) -> Result<Record> {
    let (is_report, request, response, items, profile): (bool, Vec<u8>, Vec<u8>, _, _) =
        row.try_into()?;
    let read = if is_report { Record::report } else { Record::transaction };
    let record = read(&request, &response).map_err(damaged)?;
    Ok(match items {
        Some(items) => record.with_items(items, profile),
        None => record,
    })
}

fn damaged(error: tillseal_core::Error) -> JournalError {
    JournalError::Storage(error.to_string().trim_end_matches('.').into())
}
