//! Makes a journal of a backup.

use std::path::{Path, PathBuf};

use rusqlite::Connection;
use tillseal_core::rksv::register::State;
use tillseal_core::rksv::{Keys, Serial};

use super::later::LaterReceipts;
use super::proven_copy;
use crate::journal::records::{Ending, Records};
use crate::journal::store::{self, Head, RKSV};
use crate::journal::{Journal, Options, Result, devices};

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

/// What a restore added to the backup.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub struct Restored {
    /// How many later receipts.
    pub added: u64,
    /// How many of them have their request id again. A till that repeats the request of another one
    /// gets a second receipt.
    pub with_request_id: u64,
    /// The last of them names this device, which the backup cannot sign with. Add it before selling.
    pub unknown_device: Option<Serial>,
    /// The last of them was not signed by these devices, though it was their turn first, and nothing
    /// tells whether they were retired. They sign only once they are added again.
    pub set_aside: Vec<Serial>,
}

impl Journal {
    /// Makes a new journal at `path` from a backup, which is checked as in [`Self::backup`]. The new
    /// journal takes the place of the one that was backed up. It numbers its receipts in a new series,
    /// because a last receipt that nobody supplies leaves no trace.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &Later,
        options: Options,
    ) -> Result<(Self, Restored)> {
        let mut draft = proven_copy(&store::open(backup, &RKSV)?, path)?;
        let connection = &mut draft.connection;
        let mut head = Head::load(connection)?;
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
        }
        store::begin_new_series(&mut head.state)?;
        store::save_state(connection, &head.state)?;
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
    for serial in retired {
        connection.execute(
            "UPDATE devices SET rank = NULL, spec = NULL, software_key = NULL, failure = NULL WHERE serial = ?",
            [serial.as_str()],
        )?;
    }
    let Some(last) = last_device else { return Ok(()) };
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
