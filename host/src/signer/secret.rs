//! A PIN, password or token that is fetched once and kept until it is refused.

use tillseal_core::rksv::{SecretSource, SignerError};
use zeroize::Zeroizing;

pub(super) struct Secret {
    /// What a message calls it.
    name: &'static str,
    source: SecretSource,
    kept: Option<Zeroizing<String>>,
}

impl Secret {
    pub(super) fn new(name: &'static str, source: SecretSource) -> Self {
        Self { name, source, kept: None }
    }

    pub(super) fn get(&mut self) -> Result<Zeroizing<String>, SignerError> {
        if self.kept.is_none() {
            self.kept = (self.source)().filter(|secret| !secret.is_empty());
        }
        let missing = || SignerError::Misconfigured(format!("no {} was given", self.name));
        self.kept.clone().ok_or_else(missing)
    }

    /// Forgets it if `result` says that it may be wrong, so that a corrected one takes effect.
    pub(super) fn review<T>(&mut self, result: Result<T, SignerError>) -> Result<T, SignerError> {
        if result.as_ref().is_err_and(SignerError::is_fault) {
            self.kept = None;
        }
        result
    }
}
