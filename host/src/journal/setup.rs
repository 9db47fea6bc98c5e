//! What a new journal is made from.

use std::path::{Path, PathBuf};

use tillseal_core::rksv::{AesKey, ReceiptId};
use zeroize::Zeroizing;

use super::register_row;
use super::{CopyError, Journal, JournalError, NewDevice, Result, begin};
use crate::{Error, random_bytes};

/// Where a register's AES key is kept.
#[derive(Clone, Debug, Default)]
#[cfg_attr(not(feature = "exhaustive"), non_exhaustive)]
pub enum KeyStorage {
    /// In the journal, and so in its backups.
    #[default]
    Journal,
    /// In this file, which must hold it already. The journal keeps only the path.
    File(PathBuf),
    /// With the caller, who passes it in [`Options::aes_key`](super::Options::aes_key) each time.
    Caller,
}

/// The keys of a new journal.
#[non_exhaustive]
pub struct Setup {
    /// Its first signing device.
    pub device: NewDevice,
    /// Its AES key.
    pub aes_key: AesKey,
    /// Where that is kept.
    pub key_storage: KeyStorage,
    /// The length of the counter, from 5 to 16.
    pub counter_bytes: usize,
    /// The till's own number for the start receipt.
    pub start_receipt_id: Option<ReceiptId>,
}

impl Setup {
    /// With a new random AES key in the journal, and a counter of 8 bytes.
    pub fn new(device: NewDevice) -> Result<Self> {
        let aes_key =
            AesKey::from_bytes(&Zeroizing::new(random_bytes().map_err(JournalError::System)?));
        Ok(Self {
            device,
            aes_key,
            key_storage: KeyStorage::Journal,
            counter_bytes: 8,
            start_receipt_id: None,
        })
    }

    /// The values for the journal's columns `aes_key` and `aes_key_file`.
    pub(super) fn stored_key(&self) -> Result<(Option<Zeroizing<String>>, Option<String>)> {
        Ok(match &self.key_storage {
            KeyStorage::Journal => (Some(self.aes_key.to_base64()), None),
            KeyStorage::Caller => (None, None),
            KeyStorage::File(path) => {
                let (name, key) = key_file(path)?;
                // A journal that cannot find its key could never sell.
                if key.to_base64() != self.aes_key.to_base64() {
                    return Err(JournalError::NoAesKey);
                }
                (None, Some(name))
            }
        })
    }
}

impl Journal {
    /// Tells a journal whose AES key is kept outside where that is now. The file must hold the
    /// register's key.
    pub fn set_aes_key_file(&self, path: &Path) -> Result<()> {
        let (name, key) = key_file(path)?;
        let connection = &mut self.lock().connection;
        let (change, head) = begin(connection, &self.options)?;
        head.state.check_key(&key)?;
        if change.execute("UPDATE register SET aes_key_file = ? WHERE aes_key IS NULL", [name])?
            == 0
        {
            return Err(CopyError::AesKeyInside.into());
        }
        change.commit()
    }
}

/// The path as the journal stores it, and the key that is found under it.
fn key_file(path: &Path) -> Result<(String, AesKey)> {
    let failure = |error| JournalError::File(path.into(), error);
    let absolute = path.canonicalize().map_err(|error| failure(Error::Read(error)))?;
    let name = absolute.to_string_lossy();
    let key = register_row::read_aes_key(Path::new(&*name)).map_err(failure)?;
    Ok((name.into(), key))
}
