//! The keys that the flags name.

use std::path::PathBuf;

use tillseal_core::verify::Keys;
use tillseal_core::{Error, Zeroizing};

use crate::args::KeyArgs;
use crate::outcome::{Failure, about};

pub(crate) fn load(args: &KeyArgs, certificates: &[PathBuf]) -> Result<Keys, Failure> {
    load_files(args.keys.as_slice(), certificates, args.aes_key_file.as_slice())
}

pub(crate) fn load_files(
    containers: &[PathBuf],
    certificates: &[PathBuf],
    aes_keys: &[PathBuf],
) -> Result<Keys, Failure> {
    let mut keys = Keys::new();
    add(&mut keys, containers, Keys::add_container)?;
    add(&mut keys, certificates, Keys::add_certificates)?;
    add(&mut keys, aes_keys, Keys::add_aes_key_file)?;
    Ok(keys)
}

pub(crate) fn add_revocation_lists(keys: &mut Keys, lists: &[PathBuf]) -> Result<(), Failure> {
    add(keys, lists, Keys::add_revocation_list)
}

fn add(
    keys: &mut Keys,
    paths: &[PathBuf],
    how: fn(&mut Keys, &[u8]) -> Result<(), Error>,
) -> Result<(), Failure> {
    paths.iter().try_for_each(|path| {
        let file = Zeroizing::new(tillseal_host::read(path).map_err(about(path))?);
        how(keys, &file).map_err(about(path))?;
        keys.note_file(&path.to_string_lossy(), &file);
        Ok(())
    })
}
