//! A vendor's library, which a process can initialise only once, however many signers use it.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use cryptoki::context::{CInitializeArgs, CInitializeFlags, Pkcs11};
use cryptoki::error::{Error, RvError};

/// Libraries stay loaded, because many leave threads or handlers behind that unloading would break.
static LOADED: Mutex<BTreeMap<PathBuf, Loaded>> = Mutex::new(BTreeMap::new());

struct Loaded {
    api: Pkcs11,
    users: usize,
    /// False if other code in the process initialised it, and so must be the one to finalise it.
    ours: bool,
}

/// One user's share of a library. The last one finalises it, so that the next sees new tokens.
pub(super) struct Module {
    pub api: Pkcs11,
    path: PathBuf,
}

impl Module {
    pub(super) fn open(path: PathBuf) -> Result<Self, Error> {
        let mut all = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        let loaded = match all.entry(path.clone()) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert(Loaded { api: Pkcs11::new(&path)?, users: 0, ours: false })
            }
        };
        if loaded.users == 0 {
            let arguments = CInitializeArgs::new(CInitializeFlags::OS_LOCKING_OK);
            loaded.ours = match loaded.api.initialize(arguments) {
                Err(Error::Pkcs11(RvError::CryptokiAlreadyInitialized, _)) => false,
                other => other.map(|()| true)?,
            };
        }
        loaded.users += 1;
        Ok(Self { api: loaded.api.clone(), path })
    }
}

impl Drop for Module {
    fn drop(&mut self) {
        let mut all = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(loaded) = all.get_mut(&self.path) {
            loaded.users -= 1;
            if loaded.users == 0 && loaded.ours {
                let _ = loaded.api.clone().finalize();
            }
        }
    }
}
