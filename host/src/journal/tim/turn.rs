//! One user's turn with the journal and its card. It spans two commits, the order's and the
//! record's, so it outlasts SQLite's own lock.

use std::sync::MutexGuard;

use tillseal_core::insika::{Client, Moment, Order, Record, State, TimError};

use super::{Inner, TimClock, TimJournal, TimRequest, rows};
use crate::journal::file::WritersTurn;
use crate::journal::{JournalError, Result};

pub(super) struct Turn<'a> {
    _others_wait: WritersTurn,
    inner: MutexGuard<'a, Inner>,
    pub state: State,
    /// It is stored with the next order.
    pub clock: TimClock,
    /// That of the order in the state.
    request_id: Option<String>,
}

impl<'a> Turn<'a> {
    /// Fails before the card is touched unless the journal may sign.
    pub(super) fn take(journal: &'a TimJournal) -> Result<Self> {
        let mut inner = journal.lock();
        let turn = inner.connection.turn()?;
        let change = inner.connection.change()?;
        let (state, request_id) = rows::load_state(&change)?;
        let clock = TimClock::of(&change.home)?;
        drop(change);
        Ok(Self { _others_wait: turn, inner, state, clock, request_id })
    }

    pub(super) fn client(&mut self) -> Result<&mut Client> {
        self.inner.client.as_mut().ok_or(JournalError::NoCard)
    }

    /// The record that was made for the same request before.
    pub(super) fn earlier(&self, request: &TimRequest) -> Result<Option<Record>> {
        let Some(id) = &request.request_id else { return Ok(None) };
        match rows::of_request(&self.inner.connection, id)? {
            Some(record) if !self.state.is_record_of(&request.order, &record) => {
                Err(JournalError::TimRequestConflict(id.clone(), record.sequence()))
            }
            record => Ok(record),
        }
    }

    pub(super) fn sign(&mut self, order: &Order, time: Moment, id: Option<&str>) -> Result<Record> {
        self.client()?;
        self.state.prepare(order, time)?;
        let mut change = self.inner.connection.change()?;
        rows::save_state(&change, &self.state, id)?;
        change.home.tim_clock = Some(self.clock.clone());
        change.commit().map_err(|error| match error {
            // The card has not seen the order, so it does not matter whether the journal has it.
            JournalError::MaybeStored => JournalError::Storage("disk I/O error".into()),
            error => error,
        })?;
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
        let saved = connection.change().and_then(|change| {
            rows::save(&change, &self.state, record, self.request_id.as_deref())?;
            if let Some(spec) = new_spec.as_ref().filter(|_| record.is_some()) {
                change.execute("UPDATE tim SET spec = ?1", [spec])?;
            }
            change.commit()
        });
        match (outcome?, saved) {
            (Some(_), Err(JournalError::MaybeStored)) => Err(JournalError::MaybeStored),
            (Some(_), Err(cause)) => Err(JournalError::NotYetStored(Box::new(cause))),
            (record, saved) => {
                saved?;
                new_spec.take_if(|_| record.is_some());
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
        let transaction = self.inner.connection.change()?;
        transaction
            .execute("INSERT INTO gaps (state, request_id) VALUES (?1, ?2)", (before, given_up))?;
        rows::save_state(&transaction, &self.state, None)?;
        transaction.commit()?;
        Ok(true)
    }
}
