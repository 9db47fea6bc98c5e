//! One user's turn with the journal and its card. It spans two commits, the order's and the
//! record's, so SQLite's own lock would not do.

use std::fs::File;
use std::io::ErrorKind;
use std::sync::MutexGuard;
use std::time::Duration;

use tillseal_core::insika::{Client, Moment, Order, Record, State, TimError};

use super::{Inner, TimJournal, TimRequest, rows};
use crate::journal::store::PATIENCE;
use crate::journal::{JournalError, Result};
use crate::{Error, secret_file};

pub(super) struct Turn<'a> {
    inner: MutexGuard<'a, Inner>,
    pub state: State,
    /// That of the order in the state.
    request_id: Option<String>,
    _lock: File,
}

impl<'a> Turn<'a> {
    pub(super) fn take(journal: &'a TimJournal) -> Result<Self> {
        let inner = journal.lock();
        if inner.connection.is_readonly(rusqlite::MAIN_DB)? {
            return Err(JournalError::ReadOnly);
        }
        let path = secret_file::beside(&journal.path, ".lock");
        let lock = secret_file::lock(&path, Duration::from_millis(PATIENCE as u64));
        let lock = lock.map_err(|error| match error.kind() {
            ErrorKind::TimedOut => JournalError::Busy,
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => JournalError::ReadOnly,
            ErrorKind::StorageFull => JournalError::DiskFull,
            _ => JournalError::File(path, Error::Write(error)),
        })?;
        let (state, request_id) = rows::load_state(&inner.connection)?;
        Ok(Self { inner, state, request_id, _lock: lock })
    }

    pub(super) fn client(&mut self) -> Result<&mut Client> {
        self.inner.client.as_mut().ok_or(JournalError::NoCard)
    }

    /// The record that was made for the same request before.
    pub(super) fn earlier(&self, request: &TimRequest) -> Result<Option<Record>> {
        let (Some(id), connection) = (&request.request_id, &self.inner.connection) else {
            return Ok(None);
        };
        if connection.prepare_cached("SELECT 1 FROM gaps WHERE request_id = ?1")?.exists([id])? {
            return Err(JournalError::RequestGivenUp(id.clone()));
        }
        match rows::find(connection, "WHERE request_id = ?1", [id])? {
            Some(record) if !self.state.is_record_of(&request.order, &record) => {
                Err(JournalError::TimRequestConflict(id.clone(), record.sequence()))
            }
            record => Ok(record),
        }
    }

    pub(super) fn sign(&mut self, order: &Order, time: Moment, id: Option<&str>) -> Result<Record> {
        self.client()?;
        self.state.prepare(order, time)?;
        rows::save_state(&self.inner.connection, &self.state, id)?;
        self.request_id = id.map(Into::into);
        let record = self.ask(|client, state| client.sign(state).map(Some))?;
        Ok(record.ok_or(TimError::NothingPrepared)?)
    }

    pub(super) fn repair(&mut self) -> Result<Option<Record>> {
        if self.state.is_pending() { self.ask(Client::recover) } else { Ok(None) }
    }

    /// Lets the client settle the order in the state, and stores what came of that.
    fn ask(
        &mut self,
        settle: impl FnOnce(&mut Client, &mut State) -> std::result::Result<Option<Record>, TimError>,
    ) -> Result<Option<Record>> {
        let Inner { connection, client, new_spec } = &mut *self.inner;
        let outcome = settle(client.as_mut().ok_or(JournalError::NoCard)?, &mut self.state);
        let record = outcome.as_ref().ok().and_then(Option::as_ref);
        let saved = rows::save(connection, &self.state, record, self.request_id.as_deref());
        match (outcome?, saved) {
            (Some(_), Err(cause)) => Err(JournalError::NotYetStored(Box::new(cause))),
            (record, saved) => {
                saved?;
                // Failing to remember the SPEC must not hide a record that is stored.
                if let Some(spec) = new_spec.take_if(|_| record.is_some()) {
                    let _ = connection.execute("UPDATE tim SET spec = ?1", [spec]);
                }
                Ok(record)
            }
        }
    }

    pub(super) fn accept_gap(&mut self) -> Result<bool> {
        match self.repair() {
            Ok(_)
            | Err(JournalError::Tim(TimError::ForeignNumber(..) | TimError::AnswerGone(..))) => {}
            Err(error) => return Err(error),
        }
        let status = self.client()?.status()?;
        if self.state.check(&status).is_ok() {
            return Ok(false);
        }
        let before = self.state.to_json();
        let given_up = self.request_id.take().filter(|_| self.state.is_pending());
        self.state.accept_gap(&status)?;
        let transaction = self.inner.connection.transaction()?;
        transaction
            .execute("INSERT INTO gaps (state, request_id) VALUES (?1, ?2)", (before, given_up))?;
        rows::save_state(&transaction, &self.state, None)?;
        transaction.commit()?;
        Ok(true)
    }
}
