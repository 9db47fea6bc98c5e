//! The journal's part in a run with FinanzOnline: short changes between the requests, and the table
//! of answers. Nothing here touches the network.

use rusqlite::Connection;
use tillseal_core::rksv::finanzonline::{Mode, Planned, Proof, ReportingError, plan};
#[cfg(feature = "services")]
use tillseal_core::rksv::finanzonline::{Reporter, Request, Session};
use tillseal_core::rksv::register::{Duty, State};

use super::format::Format;
use super::register_row::RegisterRow;
use super::{Journal, JournalError, Result, devices};

/// An answer of FinanzOnline, as the journal keeps it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredAnswer {
    /// Where it came from, which tells the service from an emulator.
    pub url: String,
    /// The answer, with what it is the answer to.
    pub proof: Proof,
}

impl Journal {
    /// What a run with FinanzOnline would send now. It sends nothing and stores nothing.
    pub fn plan_reports(
        &self,
        mode: Mode,
    ) -> Result<std::result::Result<Vec<Planned>, ReportingError>> {
        self.refusal()?.map_or(Ok(()), Err)?;
        let now = self.options.now();
        self.lock().connection.read(|connection| {
            let mut state = RegisterRow::load(connection)?.state;
            complete(connection, &mut state, now)?;
            Ok(plan(&state, mode, now))
        })
    }

    /// Every answer that FinanzOnline has given about this register, the oldest first.
    pub fn answers(&self) -> Result<Vec<StoredAnswer>> {
        self.lock().connection.read(|connection| {
            if Format::is_version_1(connection)? {
                return Ok(Vec::new());
            }
            let mut query =
                connection.prepare("SELECT url, proof FROM answers ORDER BY position")?;
            let rows = query.query_map([], |row| <(String, String)>::try_from(row))?;
            rows.map(|row| {
                let (url, json) = row?;
                let proof = serde_json::from_str(&json).map_err(|_| JournalError::Damaged)?;
                Ok(StoredAnswer { url, proof })
            })
            .collect()
        })
    }

    /// Fails unless the journal may sign, and makes its state ready for a run.
    #[cfg(feature = "services")]
    pub(crate) fn prepare_reporting(&self, adjust: impl FnOnce(&mut State)) -> Result<()> {
        self.change_state(|connection, state, now| {
            super::receipts::check_last(connection, state)?;
            complete(connection, state, now)?;
            adjust(state);
            Ok(((), false))
        })
    }

    /// The intent and the answers are durable before the request is returned.
    #[cfg(feature = "services")]
    pub(crate) fn reporting_step(
        &self,
        reporter: &mut Reporter,
        session: &mut Session,
        url: &str,
    ) -> Result<Option<Request>> {
        self.change_state(|connection, state, now| {
            let request = reporter.step(session, state, now);
            let proofs = reporter.take_proofs();
            for proof in &proofs {
                let json = serde_json::to_string(proof).unwrap_or_default();
                connection
                    .execute("INSERT INTO answers (url, proof) VALUES (?, ?)", [url, &json])?;
            }
            Ok((request, !proofs.is_empty()))
        })
    }

    #[cfg(feature = "services")]
    pub(crate) fn pin_folder(&self) -> std::path::PathBuf {
        self.options.pin_folder(&self.path)
    }
}

/// Gives the state what only the tables know, if it comes from format version 1 or a take-over.
pub(super) fn complete(connection: &Connection, state: &mut State, now: i64) -> Result<()> {
    devices::introduce(connection, state, now)?;
    for duty in state.lacking_receipts(now) {
        let (condition, value) = match &duty {
            Duty::CheckYearlyReceipt { receipt_id, .. } => ("receipt_id = ?", receipt_id.clone()),
            Duty::ReportOutage { from: time, .. } | Duty::ReportOutageEnd { since: time, .. } => {
                ("time = ?", time.to_string())
            }
            _ => ("position = ?", "1".into()),
        };
        let mut query =
            connection.prepare(&format!("SELECT jws FROM receipts WHERE {condition}"))?;
        for jws in query.query_map([value], |row| row.get::<_, String>(0))? {
            jws?.parse().into_iter().for_each(|receipt| state.recall(&receipt, now));
        }
    }
    Ok(())
}
