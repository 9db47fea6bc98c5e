//! Backups of an INSIKA journal, which only export until they are restored.

use std::path::{Path, PathBuf};

use super::export::Snapshot;
use super::{TimJournal, TimOptions, later};
use crate::journal::backup::{Copier, SmallTables};
use crate::journal::draft::Draft;
use crate::journal::error::readable;
use crate::journal::store::{self, INSIKA, Store};
use crate::journal::{Result, home};

impl TimJournal {
    /// Writes a consistent copy to a new file while bookings go on. It only exports until it is
    /// restored. Every record is checked on the way, and a damaged journal gives
    /// [`CopyError::Damaged`](crate::journal::CopyError::Damaged) and no file. This needs no card.
    pub fn backup(&self, to: &Path) -> Result<()> {
        proven_copy(&self.reader()?, to)?.publish_backup()
    }

    /// Makes a new journal at `path` from a backup, which is checked as in [`Self::backup`]. The new
    /// journal takes the place of the one that was backed up. This touches no card yet.
    ///
    /// `later` are exports with the records that were made after the backup: plain or zipped, in any
    /// order, and overlapping each other or the backup. Request ids are not in an export, so those
    /// records have none. If the card has signed still more, the next order fails with
    /// [`TimError::ForeignNumber`](tillseal_core::insika::TimError::ForeignNumber) until
    /// [`Self::accept_gap`], so no number repeats.
    pub fn restore(
        backup: &Path,
        path: &Path,
        later: &[PathBuf],
        options: TimOptions,
    ) -> Result<Self> {
        let mut draft = proven_copy(&store::open(backup, &INSIKA)?, path)?;
        if !later.is_empty() {
            later::add(&mut draft.connection, later)?;
        }
        draft.publish_journal()?;
        Self::open(path, options)
    }
}

fn proven_copy(source: &Store, to: &Path) -> Result<Draft> {
    let draft = Draft::begin(to, &INSIKA)?;
    let (snapshot, tables) = source.read(|_| {
        let inherited = readable(home::inherit(&draft.connection, source))?;
        let tables = readable(SmallTables::read(source, &draft.connection, &["tim", "gaps"]))?;
        Ok((Snapshot::take(source)?, inherited.and(tables)))
    })?;
    let mut copier = Copier::new(&draft);
    let damage = snapshot.prove(source, 1, None, |entry, _| copier.add(entry))?;
    copier.finish(damage, tables)?;
    Ok(draft)
}
