//! Backups, which only export until they are restored: selling from an old copy would fork the chain.
//! A backup and a restore both copy row by row, and prove the rows on the way.

mod later;
mod proof;
mod restore;
mod small_tables;

use std::path::Path;

pub use self::later::Restored;
pub(super) use self::proof::Snapshot;
pub use self::restore::Later;
pub(super) use self::small_tables::SmallTables;
use super::draft::Draft;
use super::error::readable;
use super::rows::Entry;
use super::store::{Format, RKSV, Store};
use super::{CopyError, Damage, Journal, Result, home, receipts};

impl Journal {
    /// Writes a consistent copy to a new file while sales go on. It has the keys that the journal has.
    /// Every receipt is checked on the way, and a damaged journal gives [`CopyError::Damaged`] and no
    /// file.
    pub fn backup(&self, to: &Path) -> Result<()> {
        let draft = proven_copy(&self.reader()?, to)?;
        draft.connection.execute("UPDATE register SET is_backup = 1", [])?;
        draft.publish_backup()
    }
}

fn proven_copy(source: &Store, to: &Path) -> Result<Draft> {
    let draft = Draft::begin(to, &RKSV)?;
    let (snapshot, tables) = source.read(|_| {
        let inherited = readable(home::inherit(&draft.connection, source))?;
        let names: &[_] = match Format::is_version_1(source)? {
            true => &["register", "devices"],
            false => &["register", "devices", "device_notes", "answers"],
        };
        let tables = readable(SmallTables::read(source, &draft.connection, names))?;
        Ok((Snapshot::take(source)?, inherited.and(tables)))
    })?;
    let mut copier = Copier::new(&draft);
    let mut damage = snapshot.prove(source, 1, None, |entry| copier.add(entry))?;
    // A state of format version 1 has no digest, so the receipts must bear out its total.
    if let (Some(state), Some(key), []) = (&snapshot.state, &snapshot.aes_key, &damage[..]) {
        let is_borne_out = receipts::check_total(&draft.connection, state, key).is_ok();
        damage.extend((!is_borne_out).then_some(Damage::State));
    }
    copier.finish(damage, tables)?;
    Ok(draft)
}

/// Fills a draft from a journal that may turn out to be damaged.
pub(super) struct Copier<'a> {
    draft: &'a Draft,
    /// The first row that the draft refused, as it does one that repeats a number.
    refused: Option<Damage>,
}

impl<'a> Copier<'a> {
    pub(super) fn new(draft: &'a Draft) -> Self {
        Self { draft, refused: None }
    }

    pub(super) fn add(&mut self, entry: &Entry) -> Result<()> {
        if !entry.copy(&self.draft.connection)? {
            self.refused.get_or_insert(entry.changed(None));
        }
        Ok(())
    }

    /// Adds the tables with the keys, last of all, unless there is damage.
    pub(super) fn finish(self, mut damage: Vec<Damage>, tables: Option<SmallTables>) -> Result<()> {
        match (tables, self.refused) {
            _ if !damage.is_empty() => {}
            (Some(tables), None) => return tables.copy(&self.draft.connection),
            (_, refused) => damage.push(refused.unwrap_or(Damage::State)),
        }
        Err(CopyError::Damaged(damage).into())
    }
}
