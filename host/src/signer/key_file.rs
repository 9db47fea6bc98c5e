//! A software key in a file.

use std::path::PathBuf;

use tillseal_core::rksv::{Payload, Signer, SignerError, SignerIdentity, SoftwareSigner};
use zeroize::Zeroizing;

use crate::secret_file;

/// Reads the file for each use, so that removing or replacing it takes effect at once.
pub(super) struct KeyFile {
    path: PathBuf,
    /// The last content and its key, because parsing costs as much as signing.
    parsed: Option<(Zeroizing<Vec<u8>>, SoftwareSigner)>,
}

impl KeyFile {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, parsed: None }
    }

    fn signer(&mut self) -> Result<&mut SoftwareSigner, SignerError> {
        let fault = |reason: &dyn std::fmt::Display| {
            SignerError::Misconfigured(format!("key file {}: {reason}", self.path.display()))
        };
        let last = self.parsed.take();
        let bytes = secret_file::read(&self.path).map_err(|error| fault(&error))?;
        let signer = match last {
            Some((known, signer)) if known == bytes => signer,
            _ => SoftwareSigner::from_file(&bytes).map_err(|error| fault(&error))?,
        };
        Ok(&mut self.parsed.insert((bytes, signer)).1)
    }
}

impl Signer for KeyFile {
    fn identity(&mut self) -> Result<SignerIdentity, SignerError> {
        self.signer()?.identity()
    }

    fn sign(&mut self, payload: &Payload) -> Result<[u8; 64], SignerError> {
        self.signer()?.sign(payload)
    }
}
