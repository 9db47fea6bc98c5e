//! Resetting the refused PINs of one journal, in a folder that all journals share.

use std::path::Path;

use tillseal_core::rksv::register::Device;

use super::table::load;
use crate::journal::{Journal, JournalError, Options, Result};
use crate::signer::reset_refused_pins_of;

/// What stands for a registered device in the marks. A card's mark has the same name.
pub(super) fn name_of(device: &Device) -> String {
    device.public_key().fingerprint()
}

/// What stands for a device that is being registered, whose key may not be known yet.
pub(super) fn name_of_journal(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    // The file may not exist yet.
    let in_its_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    let found = path.canonicalize().ok().or_else(in_its_folder);
    format!("journal {}", found.unwrap_or(path).display())
}

fn reset(path: &Path, options: &Options, mut names: Vec<String>) -> Result<usize> {
    let folder = options.pin_folder(path);
    names.push(name_of_journal(path));
    reset_refused_pins_of(&folder, &names).map_err(|error| JournalError::File(folder, error))
}

impl Journal {
    /// Allows one more try to each device of this journal that has refused a PIN, password or token,
    /// and returns how many there were. Those of other journals stay marked. Call it only when a person
    /// asks for it.
    pub fn reset_refused_pins(&self) -> Result<usize> {
        let stored = load(&self.lock().connection)?;
        let names = stored.iter().filter_map(|stored| stored.device.as_ref()).map(name_of);
        reset(&self.path, &self.options, names.collect())
    }

    /// The same for the journal at `path`. It need not exist, since a refusal can prevent its making.
    pub fn reset_refused_pins_at(path: &Path, options: &Options) -> Result<usize> {
        match Self::open(path, options.clone()) {
            Err(JournalError::Missing) => reset(path, options, Vec::new()),
            journal => journal?.reset_refused_pins(),
        }
    }
}
