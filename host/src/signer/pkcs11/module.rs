//! A vendor's library, which a process can initialise only once, however many signers use it.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use cryptoki::context::{CInitializeArgs, CInitializeFlags, Pkcs11};
use cryptoki::error::{Error, RvError};
use cryptoki::slot::{Slot, TokenInfo};
use cryptoki_sys::{CK_FUNCTION_LIST, CK_TOKEN_INFO, CKF_CLOCK_ON_TOKEN, CKR_OK};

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

    /// Some tokens claim a clock and leave its time blank, which `cryptoki` refuses to read.
    pub(super) fn token_info(&self, slot: Slot) -> Result<TokenInfo, Error> {
        self.api.get_token_info(slot).or_else(|error| match error {
            Error::ParseInt(_) | Error::Utf8(_) => {
                let mut info = self.raw_token_info(slot).ok_or(error)?;
                info.flags &= !CKF_CLOCK_ON_TOKEN;
                info.try_into()
            }
            other => Err(other),
        })
    }

    #[allow(unsafe_code)]
    fn raw_token_info(&self, slot: Slot) -> Option<CK_TOKEN_INFO> {
        let (mut list, mut info) = (std::ptr::null_mut::<CK_FUNCTION_LIST>(), Default::default());
        // SAFETY: `self.api` keeps the same library loaded and initialised, so opening it runs none of its
        // code and its function list stays valid. Both results outlive the calls.
        unsafe {
            let library = cryptoki_sys::Pkcs11::new(&self.path).ok()?;
            if library.C_GetFunctionList.ok()?(&mut list) != CKR_OK {
                return None;
            }
            let get_token_info = list.as_ref()?.C_GetTokenInfo?;
            (get_token_info(slot.into(), &mut info) == CKR_OK).then_some(info)
        }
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
