//! The keys that the flags name.

use std::path::{Path, PathBuf};

use tillseal_core::Error;
use tillseal_core::verify::Keys;

use crate::args::KeyArgs;
use crate::outcome::{Failure, about};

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
        add(path, Keys::set_aes_key_file)?;
    }
    Ok(keys)
}
