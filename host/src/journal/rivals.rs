//! Keeps an older file from taking the place of a register's journal that is still at hand.
//!
//! A restore with later receipts and an import both take the user's word that nothing is missing. If
//! another file of the register has more, the chain would fork. So each journal that signs notes its
//! path in the user's folder for state. A note only says where to look: the file there decides.
//!
//! Adopting, and restoring without the later receipts, are how a person accepts a fork. They ask nobody.

use std::fs;
use std::path::{Path, PathBuf};

use data_encoding::HEXLOWER;
use rusqlite::Connection;
use sha2::{Digest, Sha256};
use tillseal_core::rksv::register::State;

use super::copy_error::CopyError;
use super::error::{JournalError, Result, readable};
use super::format::RKSV;
use super::home::{Home, Standing};
use super::options::Options;
use super::receipts;
use super::register_row::RegisterRow;
use super::store::{self, Store};
use crate::secret_file;

/// Has a note for each of the register's journals, under that journal's name.
fn notes_of(state: &State, options: &Options) -> Option<PathBuf> {
    let register = format!("{}_{}", state.register_id(), state.aes_key_checksum());
    let name = HEXLOWER.encode(&Sha256::digest(register)[..8]);
    Some(options.state_folder()?.join("registers").join(name))
}

/// Notes where a journal signs. It sells without that too.
pub(super) fn note(home: &Home, state: &State, path: &Path, options: &Options) {
    let (Some(folder), Some(path)) = (notes_of(state, options), path.to_str()) else { return };
    let note = folder.join(home.file_name());
    if fs::read(&note).ok().as_deref() != Some(path.as_bytes()) {
        let _ = secret_file::create_folder(&folder).and_then(|()| fs::write(note, path));
    }
}

/// Fails if the register has gone on in another file beyond the receipts of `new`. `origin` is the
/// row of the file that `new` comes from, or None for an import.
pub(super) fn check(
    new: &Connection,
    state: &State,
    origin: Option<&Home>,
    options: &Options,
) -> Result<()> {
    let notes = notes_of(state, options).and_then(|folder| fs::read_dir(folder).ok());
    let noted = notes.into_iter().flatten().flatten();
    let noted = noted.filter_map(|note| fs::read_to_string(note.path()).ok());
    for path in noted.map(PathBuf::from) {
        let other = store::open(&path, &RKSV).map(|it| it.with_notes(options.state_folder()));
        let ends = other.and_then(|other| other.read(|_| ends_of_rival(&other, origin)));
        let Some([first, last]) = readable(ends)?.flatten() else { continue };
        if receipts::holds(new, &last)? {
            continue;
        }
        // Another register may have the same id and key, but never the same receipt.
        let shares_receipts = receipts::holds(new, &first)? || {
            let own = receipts::first_jws(new)?.unwrap_or_default();
            let other = store::open(&path, &RKSV);
            readable(other.and_then(|other| receipts::holds(&other, &own)))? == Some(true)
        };
        if shares_receipts {
            return Err(CopyError::GoesOnElsewhere(path).into());
        }
    }
    Ok(())
}

/// The first and the last receipt of a file that signs, or did until it was handed over.
fn ends_of_rival(other: &Store, origin: Option<&Home>) -> Result<Option<[String; 2]>> {
    if !matches!(other.standing()?, Standing::Ready | Standing::HandedOver) {
        return Ok(None);
    }
    let state = RegisterRow::load(other)?.state;
    receipts::check_last(other, &state)?;
    let is_same_journal = origin.map(|home| &home.journal) == Some(&Home::load(other)?.journal);
    // Trying a move out must not stand in the way of the move.
    if state.is_trial() && receipts::are_imported(other)? && !is_same_journal {
        return Ok(None);
    }
    let ends = receipts::first_jws(other)?.zip(receipts::last_jws(other)?);
    Ok(Some(ends.ok_or(JournalError::Damaged)?.into()))
}
