//! The rows of an INSIKA journal.

use rusqlite::{Connection, OptionalExtension, Params, Row, params};
use tillseal_core::insika::{Record, State};

use crate::journal::{JournalError, Result};

pub(super) const COLUMNS: &str = "is_report, request, response, items, profile";

/// The state, and the request id of any order in it.
pub(super) fn load_state(connection: &Connection) -> Result<(State, Option<String>)> {
    let mut query = connection.prepare_cached("SELECT state, request_id FROM tim")?;
    let (state, request_id): (String, _) = query.query_one([], |row| row.try_into())?;
    Ok((State::from_json(state.as_bytes()).map_err(damaged)?, request_id))
}

/// Stores the state, and with it the record that moved it on.
pub(super) fn save(
    connection: &mut Connection,
    state: &State,
    record: Option<&Record>,
    request_id: Option<&str>,
) -> Result<()> {
    let transaction = connection.transaction()?;
    save_state(&transaction, state, request_id)?;
    if let Some(record) = record {
        let insert = format!(
            "INSERT INTO records ({COLUMNS}, number, date, request_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
        );
        transaction.prepare_cached(&insert)?.execute(params![
            record.is_report(),
            record.request(),
            record.response(),
            record.items(),
            record.profile(),
            record.sequence(),
            record.time().map(|time| time.date().to_string()),
            request_id,
        ])?;
    }
    Ok(transaction.commit()?)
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
pub(super) fn record(row: &Row<'_>) -> Result<Record> {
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
