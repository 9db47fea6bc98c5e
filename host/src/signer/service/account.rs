//! A service's password or token, behind the PIN guard.

use tillseal_core::rksv::{PinAttempt, SecretSource, SignerError};

use super::answer::Answer;
use crate::signer::secret::Secret;
use crate::signer::{PinFolder, calling_thread};

pub(super) struct Account {
    /// What its mark is named after.
    name: String,
    /// The name may fit several accounts, so each journal gets a mark of its own.
    pub is_per_journal: bool,
    secret: Secret,
    guard: PinFolder,
}

impl Account {
    /// `secret` is what a message calls the secret.
    pub(super) fn new(
        name: String,
        secret: &'static str,
        source: SecretSource,
        guard: PinFolder,
    ) -> Self {
        let secret = Secret::new(secret, calling_thread::password_on_calling_thread(source));
        Self { name, is_per_journal: false, secret, guard }
    }

    /// Gives `send` the secret, unless the service has refused one. Only a successful answer is returned.
    pub(super) fn send(
        &mut self,
        send: impl FnOnce(&str) -> Result<Answer, SignerError>,
    ) -> Result<Answer, SignerError> {
        let result = self.attempt(send).map_err(|error| match error {
            SignerError::PinWithheld { .. } => {
                SignerError::CredentialsRefused("the refusal came with an earlier request".into())
            }
            other => other,
        });
        self.secret.review(result)
    }

    fn attempt(
        &mut self,
        send: impl FnOnce(&str) -> Result<Answer, SignerError>,
    ) -> Result<Answer, SignerError> {
        let name = match calling_thread::user().filter(|_| self.is_per_journal) {
            Some(user) => format!("{}\n{user}", self.name),
            None => self.name.clone(),
        };
        // Nobody is asked for a secret that would be withheld, and nobody waits while they type.
        drop(PinAttempt::begin(&mut self.guard, &name)?);
        let secret = self.secret.get()?;
        PinAttempt::begin(&mut self.guard, &name)?.send_password(|| {
            let answer = send(&secret)?;
            answer.content()?;
            Ok(answer)
        })
    }
}
