//! Where a user's programs keep their state.

use std::path::PathBuf;

/// `tillseal` in the user's folder for state.
pub(crate) fn state_folder() -> Option<PathBuf> {
    let folder = |name| {
        std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute() && path.is_dir())
    };
    let state = folder("XDG_STATE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".local/state")));
    // An app there may have a HOME, but cannot write to it.
    Some(state.filter(|_| !cfg!(any(target_os = "android", target_os = "ios")))?.join("tillseal"))
}
