//! Whether a register's journal signs in this file, and the two steps that change that.

use rusqlite::Connection;

use super::home::Home;
use super::register_row::{self, RegisterRow};
use super::store::Store;
use super::{Journal, JournalError, Result, Standing, note_path, receipts};

impl Journal {
    /// Whether it can sign here. This touches no device.
    pub fn standing(&self) -> Result<Standing> {
        self.standing_of(&self.lock().connection)
    }

    /// The error with which it would refuse to sign here, if its [`Self::standing`] is not ready.
    pub fn refusal(&self) -> Result<Option<JournalError>> {
        Ok(self.standing()?.refusal())
    }

    /// Makes this file the one in which the journal signs, after it was copied, put back or handed
    /// over. Every other file of the journal is then outdated. Further receipts are numbered in a new
    /// series, so that no number repeats even if this file lacks some; the chain forks in that case.
    pub fn adopt(&self) -> Result<()> {
        let connection = &mut self.lock().connection;
        let change = connection.adopt()?;
        let mut state = RegisterRow::load(&change)?.state;
        receipts::check_last(&change, &state)?;
        register_row::begin_new_series(&mut state)?;
        register_row::save_state(&change, &state)?;
        // An open journal may have seen the next versions already, with other devices.
        change.execute(
            "UPDATE register SET devices_version = devices_version + 1 + (random() & 0xffffffff)",
            [],
        )?;
        change.commit()?;
        note_path(connection, &self.options);
        Ok(())
    }

    /// Marks the journal as going on elsewhere. This file, and any copy that is now made of it, signs
    /// nothing until it is adopted.
    pub fn hand_over(&self) -> Result<()> {
        self.lock().connection.hand_over()
    }

    /// Adds to the file's standing what the receipts say about the state.
    pub(super) fn standing_of(&self, store: &Store) -> Result<Standing> {
        let check = |connection: &Connection| {
            let head = RegisterRow::load(connection)?;
            receipts::check_last(connection, &head.state)?;
            if Home::load(connection)?.is_unproven
                && let Ok(key) = head.aes_key(connection, &self.options, &mut None)
            {
                receipts::check_total(connection, &head.state, &key)?;
            }
            Ok(Standing::Ready)
        };
        let standing = store.read(|connection| match store.standing()? {
            Standing::Ready => check(connection),
            standing => Ok(standing),
        });
        match standing {
            Err(JournalError::Tampered | JournalError::Damaged) => Ok(Standing::Damaged),
            standing => standing,
        }
    }
}
