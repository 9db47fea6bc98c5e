//! The keys that the flags name.

use std::path::{Path, PathBuf};

use tillseal_core::Error;
use tillseal_core::rksv::Keys;

use crate::args::KeyArgs;
use crate::console::{Failure, about};

pub(crate) fn load(args: &KeyArgs, certificates: &[PathBuf]) -> Result<Keys, Failure> {
    let mut keys = Keys::new();
    let mut add = |path: &Path, how: fn(&mut Keys, &[u8]) -> Result<(), Error>| {
        how(&mut keys, &tillseal_host::read(path).map_err(about(path))?).map_err(about(path))
    };
    if let Some(path) = &args.keys {
        add(path, Keys::add_container)?;
    }
    for path in certificates {
        add(path, Keys::add_certificates)?;
    }
    if let Some(path) = &args.aes_key_file {
        // The name is repeated in messages, so it must not be the key.
        if !path.exists() && path.to_string_lossy().parse::<tillseal_core::rksv::AesKey>().is_ok() {
            return Err(Failure::usage(
                "--aes-key-file takes the name of a file that holds the key, not the key itself.",
                "--aes-key-file erwartet den Namen einer Datei mit dem Schlüssel, nicht den Schlüssel selbst.",
            ));
        }
        add(path, Keys::set_aes_key_file)?;
    }
    Ok(keys)
}
