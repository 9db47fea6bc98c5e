//! The keys that the flags name.

use tillseal_bridge::{KeyRole, Source};
use tillseal_core::crypto::Certificate;
use tillseal_core::rksv::AesKey;
use tillseal_core::verify::Keys;

use crate::prelude::*;

/// The files of `--keys`, `--cert`, `--aes-key-file` and `--crl`.
pub(crate) fn load(files: [&[PathBuf]; 4]) -> Result<Keys> {
    let roles =
        [KeyRole::Container, KeyRole::Certificates, KeyRole::AesKey, KeyRole::RevocationList];
    let mut keys = Keys::new();
    for (paths, role) in files.into_iter().zip(roles) {
        paths
            .iter()
            .try_for_each(|path| Source::Path(path.clone()).add_as_keys(&mut keys, role))?;
    }
    Ok(keys)
}

pub(crate) fn aes_key(path: &Path) -> Result<AesKey> {
    load([&[], &[], &[path.into()], &[]])?.require_aes_key().cloned().map_err(in_file(path))
}

pub(crate) fn certificates(paths: &[PathBuf]) -> Result<Vec<Certificate>> {
    let read = |path: &PathBuf| {
        Certificate::from_file(&Source::Path(path.clone()).read()?).map_err(in_file(path))
    };
    Ok(paths.iter().map(read).collect::<Result<Vec<_>>>()?.concat())
}
