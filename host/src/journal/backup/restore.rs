//! Makes a journal of a backup.

use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tillseal_core::rksv::register::State;
use tillseal_core::rksv::{Keys, Serial};

use super::later::{LaterReceipts, Restored};
use super::proven_copy;
use crate::journal::home::Home;
use crate::journal::records_file::{Ending, Records};
use crate::journal::register_row::{self, RegisterRow};
use crate::journal::store::{self, RKSV};
use crate::journal::{Journal, Options, Result, devices, rivals};

/// What became of the receipts that were made after a backup.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "there is one for each restore")]
pub enum Later {
    /// These files hold all of them: exports or their folders, lists of QR texts or pictures, in any
    /// order, and overlapping each other or the backup. The keys are needed only for a device that the
    /// backup lacks. A journal's export brings along what the file of records beside it holds.
    Files(Vec<PathBuf>, Keys),
    /// The user states that there are none, or accepts that they are lost and the chain forks.
    Acknowledged,
}

impl Journal {
    /// Makes a new journal at `path` from a backup, which is checked as in [`Self::backup`]. The new
    /// journal takes the place of the one that was backed up. It numbers its receipts in a new series,
    /// because a last receipt that nobody supplies leaves no trace.
    ///
    /// Fails with [`CopyError::GoesOnElsewhere`](crate::journal::CopyError::GoesOnElsewhere) if the
    /// register's journal is still on this machine, with receipts that the later files lack.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &Later,
        options: Options,
    ) -> Result<(Self, Restored)> {
        let source = store::open(backup, &RKSV)?;
        let mut draft = proven_copy(&source, path)?;
        let connection = &mut draft.connection;
        let mut head = RegisterRow::load(connection)?;
        let mut restored = Restored::default();
        if let Later::Files(files, keys) = later {
            let aes_key = head.aes_key(connection, &options, &mut None)?;
            let (files, mut records) = Records::beside(files)?;
            let receipts =
                LaterReceipts::read(connection, &files, keys, &mut records, options.now())?;
            let last_device = receipts.replay(
                connection,
                &mut head.state,
                &aes_key,
                &mut records,
                &mut restored,
            )?;
            let ending = records.apply(connection, &mut head.state)?;
            settle_devices(connection, &head.state, last_device, ending, &mut restored)?;
            rivals::check(connection, &head.state, Some(&source.read(Home::load)?), &options)?;
        }
        register_row::begin_new_series(&mut head.state)?;
        register_row::save_state(connection, &head.state)?;
        connection.execute("UPDATE register SET is_backup = 0", [])?;
        draft.publish_journal()?;
        Ok((Self::open(path, options)?, restored))
    }
}

/// Keeps every device from signing that was retired after the backup, or may have been.
fn settle_devices(
    connection: &Connection,
    state: &State,
    last_device: Option<Serial>,
    ending: Ending,
    restored: &mut Restored,
) -> Result<()> {
    let signing = devices::load(connection)?.into_iter().filter_map(|stored| stored.device);
    let (retired, signing): (Vec<_>, Vec<_>) =
        signing.map(|device| device.serial().clone()).partition(|serial| state.is_retired(serial));
    retired.iter().try_for_each(|serial| devices::retire(connection, serial))?;
    // A closed register needs no device.
    let Some(last) = last_device.filter(|_| !state.is_closed()) else { return Ok(()) };
    if ending == Ending::Unknown {
        restored.set_aside =
            signing.iter().take_while(|serial| **serial != last).cloned().collect();
    }
    for serial in &restored.set_aside {
        connection.execute("UPDATE devices SET rank = NULL WHERE serial = ?", [serial.as_str()])?;
    }
    restored.unknown_device =
        Some(last).filter(|last| !signing.contains(last) && !state.is_retired(last));
    Ok(())
}
